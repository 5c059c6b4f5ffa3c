//! Finding every unknown name of an expression, also in the parts that evaluation would skip.

use std::sync::Arc;

use tenon_constraints::Definition;
use tenon_network::Network;
use tenon_text::quoted;

use super::Evaluator;
use super::attachments::function_of;
use super::calls::{is_function, miscalled};
use super::events::relations_in;
use crate::fault::{Fault, Faults, fault, undeclared};
use crate::names::{Entry, Scope};
use crate::syntax::{ALGEBRAIC_BOOL, Clause, Form, Member, Name, Node};
use crate::value::Value;

const MAX_FAULTS: usize = 10;
/// A slip is looked for among this many names, so that an error stays cheap in a huge network.
const MAX_CANDIDATES: usize = 10_000;

/// The names that a statement can use: of constants, symbols, types, arrays, variables and constraints.
pub(crate) fn known_names<'a>(network: &'a Network, scope: &'a Scope) -> impl Iterator<Item = &'a str> {
    let variables = network.variables().into_iter().filter_map(|var| network.variable_name(var).ok());
    let constraints = std::iter::once_with(|| network.constraints()).flatten();
    let components = network.components().into_iter().filter_map(|kind| network.component_name(kind).ok());
    let stated = components
        .chain(variables)
        .chain(constraints.filter_map(|constraint| network.constraint_name(constraint).ok()));
    let is_word = |name: &&str| !name.is_empty() && !name.contains(['[', '(', ':', '?']);
    scope.names.entries.keys().map(|name| &**name).chain(stated.filter(is_word))
}

/// The names among which a slip is looked for.
pub(crate) fn candidates<'a>(network: &'a Network, scope: &'a Scope) -> impl Iterator<Item = &'a str> {
    known_names(network, scope).take(MAX_CANDIDATES)
}

impl<'a> Evaluator<'a> {
    /// Fails with each name that means nothing, in `nodes` and in the condition of a type.
    pub fn resolve(
        mut self,
        nodes: impl IntoIterator<Item = &'a Node<'a>>,
        condition: Option<&'a Node<'a>>,
    ) -> Result<(), Faults> {
        let mut faults = Vec::new();
        self.visit_all(nodes, &mut faults);
        if let Some(condition) = condition {
            self.locals.push(("this", Value::Int(0)));
            self.visit(condition, &mut faults);
        }
        if faults.is_empty() { Ok(()) } else { Err(Faults(faults)) }
    }

    fn visit(&mut self, node: &'a Node, faults: &mut Vec<Fault>) {
        if faults.len() >= MAX_FAULTS {
            return;
        }
        match &node.form {
            Form::Int(_) | Form::Huge(_) | Form::Bool(_) | Form::Real(_) | Form::String(..) => {}
            Form::Name(name) => {
                if !self.is_known(name) && !faults.iter().any(|fault| fault.undeclared.as_deref() == Some(name)) {
                    faults.push(*self.unknown(name, node.at));
                }
            }
            Form::Not(operand) | Form::Negate(operand) => self.visit(operand, faults),
            Form::Chain(first, links) => {
                self.visit(first, faults);
                self.visit_all(links.iter().map(|link| &link.operand), faults);
            }
            Form::Range(ends) => self.visit_all(ends.iter(), faults),
            Form::If(arms, otherwise) => self.visit_all(arms.iter().flatten().chain(otherwise.as_deref()), faults),
            Form::Array(items) | Form::Set(items) => self.visit_all(items, faults),
            Form::Cons(items, tail) => self.visit_all(items.iter().chain([&**tail]), faults),
            Form::Index(array, subscripts) => {
                self.visit_all([&**array].into_iter().chain(subscripts.iter().flatten()), faults)
            }
            Form::Member(member) => self.visit_member(member, faults),
            Form::Call(name, arguments) => self.visit_call(name, arguments, node.at, faults),
            Form::Comprehension(body, clauses) => {
                let outer = self.locals.len();
                for clause in clauses {
                    let (Clause::For(_, part) | Clause::Where(part)) = clause;
                    self.visit(part, faults);
                    if let Clause::For(names, _) = clause {
                        self.locals.extend(names.iter().map(|name| (&*name.text, Value::Int(0))));
                    }
                }
                self.visit(body, faults);
                self.locals.truncate(outer);
            }
        }
    }

