//! Variables of a JSON file that stand for one that comes later. Each is read again once that one is declared.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_text::{Position, quoted};

use super::lexer::Mark;
use crate::builder::Builder;
use crate::fault::{Fault, Result};

pub(super) struct Alias {
    pub name: String,
    /// The start of its declaration.
    pub mark: Mark,
    /// Where it names its target.
    pub at: Position,
}

#[derive(Default)]
pub(super) struct Aliases {
    /// By the name of the target.
    waiting: FxHashMap<String, Vec<Alias>>,
    ready: Vec<Alias>,
}

impl Aliases {
    pub fn wait_for(&mut self, target: String, alias: Alias) {
        self.waiting.entry(target).or_default().push(alias);
    }

    pub fn declared(&mut self, name: &str) {
        self.ready.extend(self.waiting.remove(name).into_iter().flatten());
    }

    /// The declaration of an alias whose target has been declared.
    pub fn next_ready(&mut self) -> Option<Mark> {
        self.ready.pop().map(|alias| alias.mark)
    }

    /// Fails if one still waits: for a name that is never declared, or else in a cycle.
    pub fn finish(&self, builder: &Builder) -> Result<()> {
        let names: FxHashSet<&str> = self.waiting.values().flatten().map(|alias| &*alias.name).collect();
        let left = self.waiting.iter().map(|(target, aliases)| (names.contains(&**target), aliases[0].at, target));
        match left.min() {
            None => Ok(()),
            Some((false, at, target)) => builder.lookup(target, at).map(drop),
            Some((true, at, target)) => Err(Fault::new(at, format!("{} leads into a cycle of `rhs`", quoted(target)))),
        }
    }
}
