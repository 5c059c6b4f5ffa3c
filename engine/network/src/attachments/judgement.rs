//! What a relation says of single values. It checks solutions, so there is no solver in this file.

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::SmallVec;

use super::declaration::{Datum, Form, Input, Kind, Known, Method, Pattern, Port, Relation, Verdict};
use super::instance::{Instance, MethodId, Owner};
use super::{PluginError, lock};
use crate::{Language, Result};

/// What the methods make of a function's arguments.
pub enum Judgement {
    Value(Datum),
    NoValue,
    /// None of them pins the value.
    Open,
}

/// What one method makes of a complete assignment.
#[derive(Clone, Copy, PartialEq)]
enum Opinion {
    /// It named the value, alone or in a set. Bounds that merely include a value prove nothing.
    Confirms,
    Allows,
    Objects,
}

impl Relation {
    pub(crate) fn value_kind(&self) -> Kind {
        self.variables[self.variables.len() - 1].1
    }

    fn is_value(&self, port: Port) -> bool {
        port.variable + 1 == self.variables.len()
    }

    /// Whether `method` computes the value from arguments alone.
    fn is_forward(&self, method: &Method) -> bool {
        let reads_value = method.reads.iter().any(|&port| self.is_value(port));
        self.is_value(method.gives) && method.gives.attribute.is_none() && !reads_value
    }

    /// Whether the signatures show that there is a value for all arguments.
    pub(crate) fn is_total(&self) -> bool {
        self.definition().is_some()
    }

    /// The position of a method that computes the one value from any arguments.
    #[inline]
    fn definition(&self) -> Option<usize> {
        self.methods.iter().position(|method| {
            let is_direct = || method.reads.iter().all(|port| port.attribute.is_none());
            method.always_answers && method.gives.form == Form::One && self.is_forward(method) && is_direct()
        })
    }
}

impl Instance {
    /// The value of a function in a solution, if it has one. Where no method computes it, search has proposed one.
    pub fn checked_value(&self, relation: usize, arguments: &[Datum]) -> Result<Option<Datum>> {
        let declared = &self.declaration.relations[relation];
        if let Some(position) = declared.definition() {
            let mut inputs: SmallVec<[Input; 2]> = SmallVec::new();
            for port in &declared.methods[position].reads {
                inputs.push(single(arguments[port.variable].clone(), port.form));
            }
            if let Verdict::One(value) = self.invoke((Owner::Relation(relation), position), &inputs)? {
                return Ok(Some(value));
            }
        }
        match self.judge(relation, arguments)? {
            Judgement::Value(value) => return Ok(Some(value)),
            Judgement::NoValue => return Ok(None),
            Judgement::Open => {}
        }
        let proposal = lock(&self.cache).proposal(relation, arguments);
        match proposal {
            Some(value) if self.confirms(relation, arguments, &value)? => Ok(Some(value)),
            _ => Err(crate::Error::WrongSolution(self.unjudged(relation, arguments))),
        }
    }

    /// Says that no method can judge `arguments`.
    pub fn unjudged(&self, relation: usize, arguments: &[Datum]) -> String {
        let Relation { name, variables, .. } = &self.declaration.relations[relation];
        let named: Vec<_> = variables.iter().zip(arguments).map(|((name, _), x)| format!("{name} = {x}")).collect();
        format!("no method of `{}.{name}` can tell its value for {}", self.name, named.join(", "))
    }