    fn visit_call(&mut self, name: &str, arguments: &'a [Node], at: usize, faults: &mut Vec<Fault>) {
        if !self.is_callable(name) {
            faults.push(Fault { undeclared: Some(name.to_string()), ..*self.uncallable(name, at) });
        } else if name == "allen" && !matches!(self.scope.get(name), Some(Entry::Function(_))) {
            let [first, relations, second] = arguments else { return faults.push(*miscalled(name, at)) };
            self.visit_all([first, second], faults);
            faults.extend(relations_in(relations).err().map(|fault| *fault));
        } else {
            self.visit_all(arguments, faults);
        }
    }

    fn visit_member(&mut self, member: &'a Member, faults: &mut Vec<Fault>) {
        match (self.entry(&member.base), &member.base.form) {
            (Some((alias, Entry::Plugin(plugin))), _) if member.arguments.is_some() => {
                faults.extend(function_of(plugin, alias, &member.name).err().map(|fault| *fault));
            }
            (_, Form::Name(name)) if !self.is_known(name) => {
                let mend = format!("declare it first: a plugin with `use {name};`, or an object with `var`");
                let known = candidates(self.network, self.scope);
                faults.push(*self.unknown(name, member.base.at).mend(mend).suggesting(name, known));
            }
            _ => self.visit(&member.base, faults),
        }
        self.visit_all(member.arguments.iter().flatten(), faults);
    }

    pub fn is_known(&self, name: &str) -> bool {
        self.local(name).is_some()
            || self.scope.get(name).is_some()
            || matches!(name, "int" | "bool" | "real" | "string" | "algebraic" | ALGEBRAIC_BOOL)
            || self.network.variable_named(name).is_some()
            || self.network.component_named(name).is_some()
    }

    pub fn is_callable(&self, name: &str) -> bool {
        is_function(name)
            || matches!(self.scope.get(name), Some(Entry::Function(_)))
            || Definition::named(name).is_some()
    }

    fn uncallable(&self, name: &str, at: usize) -> Box<Fault> {
        let entries = self.scope.names.entries.iter();
        let has_it = |(alias, entry): &(&Arc<str>, &Entry)| matches!(entry, Entry::Plugin(plugin) if function_of(plugin, alias, &Name { at, text: name.into() }).is_ok());
        if let Some(alias) = entries.clone().filter(has_it).map(|(alias, _)| alias).min() {
            return miscalled(name, at).mend(format!("did you mean `{alias}.{name}`?"));
        }
        let functions = entries.filter(|(_, entry)| matches!(entry, Entry::Function(_)));
        miscalled(name, at).suggesting(name, functions.map(|(name, _)| &**name))
    }

    fn visit_all(&mut self, nodes: impl IntoIterator<Item = &'a Node<'a>>, faults: &mut Vec<Fault>) {
        for node in nodes {
            self.visit(node, faults);
        }
    }

    /// The fault of using `name` as a value.
    pub(super) fn unknown(&self, name: &str, at: usize) -> Box<Fault> {
        match name {
            "float" | "double" => undeclared(at, name).mend("the type of real numbers is `real`"),
            "complex" => undeclared(at, name).mend("the type of complex numbers is `algebraic`"),
            "this" => fault(at, "`this` has a meaning only after the `where` of a type"),
            _ if self.network.constraint_named(name).is_some() => {
                fault(at, format!("{} is the name of a constraint, and has no value", quoted(name)))
            }
            _ => {
                let locals = self.locals.iter().map(|local| local.0).chain([
                    "int",
                    "bool",
                    "real",
                    "string",
                    "algebraic",
                    "true",
                    "false",
                ]);
                let known = candidates(self.network, self.scope).chain(locals);
                undeclared(at, name)
                    .mend("declare it before its first use, with `var` or `const`")
                    .suggesting(name, known)
            }
        }
    }
}
