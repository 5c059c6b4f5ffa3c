//! Declaring constants, types and variables.

use std::sync::Arc;

use tenon_text::quoted;

use super::Editor;
use crate::eval::Variable;
use crate::fault::{Faults, Located, Result, fault};
use crate::names::{Base, Entry, Scope, Type, element_name};
use crate::syntax::{Declarator, Form, Name, Node, RESERVED, TypeSyntax};
use crate::value::{Axis, Set, Sort, Value};

impl Editor<'_> {
    pub(super) fn declare_constant(
        &mut self,
        Declarator { name, axes }: &Declarator,
        kind: Option<&TypeSyntax>,
        default: Option<&Node>,
    ) -> Result<(), Faults> {
        self.check_unused(name)?;
        let kind = kind.map(|syntax| self.evaluate_type(syntax)).transpose()?.zip(kind);
        if let Some((Type { values: Base::Algebraic | Base::AlgebraicBool, .. }, syntax)) = &kind {
            Err(fault(syntax.values.at, "only a variable is algebraic")
                .mend("a real constant is exact, as in `const third = 1.0 / 3;`"))?;
        }
        self.evaluator().resolve(axes.iter().chain(default), None)?;
        let axes = self.evaluator().axes(axes)?;
        let wanted = kind.as_ref().map(|(kind, _)| kind.sort()).or_else(|| literal_sort(default?, &self.state.scope));
        let (value, at) = match (self.given_value(name, wanted)?, default) {
            (Some(value), _) => (value, name.at),
            (None, Some(node)) => (self.evaluator().constant(node)?, node.at),
            (None, None) => {
                let mend = format!("give it one here, or with `-D {}=…` or `--data FILE.json`", name.text);
                Err(fault(name.at, format!("the constant {} has no value", quoted(&name.text))).mend(mend))?
            }
        };
        let value = if wanted == Some(Sort::Real) { value.promoted() } else { value };
        let value = shaped(value, &axes, &name.text, at)?;
        if let Some((kind, syntax)) = kind {
            self.check_type(&value, &kind, syntax, name, at)?;
        }
        self.state.scope.declare(&name.text, Entry::Constant(value));
        Ok(())
    }

    fn check_type(&mut self, value: &Value, kind: &Type, syntax: &TypeSyntax, name: &Name, at: usize) -> Result<()> {
        for entry in value.entries() {
            let fits = entry.sort() == Some(kind.sort())
                && matches!(self.evaluator().is_of_type(entry.clone(), kind, label(syntax), at)?, Value::Bool(true));
            if !fits {
                return Err(fault(at, format!("{entry} is not of the type that {} has", quoted(&name.text))));
            }
        }
        Ok(())
    }

    pub(super) fn declare_type(&mut self, name: &Name, syntax: &TypeSyntax) -> Result<(), Faults> {
        let kind = self.evaluate_type(syntax)?;
        self.check_unused(name)?;
        self.state.scope.declare(&name.text, Entry::Type(kind));
        Ok(())
    }

    pub(super) fn declare_variables(&mut self, declarators: &[Declarator], syntax: &TypeSyntax) -> Result<(), Faults> {
        let kind = self.evaluate_type(syntax)?;
        self.evaluator().resolve(declarators.iter().flat_map(|declarator| &declarator.axes), None)?;
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for Declarator { name, axes } in declarators {
            self.check_unused(name)?;
            let axes = self.evaluator().axes(axes)?;
            let count: usize = axes.iter().map(Axis::len).product();
            for offset in 0..count {
                self.state.effort.poll(offset, name.at)?;
                let element = element_name(&name.text, &indices(&axes, offset));
                let variable = self.add_variable(&element, &kind).at(name.at)?;
                if !kind.conditions.is_empty() {
                    names.push(element);
                    values.push(variable.value());
                }
            }
            if !axes.is_empty() {
                self.state.scope.declare(&name.text, Entry::Array(axes, kind.sort()));
            }
        }
        if values.is_empty() {
            return Ok(());
        }
        let (label, at) = (label(syntax), syntax.values.at);
        for (condition, name) in self.evaluator().conditions_of(&kind, label, values, at)?.into_iter().zip(names) {
            self.post(format!("{label}({name})"), condition.bool_term(at)?, at)?;
        }
        Ok(())
    }

    pub(super) fn add_variable(&mut self, name: &str, kind: &Type) -> tenon_network::Result<Variable> {
        match &kind.values {
            Base::Objects(objects) => Variable::object(self.network, name, objects),
            Base::Algebraic => self.network.algebraic(name).map(Variable::Algebraic),
            Base::AlgebraicBool => self.network.algebraic_bool(name).map(Variable::AlgebraicBool),
            Base::Bool => self.network.bool(name).map(Variable::Bool),
            Base::Set(Set::Ints(set)) => self.network.int(name, (**set).clone()).map(Variable::Int),
            Base::Set(Set::Symbols(names)) => self.network.symbol(name, names.iter()).map(Variable::Symbol),
            Base::Set(set @ (Set::Strings(_) | Set::Pattern(_))) => {
                self.network.string(name, set.language()).map(Variable::String)
            }
            Base::Set(set @ (Set::Reals(_) | Set::AllReals)) => {
                self.network.real(name, set.real_set()).map(Variable::Real)
            }
        }
    }

    pub(super) fn evaluate_type(&mut self, syntax: &TypeSyntax) -> Result<Type, Faults> {
        self.declare_symbols(&syntax.values);
        self.evaluator().resolve([&syntax.values], syntax.condition.as_ref().map(|condition| &condition.node))?;
        Ok(self.evaluator().type_of(syntax)?)
    }

    /// A list in braces of nothing but symbols and free names makes symbols of those names.
    pub(super) fn declare_symbols(&mut self, values: &Node) {
        let Form::Set(members) = &values.form else { return };
        let mut free = Vec::new();
        for member in members {
            match &member.form {
                Form::Name(name) if matches!(self.state.scope.get(name), Some(Entry::Constant(Value::Symbol(_)))) => {}
                Form::Name(name) if self.meaning(name).is_none() && !RESERVED.contains(&&**name) => free.push(name),
                _ => return,
            }
        }
        for name in free {
            self.state.scope.declare(name, Entry::Constant(Value::Symbol(Arc::from(&**name))));
        }
    }

    /// What `name` is already the name of.
    fn meaning(&self, name: &str) -> Option<String> {
        match self.state.scope.get(name) {
            Some(entry) => Some(entry.to_string()),
            None if self.network.variable_named(name).is_some() => Some("a variable".into()),
            None if self.network.component_named(name).is_some() => Some("a component type".into()),
            None => self.network.constraint_named(name).map(|_| "a constraint".into()),
        }
    }

    pub(super) fn check_unused(&self, Name { at, text }: &Name) -> Result<()> {
        let Some(meaning) = self.meaning(text) else { return Ok(()) };
        let in_use = fault(*at, format!("{} is already the name of {meaning}", quoted(text)));
        Err(match self.state.scope.get(text) {
            Some(Entry::Array(..)) | None => in_use.mend(format!("choose another name, or first `retract {text};`")),
            _ => in_use.mend("choose another name"),
        })
    }
}

