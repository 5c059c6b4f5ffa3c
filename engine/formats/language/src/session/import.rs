//! `import`: a CCL problem as variables and constraints of the session.

use std::path::Path;

use tenon_ccl::{Ontology, Problem};
use tenon_network::Plugin;
use tenon_text::{Diagnostic, Input, ReadError, quoted};

use super::Editor;
use crate::Source;
use crate::fault::{Fault, Result, fault};
use crate::names::Entry;
use crate::syntax::{ImportSyntax, Name, RESERVED};
use crate::value::{Axis, Sort};

impl Editor<'_> {
    pub(super) fn import(&mut self, syntax: &ImportSyntax, source: &Source) -> Result<()> {
        let at = syntax.path.at;
        let problem = self.problem(syntax, source)?;
        let scope = &self.state.scope;
        let rename = |name: &str| {
            let prefix = syntax.prefix.as_ref().map(|prefix| format!("{}_", prefix.text));
            identifier(&(prefix.unwrap_or_default() + name))
        };
        let mend = "give the imported names a prefix, as in `import \"trip.ccl\" as trip;`";
        for variable in &problem.variables {
            let text = rename(&variable.name).into();
            self.check_unused(&Name { at, text }).map_err(|fault| fault.mend(mend))?;
        }
        let naming = tenon_ccl::Naming { rename: &rename, is_taken: &|name| scope.get(name).is_some() };
        tenon_ccl::import_named(&problem, self.network, &naming).map_err(|error| inside(&error, at))?;
        for variable in problem.variables.iter().filter(|variable| variable.arity() > 1) {
            let slots = Axis::Range { first: 1, length: variable.arity() };
            self.state.scope.declare(&rename(&variable.name), Entry::Array([slots].into(), Sort::Array));
        }
        Ok(())
    }

    /// The plugins that are in use may supply the ranges of its ontology.
    fn problem(&self, syntax: &ImportSyntax, source: &Source) -> Result<Problem> {
        let plugins: Vec<Plugin> = self.state.scope.names.entries.values().filter_map(Entry::plugin).cloned().collect();
        let ontology =
            syntax.ontology.as_ref().map(|path| read(path, source, |text| Ontology::read_with(text, &plugins)));
        let ontology = ontology.transpose()?.unwrap_or_default();
        let document = read(&syntax.path, source, |text| tenon_ccl::read_with(text, &ontology))?;
        let empty = || fault(syntax.path.at, format!("{} spells out no problem", quoted(&syntax.path.text)));
        document.into_problem().ok_or_else(empty)
    }
}

fn read<T>(name: &Name, source: &Source, reader: impl FnOnce(Input) -> Result<T, ReadError>) -> Result<T> {
    let path = Path::new(source.file()).parent().unwrap_or(Path::new("")).join(&*name.text);
    let refused = |cause: &str| fault(name.at, format!("`{}` cannot be imported: {cause}", path.display()));
    if !path.exists() {
        return Err(refused("no such file").mend("a path is relative to the file that imports it"));
    } else if !path.is_file() {
        return Err(refused("it is not a plain file"));
    }
    reader(Input::open(&path).map_err(|error| refused(&error.cause))?).map_err(|error| match error {
        ReadError::Io(error) => refused(&error.to_string()),
        ReadError::Invalid(diagnostic) => inside(&diagnostic, name.at),
    })
}

/// A fault of the imported file, with its place there.
fn inside(diagnostic: &Diagnostic, at: usize) -> Box<Fault> {
    let place = diagnostic.position.map(|position| format!(":{position}")).unwrap_or_default();
    let cause = format!("in {}{place}: {}", diagnostic.file, diagnostic.cause);
    Box::new(Fault { mend: diagnostic.mend.as_ref().map(ToString::to_string), ..*fault(at, cause) })
}

/// `name` as a model can write it.
fn identifier(name: &str) -> String {
    let word: String = name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
    let starts_well = word.starts_with(|c: char| c.is_alphabetic() || c == '_');
    if starts_well && !RESERVED.contains(&&*word) { word } else { format!("_{word}") }
}