    /// The methods that compute the value must narrow it to one. All the others then have their say.
    pub fn judge(&self, index: usize, arguments: &[Datum]) -> Result<Judgement> {
        let value = match self.compute(index, arguments)? {
            Judgement::Value(value) => value,
            other => return Ok(other),
        };
        let relation = &self.declaration.relations[index];
        if relation.methods.len() == 1
            || matches!(value, Datum::Int(value) if value.unsigned_abs() > crate::MAX_INT as u64)
        {
            return Ok(Judgement::Value(value));
        }
        let values: SmallVec<[Datum; 4]> = arguments.iter().cloned().chain([value.clone()]).collect();
        for id in (0..relation.methods.len()).map(|method| (Owner::Relation(index), method)) {
            if self.opinion(id, &values)? != Opinion::Objects {
                continue;
            }
            if !relation.is_total() {
                return Ok(Judgement::NoValue);
            }
            let inputs = self.inputs(id, &values)?.unwrap_or_default();
            return Err(self.failure(id, &inputs, format!("contradicts another method of `{}`", relation.name)).into());
        }
        Ok(Judgement::Value(value))
    }

    /// What the forward methods alone say.
    fn compute(&self, index: usize, arguments: &[Datum]) -> Result<Judgement> {
        let relation = &self.declaration.relations[index];
        let (mut min, mut max) = (None::<Datum>, None::<Datum>);
        for (position, _) in relation.methods.iter().enumerate().filter(|(_, method)| relation.is_forward(method)) {
            let id = (Owner::Relation(index), position);
            let Some(inputs) = self.inputs(id, arguments)? else { continue };
            let (low, high) = match self.invoke(id, &inputs)? {
                Verdict::One(value) => return Ok(Judgement::Value(value)),
                Verdict::Set(members) if members.iter().all(|member| *member == members[0]) => {
                    return Ok(Judgement::Value(members[0].clone()));
                }
                Verdict::NoValue if !relation.is_total() => return Ok(Judgement::NoValue),
                Verdict::Integers(set) => (set.min().map(Datum::Int), set.max().map(Datum::Int)),
                Verdict::Within(low, high) => (low, high),
                _ => continue,
            };
            min = min.into_iter().chain(low).max_by(order);
            max = max.into_iter().chain(high).min_by(order);
        }
        Ok(match min.zip(max) {
            Some((min, max)) if min == max => Judgement::Value(min),
            Some((min, max)) if order(&min, &max).is_gt() => Judgement::NoValue,
            _ => Judgement::Open,
        })
    }

    /// Whether some method names `value` for these arguments, or an argument for `value`, and none objects.
    pub fn confirms(&self, index: usize, arguments: &[Datum], value: &Datum) -> Result<bool> {
        let values: Vec<Datum> = arguments.iter().chain([value]).cloned().collect();
        let methods = 0..self.declaration.relations[index].methods.len();
        let opinions = methods.map(|method| self.opinion((Owner::Relation(index), method), &values));
        let opinions: Vec<Opinion> = opinions.collect::<Result<_>>()?;
        Ok(opinions.contains(&Opinion::Confirms) && !opinions.contains(&Opinion::Objects))
    }

