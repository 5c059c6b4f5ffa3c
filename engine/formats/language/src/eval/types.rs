//! Types, and the indices of arrays.

use std::sync::Arc;

use tenon_limits::Limit;
use tenon_network::{Algebraic, AlgebraicBool};

use super::Evaluator;
use super::attachments::type_of;
use super::comparison::{defined, member};
use super::logic::all;
use super::sets::filtered;
use crate::fault::{Result, fault};
use crate::names::{Base, Entry, Type};
use crate::syntax::{ALGEBRAIC_BOOL, Form, Node, Operator, TypeSyntax, parse_expression};
use crate::value::{Axis, BooleanFormula, MAX_DIMENSIONS, Set, Sort, Value, too_many_dimensions, too_many_entries};

impl<'a> Evaluator<'a> {
    pub fn type_of(&mut self, syntax: &'a TypeSyntax) -> Result<Type> {
        let node = &syntax.values;
        let mut kind = match (&node.form, self.entry(node)) {
            (_, Some((_, Entry::Type(kind)))) => kind.clone(),
            _ if let Some((name, _)) = self.component(node) => {
                return Err(fault(node.at, format!("`{name}` is a component type, which only a port can have"))
                    .mend(format!("declare the port in a `component`; or an integer `k`, and write `{name}[k]`")));
            }
            (Form::Name(name), _) if name == "bool" => Type { values: Base::Bool, conditions: Vec::new() },
            (Form::Name(name), None) if name == "algebraic" => Type { values: Base::Algebraic, conditions: Vec::new() },
            (Form::Name(name), _) if name == ALGEBRAIC_BOOL => {
                Type { values: Base::AlgebraicBool, conditions: Vec::new() }
            }
            (Form::Member(member), _)
                if let (Some((alias, Entry::Plugin(plugin))), None) = (self.entry(&member.base), &member.arguments) =>
            {
                Type { values: Base::Objects(type_of(plugin, alias, &member.name)?), conditions: Vec::new() }
            }
            _ => Type { values: Base::Set(self.set(node)?), conditions: Vec::new() },
        };
        if let Some(condition) = &syntax.condition {
            // A trial shows its faults here, where they are written, and not where the type is used.
            self.locals.push(("this", kind.sample()));
            self.condition(&condition.node)?;
            self.locals.pop();
            kind.conditions.push(condition.text.into());
        }
        Ok(kind)
    }

    /// For each of `values`, that it meets the conditions of the type called `name`.
    pub fn conditions_of(&mut self, kind: &Type, name: &str, values: Vec<Value>, at: usize) -> Result<Vec<Value>> {
        let undefined = self.effort.undefined.take();
        let judge = || {
            let conditions = kind.conditions.iter().map(|text| parse_expression(text)).collect::<Result<Vec<_>>>()?;
            let mut inner = Evaluator::new(self.network, self.scope, self.effort);
            let mut meets = |value| {
                inner.effort.step(1, 0)?;
                inner.locals = vec![("this", value)];
                Ok(all(conditions.iter().map(|condition| inner.condition(condition)).collect::<Result<Vec<_>>>()?))
            };
            values.into_iter().map(&mut meets).collect::<Result<Vec<_>>>()
        };
        let verdicts = { judge }();
        // The place of a later one is in another text.
        self.effort.undefined = undefined;
        verdicts.map_err(|fault| fault.within(&format!("the condition of `{name}`"), at))
    }

    pub fn is_of_type(&mut self, x: Value, kind: &Type, name: &str, at: usize) -> Result<Value> {
        let is_listed = match &kind.values {
            Base::Set(set) => member(x.clone(), set, at)?,
            Base::Objects(objects) => {
                x.check_object(objects, at).and_then(|()| defined(std::slice::from_ref(&x), at)).map(all)?
            }
            Base::Bool | Base::AlgebraicBool => x.clone().condition(at).map(|_| Value::Bool(true))?,
            Base::Algebraic => x.clone().polynomial(at).map(|_| Value::Bool(true))?,
        };
        if let Value::Bool(false) = is_listed {
            return Ok(is_listed);
        }
        Ok(all(self.conditions_of(kind, name, vec![x], at)?.into_iter().chain([is_listed])))
    }

    /// A set that holds all values of a type but `bool`, and whether it holds no others. Of the conditions, it takes in
    /// the patterns that `this` has to match.
    pub(super) fn bounds_of_type(&mut self, kind: &Type, name: &str, at: usize) -> Result<Option<(Set, bool)>> {
        let mut values = match &kind.values {
            Base::Bool | Base::AlgebraicBool => return Ok(None),
            Base::Algebraic => return Err(fault(at, format!("the complex numbers of `{name}` cannot be listed"))),
            Base::Set(values) => values.clone(),
            Base::Objects(_) => {
                return Err(fault(at, format!("the objects of `{name}` cannot be listed"))
                    .mend(format!("declare a variable, `var x: {name};`, and constrain it")));
            }
        };
        if !matches!(values, Set::Pattern(_)) {
            return Ok(Some((values, kind.conditions.is_empty())));
        }
        let mut is_exact = true;
        for text in &kind.conditions {
            let condition =
                parse_expression(text).map_err(|fault| fault.within(&format!("the condition of `{name}`"), at))?;
            for conjunct in conjuncts(&condition) {
                let mut inner = Evaluator::new(self.network, self.scope, self.effort);
                let depth = inner.effort.depth;
                match pattern_for_this(conjunct).map(|pattern| inner.pattern(pattern)) {
                    Some(Ok(pattern)) => values = filtered(values, pattern, true, at)?,
                    _ => (is_exact, self.effort.depth) = (false, depth),
                }
            }
        }
        Ok(Some((values, is_exact)))
    }