/// The sort of a default that is written as reals, strings or symbols, which a value from outside then has too.
fn literal_sort(default: &Node, scope: &Scope) -> Option<Sort> {
    match &default.form {
        Form::Real(_) => Some(Sort::Real),
        Form::String(..) => Some(Sort::String),
        Form::Name(name) if let Some(Entry::Constant(Value::Symbol(_))) = scope.get(name) => Some(Sort::Symbol),
        Form::Negate(operand) => literal_sort(operand, scope),
        Form::Array(items) | Form::Set(items) => items.iter().find_map(|item| literal_sort(item, scope)),
        _ => None,
    }
}

/// What the conditions of a type are called.
pub(super) fn label<'a>(syntax: &'a TypeSyntax) -> &'a str {
    match &syntax.values.form {
        Form::Name(name) if syntax.condition.is_none() => name,
        _ => "where",
    }
}

/// The indices of the entry at `offset`, row after row.
pub(super) fn indices(axes: &[Axis], mut offset: usize) -> Vec<Value> {
    let mut indices = Vec::with_capacity(axes.len());
    for axis in axes.iter().rev() {
        indices.push(axis.index(offset % axis.len()));
        offset /= axis.len();
    }
    indices.reverse();
    indices
}

/// `value` with these indices for its first dimensions. One flat list may fill several.
fn shaped(value: Value, axes: &[Axis], name: &str, at: usize) -> Result<Value> {
    let Some((axis, inner)) = axes.split_first() else { return Ok(value) };
    let Value::Array(array) = &value else { return Err(value.mismatch(format_args!("an array for `{name}`"), at)) };
    let width: usize = inner.iter().map(Axis::len).product();
    let is_flat = array.dimensions == 1 && !inner.is_empty();
    let (length, wanted) = (array.items.len(), if is_flat { axis.len() * width } else { axis.len() });
    if length != wanted {
        return Err(fault(at, format!("the indices of `{name}` call for a list of length {wanted}, not {length}")));
    }
    let row = |offset: usize| match is_flat {
        true => Value::list(array.items[offset * width..][..width].to_vec(), at),
        false => Ok(array.items[offset].clone()),
    };
    let rows = (0..axis.len()).map(|offset| shaped(row(offset)?, inner, name, at));
    Value::array(axis.clone(), rows.collect::<Result<_>>()?, at)
}
