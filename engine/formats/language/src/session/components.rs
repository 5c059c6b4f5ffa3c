//! Declaring and retracting component types.

use std::sync::Arc;

use tenon_network::{Component, Expr};
use tenon_text::{Diagnostic, quoted};

use super::declare::{indices, label};
use super::{Editor, Session};
use crate::Source;
use crate::eval::candidates;
use crate::fault::{Faults, Located, Result, fault, undeclared};
use crate::names::{Base, Pending, Type, Waiting, element_name};
use crate::syntax::{ComponentSyntax, Declarator, Form, TypeSyntax};
use crate::value::{Axis, Set, Value};

/// The most attributes and ports of one type, with each entry of an array as one.
const MAX_FIELDS: usize = 1_000;

impl Editor<'_> {
    pub(super) fn declare_component(&mut self, syntax: &ComponentSyntax, source: &Source) -> Result<(), Faults> {
        let ComponentSyntax { name: owner, limit, fields } = syntax;
        self.check_unused(owner)?;
        self.evaluator().resolve([limit], None)?;
        let most = match self.evaluator().value(limit)?.constant_int(limit.at)? {
            most @ 0.. => most as u64,
            most => Err(fault(limit.at, format!("a limit is a number of instances, and cannot be {most}")))?,
        };
        self.network.component(&owner.text, most).at(limit.at)?;
        let (mut waiting, mut names, mut total) = (self.state.scope.names.waiting.clone(), Vec::new(), 0);
        for (declarators, kind) in fields {
            let kind = self.kind_of_field(kind, source)?;
            for Declarator { name, axes } in declarators {
                self.evaluator().resolve(axes, None)?;
                let axes = self.evaluator().axes(axes)?;
                let count: usize = axes.iter().map(Axis::len).product();
                total += count;
                if names.contains(&&name.text) {
                    Err(fault(name.at, format!("`{}` already has an attribute `{}`", owner.text, name.text)))?;
                } else if count == 0 {
                    Err(fault(name.at, "an array of attributes or ports needs at least one entry"))?;
                } else if total > MAX_FIELDS {
                    Err(fault(name.at, format!("a component type has at most {MAX_FIELDS} attributes and ports")))?;
                }
                names.push(&name.text);
                let (owner, name) = (Arc::from(&*owner.text), Arc::from(&*name.text));
                waiting.push(Waiting { owner, name, axes, kind: kind.clone() });
            }
        }
        self.state.scope.set_waiting(waiting);
        Ok(self.add_fields(true, owner.at)?)
    }

    /// A name that means nothing yet is taken for a component type that comes later.
    fn kind_of_field(&mut self, syntax: &TypeSyntax, source: &Source) -> Result<Pending, Faults> {
        let at = syntax.values.at;
        if let Form::Name(target) = &syntax.values.form
            && (self.network.component_named(target).is_some() || !self.evaluator().is_known(target))
        {
            if let Some(condition) = &syntax.condition {
                Err(fault(condition.node.at, "a port takes no `where`").mend("state that with `constraint forall …`"))?;
            }
            let unknown = undeclared(at, target).mend("only a component type may be declared after it is named");
            return Ok(Pending::Port { target: Arc::from(&**target), if_missing: source.diagnostic(&unknown).into() });
        }
        let kind = self.evaluate_type(syntax)?;
        match kind.values {
            Base::Bool | Base::Set(Set::Ints(_) | Set::Symbols(_)) => {
                Ok(Pending::Attribute { kind, label: label(syntax).into() })
            }
            _ => Err(fault(at, format!("an attribute of a component cannot be {}", kind.sort()))
                .mend("it is an integer, a Boolean or a symbol, or a port to a component type"))?,
        }
    }

    /// Adds the waiting fields, but for ports to types that are still to come. With `keeps_order`, the fields after
    /// such a port wait with it.
    pub(super) fn add_fields(&mut self, keeps_order: bool, at: usize) -> Result<()> {
        if self.state.scope.names.waiting.is_empty() {
            return Ok(());
        }
        let mut left: Vec<Waiting> = Vec::new();
        for field in self.state.scope.names.waiting.clone() {
            let is_held = keeps_order && left.last().is_some_and(|earlier| earlier.owner == field.owner);
            if is_held || !self.add_field(&field, at)? {
                left.push(field);
            }
        }
        self.state.scope.set_waiting(left);
        Ok(())
    }

    /// Whether it could be added.
    fn add_field(&mut self, Waiting { owner, name, axes, kind }: &Waiting, at: usize) -> Result<bool> {
        let component = self.network.component_named(owner).expect("the fields of a type are retracted with it");
        for offset in 0..axes.iter().map(Axis::len).product() {
            let name = element_name(name, &indices(axes, offset));
            match kind {
                Pending::Port { target, .. } => {
                    let Some(target) = self.network.component_named(target) else { return Ok(false) };
                    self.network.add_port(component, &name, target).at(at)?;
                }
                Pending::Attribute { kind, label } => {
                    if let Some(condition) = self.add_attribute(component, &name, kind, label, at)? {
                        self.post(format!("{label}({owner}.{name})"), condition, at)?;
                    }
                }
            }
        }
        Ok(true)
    }

    /// Gives the constraint that the conditions of its type make, if there are any.
    fn add_attribute(
        &mut self,
        component: Component,
        name: &str,
        kind: &Type,
        label: &str,
        at: usize,
    ) -> Result<Option<Expr<bool>>> {
        let (network, binder) = (&mut *self.network, component.bind());
        let this = binder.instance();
        let value = match &kind.values {
            Base::Set(Set::Ints(set)) => {
                Value::IntTerm(this.get(network.add_attribute::<i64>(component, name, (**set).clone()).at(at)?))
            }
            Base::Set(Set::Symbols(names)) => {
                Value::SymbolTerm(this.get(network.add_attribute(component, name, names.iter()).at(at)?))
            }
            _ => Value::BoolTerm(this.get(network.add_attribute(component, name, [false, true]).at(at)?)),
        };
        if kind.conditions.is_empty() {
            return Ok(None);
        }
        let condition = self.evaluator().conditions_of(kind, label, vec![value], at)?.remove(0);
        Ok(Some(binder.all(condition.bool_term(at)?)))
    }

    pub(super) fn retract_component(&mut self, name: &str, component: Component, at: usize) -> Result<()> {
        self.network.remove_component(component).at(at)?;
        let others = self.state.scope.names.waiting.iter().filter(|field| *field.owner != *name);
        self.state.scope.set_waiting(others.cloned().collect());
        self.state.scope.remove_outputs(|output| *output.name == *name);
        Ok(())
    }
}

