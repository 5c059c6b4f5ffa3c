//! `--limit`, which every command takes.

use clap::Args;
use tenon_limits::{Limit, Limits};

use crate::failure::{Exit, Failure};

#[derive(Args)]
pub(crate) struct Changes {
    /// Raise or lower a limit, as in nesting=5000 or file-size=2Gi; `--limit help` lists them
    #[arg(long = "limit", value_name = "NAME=N", global = true, value_parser = change, display_order = 900)]
    changes: Vec<(Limit, u64)>,
}

impl Changes {
    pub fn apply(&self, command: impl FnOnce() -> Exit + Send) -> Exit {
        let limits = self.changes.iter().fold(Limits::new(), |limits, &(limit, value)| limits.with(limit, value));
        limits.apply(command).unwrap_or_else(|error| {
            Failure::Runtime(format!("there is no memory for the stack that this nesting needs: {error}")).report()
        })
    }
}

fn change(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    let Some(&limit) = Limit::ALL.iter().find(|limit| limit.name() == name.replace('_', "-")) else {
        let row = |limit: &Limit| format!("\n  {:<17}{:>10}  {}", limit.name(), limit.default_value(), limit.summary());
        let rows: String = Limit::ALL.iter().map(row).collect();
        return Err(format!("expected NAME=N. These are the limits, with their defaults:{rows}"));
    };
    match amount(value).filter(|value| (1..=limit.max_value()).contains(value)) {
        Some(value) => Ok((limit, value)),
        None => Err(format!(
            "expected {}=N, with N from 1 to {}; it may end in k, M, G, Ki, Mi or Gi",
            limit.name(),
            limit.max_value()
        )),
    }
}

fn amount(text: &str) -> Option<u64> {
    let (digits, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let factor = match &*suffix.to_ascii_lowercase() {
        "" => 1,
        "k" => 1_000,
        "m" => 1_000_000,
        "g" => 1_000_000_000,
        "ki" => 1 << 10,
        "mi" => 1 << 20,
        "gi" => 1 << 30,
        _ => return None,
    };
    digits.replace('_', "").parse::<u64>().ok()?.checked_mul(factor)
}