    /// Whether `object` meets the constraints that its type puts on its attributes.
    pub fn fits_type(&self, kind: usize, object: &Datum) -> Result<bool> {
        for (position, method) in self.declaration.types[kind].methods.iter().enumerate() {
            let id = (Owner::Type(kind), position);
            if method.gives.attribute.is_some() && self.opinion(id, std::slice::from_ref(object))? == Opinion::Objects {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn opinion(&self, id: MethodId, values: &[Datum]) -> Result<Opinion> {
        let gives = self.methods(id.0)[id.1].gives;
        let (Some(inputs), Some(value)) = (self.inputs(id, values)?, self.at(id.0, gives, values)?) else {
            return Ok(Opinion::Allows);
        };
        let named = |is_named: bool| if is_named { Opinion::Confirms } else { Opinion::Objects };
        let allowed = |is_allowed: bool| if is_allowed { Opinion::Allows } else { Opinion::Objects };
        Ok(match (self.invoke(id, &inputs)?, &value) {
            (Verdict::One(only), _) => named(only == value),
            (Verdict::Set(members), _) => named(members.contains(&value)),
            (Verdict::Integers(set), &Datum::Int(value)) => named(set.contains(value)),
            (Verdict::Within(Some(min), Some(max)), _) if min == max => named(min == value),
            (Verdict::Within(min, max), _) => allowed(
                min.is_none_or(|min| order(&min, &value).is_le()) && max.is_none_or(|max| order(&value, &max).is_le()),
            ),
            (Verdict::Language(pattern), Datum::Text(text)) => {
                let language = Language::pattern(&pattern).map_err(|cause| self.bad_pattern(id, &inputs, cause))?;
                named(language.contains(text)?)
            }
            (Verdict::NoValue, _) => Opinion::Objects,
            _ => Opinion::Allows,
        })
    }

    pub fn bad_pattern(&self, id: MethodId, inputs: &[Input], cause: impl std::fmt::Display) -> PluginError {
        self.failure(id, inputs, format!("gave a pattern that cannot be used: {cause}"))
    }

    /// The inputs of a method when its owner's variables have these values, unless an attribute has none.
    fn inputs(&self, (owner, index): MethodId, values: &[Datum]) -> Result<Option<SmallVec<[Input; 4]>>> {
        let input = |&port: &Port| Ok(self.at(owner, port, values)?.map(|value| single(value, port.form)));
        self.methods(owner)[index].reads.iter().map(input).collect()
    }

    fn at(&self, owner: Owner, port: Port, values: &[Datum]) -> Result<Option<Datum>> {
        let value = &values[port.variable];
        let Some(attribute) = port.attribute else { return Ok(Some(value.clone())) };
        let kind = match owner {
            Owner::Relation(relation) => self.declaration.relations[relation].variables[port.variable].1,
            Owner::Type(kind) => Kind::Object(kind),
        };
        let Kind::Object(kind) = kind else { unreachable!("only an object has attributes") };
        self.attribute(self.declaration.types[kind].attributes[attribute], value)
    }

    /// The value of the attribute that is this relation, by the method that reads nothing but the object.
    pub fn attribute(&self, index: usize, object: &Datum) -> Result<Option<Datum>> {
        let relation = &self.declaration.relations[index];
        let this = [Port { variable: 0, attribute: None, form: Form::One }];
        let is_getter =
            |method: &Method| relation.is_forward(method) && method.gives.form == Form::One && method.reads == this;
        let getter = relation.methods.iter().position(is_getter).expect("an attribute has a method for its value");
        let (id, inputs) = ((Owner::Relation(index), getter), [Input::One(object.clone())]);
        match self.invoke(id, &inputs)? {
            Verdict::One(value) => Ok(Some(value)),
            Verdict::NoValue => Ok(None),
            _ => Err(self.failure(id, &inputs, "cannot tell an attribute of its own object".into()).into()),
        }
    }
}

/// One value, in the shape of `form`.
#[inline]
pub fn single(value: Datum, form: Form) -> Input {
    let pattern = |text: &str| Pattern { all_of: vec![regex_syntax::escape(text)], prefix: text.into() };
    match (form, &value) {
        (Form::Set, _) => Input::Set([value].into()),
        (Form::Interval, _) => Input::Interval(value.clone(), value),
        (Form::Language, Datum::Text(text)) => Input::Language(Arc::new(pattern(text))),
        (Form::Known, _) => {
            let end = matches!(value, Datum::Bool(_) | Datum::Int(_) | Datum::Real(_)).then(|| value.clone());
            let pattern = if let Datum::Text(text) = &value { Some(pattern(text)) } else { None };
            Input::Known(Arc::new(Known { min: end.clone(), max: end, values: Some(vec![value]), pattern }))
        }
        _ => Input::One(value),
    }
}

/// The order of two Booleans, integers or reals.
fn order(a: &Datum, b: &Datum) -> Ordering {
    match (a, b) {
        (Datum::Bool(a), Datum::Bool(b)) => a.cmp(b),
        (Datum::Int(a), Datum::Int(b)) => a.cmp(b),
        (Datum::Real(a), Datum::Real(b)) => a.partial_cmp(b).unwrap_or(Ordering::Equal),
        _ => Ordering::Equal,
    }
}