impl Session {
    /// Each name that a port leads to and that no component type has, with the fault at that port.
    pub(super) fn missing_targets(&self) -> Vec<(&str, Diagnostic)> {
        let mut missing: Vec<(&str, Diagnostic)> = Vec::new();
        for field in &self.state.scope.names.waiting {
            if let Pending::Port { target, if_missing } = &field.kind
                && self.network.component_named(target).is_none()
                && missing.iter().all(|(name, _)| *name != &**target)
            {
                let known = candidates(&self.network, &self.state.scope).chain(["int", "bool"]);
                let others = known.filter(|name| *name != &**target);
                missing.push((target, (**if_missing).clone().suggesting(target, others)));
            }
        }
        missing
    }

    /// Fails while a port leads nowhere, since the network then is not what the statements say.
    pub(super) fn check_ports(&self, at: usize) -> Result<()> {
        let is_missing = |field: &'_ Waiting| match &field.kind {
            Pending::Port { target, .. } if self.network.component_named(target).is_none() => {
                let Waiting { owner, name, .. } = field;
                let cause = format!("the port `{owner}.{name}` leads to {}, which is not declared", quoted(target));
                Err(fault(at, cause).mend(format!("declare `component {target} …`, or `retract {owner};`")))
            }
            _ => Ok(()),
        };
        self.state.scope.names.waiting.iter().try_for_each(is_missing)
    }
}
