//! `tenon ccl`.

mod answer;
mod args;
mod export;
mod remote;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tenon_ccl::{Fusion, Ontology, Problem};
use tenon_text::Diagnostic;

pub(crate) use self::args::Ccl;
use self::args::Command;
use crate::failure::{Exit, Failure, note};
use crate::formats;

pub(crate) fn run(args: &Ccl) -> Exit {
    perform(args).unwrap_or_else(|failure| failure.report())
}

fn perform(args: &Ccl) -> Result<Exit, Failure> {
    let ontology = formats::ccl::ontology(args.ontology.as_deref())?;
    match &args.command {
        Command::Answer(answer) => answer::run(answer, &ontology),
        Command::Ask(ask) => remote::ask(ask),
        Command::Export(model) => {
            let Some(problem) = export::in_time(model)? else {
                note("the time limit came before the export was done");
                return Ok(Exit::NoAnswer);
            };
            print(|out| tenon_ccl::write(&problem.into(), out)).map(|()| Exit::Answer)
        }
        Command::Fuse(fuse) => {
            one_pipe(&fuse.files)?;
            let fusion = if fuse.and { Fusion::and() } else { Fusion::or() };
            let fused = fusion.fuse(&problems(&fuse.files, &ontology)?)?;
            print(|out| tenon_ccl::write(&fused.into(), out))?;
            Ok(Exit::Answer)
        }
    }
}

fn is_pipe(path: &Path) -> bool {
    path == Path::new("-")
}

fn one_pipe<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| is_pipe(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::Usage("only one file can be -, for standard input")),
    }
}

fn problems(paths: &[PathBuf], ontology: &Ontology) -> Result<Vec<Problem>, Failure> {
    let problem = |path: &PathBuf| {
        let document = answer::document(path, ontology)?;
        let missing = || Diagnostic::new(formats::name(path), "the document holds no `CSP`").into();
        document.into_problem().ok_or_else(missing)
    };
    paths.iter().map(problem).collect()
}

fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).map_err(Failure::Output)
}