    /// A type where a set is expected.
    pub(super) fn values_of_type(&mut self, kind: &Type, name: &str, at: usize) -> Result<Value> {
        let candidates: Vec<Value> = match self.bounds_of_type(kind, name, at)? {
            Some((set, true)) => return Ok(Value::Set(set)),
            Some((set, false)) => match set.members(at)? {
                (count, members) if count <= Limit::ArraySize.get() => members.collect(),
                _ => {
                    return Err(fault(
                        at,
                        format!("`{name}` has too many values to list: more than {} to try", Limit::ArraySize.get()),
                    )
                    .mend(Limit::ArraySize.advice()));
                }
            },
            None => vec![Value::Bool(false), Value::Bool(true)],
        };
        let mut members = Vec::new();
        for (verdict, candidate) in self.conditions_of(kind, name, candidates.clone(), at)?.into_iter().zip(candidates)
        {
            match verdict {
                Value::Bool(holds) => members.extend(holds.then_some(candidate)),
                _ => {
                    return Err(fault(
                        at,
                        format!("the values of `{name}` cannot be listed: they depend on the solver"),
                    ));
                }
            }
        }
        if let Base::Set(_) = kind.values { Set::of(members, at).map(Value::Set) } else { Value::list(members, at) }
    }

    /// The dimensions of an array that is being declared.
    pub fn axes(&mut self, nodes: &'a [Node]) -> Result<Arc<[Axis]>> {
        let (mut axes, mut size) = (Vec::new(), 1u64);
        for node in nodes {
            let set = match self.value(node)? {
                Value::Int(length) => {
                    return Err(fault(node.at, "expected the indices of the array, but this is an integer")
                        .mend(format!("write a range, such as `1..{length}`")));
                }
                value => value.set(node.at)?,
            };
            if let sort @ (Sort::Real | Sort::String) = set.sort() {
                return Err(fault(
                    node.at,
                    format!("the indices of an array are integers or symbols, not {}", sort.plural()),
                ));
            }
            size = size.saturating_mul(set.members(node.at)?.0.max(1));
            axes.push(match set {
                _ if size > Limit::ArraySize.get() => return Err(too_many_entries(node.at)),
                _ if axes.len() == MAX_DIMENSIONS => return Err(too_many_dimensions(node.at)),
                Set::Symbols(names) => Axis::Symbols(names),
                Set::Ints(set) if set.ranges().len() <= 1 => {
                    Axis::Range { first: set.min().unwrap_or(1), length: set.len() as usize }
                }
                _ => return Err(fault(node.at, "the indices of an array are a range with no gaps, or symbols")),
            });
        }
        Ok(axes.into())
    }
}

fn conjuncts<'a>(condition: &'a Node<'a>) -> Vec<&'a Node<'a>> {
    match &condition.form {
        Form::Chain(first, links) if links[0].operator == Operator::And => {
            [&**first].into_iter().chain(links.iter().map(|link| &link.operand)).collect()
        }
        _ => vec![condition],
    }
}

/// The pattern of `matches(this, pattern)`.
fn pattern_for_this<'a>(condition: &'a Node<'a>) -> Option<&'a Node<'a>> {
    let Form::Call(function, arguments) = &condition.form else { return None };
    let [Node { form: Form::Name(subject), .. }, pattern] = &arguments[..] else { return None };
    (function == "matches" && subject == "this").then_some(pattern)
}

impl Type {
    pub fn sort(&self) -> Sort {
        match &self.values {
            Base::Bool => Sort::Bool,
            Base::Algebraic => Sort::Algebraic,
            Base::AlgebraicBool => Sort::AlgebraicBool,
            Base::Set(set) => set.sort(),
            Base::Objects(_) => Sort::Object,
        }
    }

    /// A term of its sort, of which nothing is known.
    fn sample(&self) -> Value {
        match self.sort() {
            _ if let Base::Objects(objects) = &self.values => objects.nothing(),
            Sort::Bool => Value::BoolTerm(true.into()),
            Sort::Int => Value::IntTerm(0.into()),
            Sort::Algebraic => Value::Polynomial(Algebraic::constant(0)),
            Sort::AlgebraicBool => Value::Formula(BooleanFormula::of(AlgebraicBool::constant(true))),
            Sort::Real => Value::RealTerm(0.0.into()),
            Sort::String => Value::StringTerm("".into()),
            _ => Value::SymbolTerm("".into()),
        }
    }
}
