//! `tenon minizinc install`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, path};

use crate::args::Install;
use crate::failure::{Exit, Failure};

pub(crate) fn install(args: &Install) -> Exit {
    write_files(args).map_or_else(|failure| failure.report(), |()| Exit::Answer)
}

fn write_files(args: &Install) -> Result<(), Failure> {
    let folder = args.dir.clone().or_else(users_folder);
    let folder = folder.ok_or(Failure::Usage("the home folder is unknown: say where to install with --dir"))?;
    let failure = |error| Failure::Runtime(format!("Tenon cannot be installed in {}: {error}", folder.display()));
    let absolute = path::absolute(&folder).map_err(failure)?;
    let configuration = tenon_flatzinc::install(&absolute, &env::current_exe().map_err(failure)?).map_err(failure)?;
    let search_path = match args.dir {
        None => String::new(),
        // The shells of Windows have no common way to set a variable.
        Some(_) if cfg!(windows) => format!("add {} to MZN_SOLVER_PATH, and run ", absolute.display()),
        Some(_) => format!("MZN_SOLVER_PATH={absolute:?} "),
    };
    let usage = format!("{search_path}minizinc --solver tenon model.mzn data.dzn");
    writeln!(io::stdout(), "wrote {}\nto use it: {usage}", configuration.display()).map_err(Failure::Output)
}

/// Where MiniZinc looks for this user's solvers.
fn users_folder() -> Option<PathBuf> {
    let home = env::home_dir().filter(|home| home.is_absolute());
    let settings = match cfg!(windows) {
        true => PathBuf::from(env::var_os("APPDATA")?).join("MiniZinc"),
        false => home?.join(".minizinc"),
    };
    Some(settings.join("solvers"))
}
