//! The assertion stack: what is declared, defined and asserted at a point of the script.

use rustc_hash::FxHashMap;
use tenon_text::quoted;

use super::syntax::{Kind, Sexp};
use crate::fault::Result;
use crate::script::Context;
use crate::terms::{Id, Sort};

/// A declared constant is a function with no parameters, whose body is a variable.
pub(super) struct Function {
    pub parameters: Vec<Sort>,
    pub body: Id,
}

/// What `pop` goes back to.
struct Level {
    /// One `push` can open many levels that are all alike.
    repeats: u64,
    names: usize,
    sorts: usize,
    context: Context,
}

#[derive(Default)]
pub(super) struct Scope<'t> {
    functions: FxHashMap<&'t str, Function>,
    /// Their names, oldest first.
    names: Vec<&'t str>,
    sorts: FxHashMap<&'t str, Sort>,
    /// Their names, oldest first.
    sort_names: Vec<&'t str>,
    levels: Vec<Level>,
    pub context: Context,
    /// Whether names outlive their level.
    pub is_global: bool,
}

impl<'t> Scope<'t> {
    pub fn function(&self, name: &str) -> Option<&Function> {
        self.functions.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'t str> {
        self.names.iter().copied()
    }

    pub fn define(&mut self, name: Sexp<'_, 't>, function: Function) -> Result<()> {
        let symbol = name.symbol()?;
        if self.functions.insert(symbol, function).is_some() {
            return Err(name.fault(format!("{} is already declared", quoted(symbol))));
        }
        self.names.push(symbol);
        Ok(())
    }

    pub fn define_sort(&mut self, name: Sexp<'_, 't>, sort: Sort) -> Result<()> {
        let symbol = name.symbol()?;
        if self.sort(name).is_ok() {
            return Err(name.fault(format!("the sort {} is already defined", quoted(symbol))));
        }
        self.sorts.insert(symbol, sort);
        self.sort_names.push(symbol);
        Ok(())
    }

    pub fn sort(&self, sexp: Sexp) -> Result<Sort> {
        if sexp.kind() == Kind::List && sexp.items().map(Sexp::written).eq(["RegEx", "String"]) {
            return Ok(Sort::RegLan);
        }
        match sexp.symbol().unwrap_or_default() {
            "Bool" => Ok(Sort::Bool),
            "Int" => Ok(Sort::Int),
            "String" => Ok(Sort::String),
            "RegLan" => Ok(Sort::RegLan),
            name => self.sorts.get(name).copied().ok_or_else(|| {
                let fault = sexp.fault(format!("the sort {} is not supported", quoted(sexp.written())));
                fault.with_mend("the sorts are Bool, Int, String and RegLan")
            }),
        }
    }

    pub fn push(&mut self, repeats: u64) {
        self.levels.push(Level {
            repeats,
            names: self.names.len(),
            sorts: self.sort_names.len(),
            context: self.context,
        });
    }

    /// False if fewer than `count` levels were pushed.
    pub fn pop(&mut self, mut count: u64) -> bool {
        while count > 0 {
            let Some(level) = self.levels.pop() else { return false };
            self.go_back(level.names, level.sorts, level.context);
            if level.repeats > count {
                self.push(level.repeats - count);
            }
            count = count.saturating_sub(level.repeats);
        }
        true
    }

    pub fn reset_assertions(&mut self) {
        self.levels.clear();
        self.go_back(0, 0, Context::default());
    }

    fn go_back(&mut self, names: usize, sorts: usize, context: Context) {
        self.context.assertion = context.assertion;
        if !self.is_global {
            self.context.variable = context.variable;
            self.names.drain(names..).for_each(|name| _ = self.functions.remove(name));
            self.sort_names.drain(sorts..).for_each(|name| _ = self.sorts.remove(name));
        }
    }
}
