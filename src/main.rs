//! The `tenon` command.

use std::process::ExitCode;
use std::{panic, thread};

/// What Linux and macOS give the main thread. Windows gives it only 1 MiB, and nested input recurses deeply.
const STACK_BYTES: usize = 8 << 20;

fn main() -> ExitCode {
    if cfg!(windows)
        && let Ok(command) = thread::Builder::new().stack_size(STACK_BYTES).spawn(tenon_cli::main)
    {
        return command.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
    }
    tenon_cli::main()
}
