//! Comparisons and membership. An undefined operand makes them false.

use std::cmp::Ordering;
use std::sync::Arc;

use tenon_text::quoted;

use super::Evaluator;
use super::algebra::{equation, inequation};
use super::index::choose;
use super::instances::compare_instances;
use super::logic::{all, any, differ, not};
use super::sets::are_equal;
use crate::fault::{Located, Result, fault};
use crate::names::Entry;
use crate::syntax::{Form, Link, Node, Operator};
use crate::value::{ObjectTerm, Set, Sort, Value, Which};

impl<'a> Evaluator<'a> {
    pub(super) fn comparison(&mut self, first: &'a Node, link: &'a Link) -> Result<Value> {
        let [left, right] = self.sides(first, &link.operand)?;
        let (left, right) = (self.beside(left.clone(), &right), self.beside(right, &left));
        for (node, value, other) in [(first, &left, &right), (&link.operand, &right, &left)] {
            if let (Form::String(text, _), Value::String(_)) = (&node.form, value)
                && let Some(sort) = other.sort().filter(|&sort| sort != Sort::String)
            {
                let mismatch = value.mismatch(sort, node.at);
                return Err(match sort {
                    _ if let Value::Object(object) = other
                        && let Some(key) = object.kind.key() =>
                    {
                        mismatch.mend(format!("compare the object's key, `.{key}`"))
                    }
                    Sort::Symbol if self.scope.get(text).is_none() => {
                        fault(node.at, format!("there is no symbol {}", quoted(text)))
                    }
                    Sort::Symbol => mismatch.mend(format!("write {} without quotes", quoted(text))),
                    _ => mismatch,
                });
            }
        }
        self.weigh(&left, link.at)?;
        compare(left, link.operator, right, link.at)
    }

    /// `value` as it compares with `other`. A symbol that has no name, as an imported one, is written as a string.
    fn beside(&self, value: Value, other: &Value) -> Value {
        match (value, other) {
            (Value::String(text), Value::SymbolTerm(_))
                if !matches!(self.scope.get(&text), Some(Entry::Constant(Value::Symbol(_))))
                    && tenon_network::knows_symbol(self.network, &text) =>
            {
                Value::Symbol(text)
            }
            (value, _) => value,
        }
    }

    /// `x in values`, or `x not in values`.
    pub(super) fn membership(&mut self, first: &'a Node, values: &'a Node, is_in: bool) -> Result<Value> {
        let (x, at) = (self.value(first)?, values.at);
        let (holds, operands) = match (&values.form, self.entry(values)) {
            (_, Some((name, Entry::Type(kind)))) => (self.is_of_type(x.clone(), kind, name, at)?, Vec::new()),
            _ if let Some((_, component)) = self.component(values) => {
                let exists = self.is_instance_of(&x, component, at)?;
                return Ok(if is_in { exists } else { not(exists) });
            }
            _ if matches!(x, Value::Polynomial(_)) && is_in => return self.root_among(&x, values),
            _ if matches!(x, Value::Polynomial(_)) => return Err(inequation(at)),
            (Form::Range(ends), _) => match [self.number(&ends[0])?, self.number(&ends[1])?] {
                [Value::Int(low), Value::Int(high)] if x.sort() != Some(Sort::Real) => {
                    (member(x.clone(), &tenon_network::IntSet::from(low..=high).into(), at)?, Vec::new())
                }
                [low, high] => (between(&x, low.clone(), high.clone(), at)?, vec![low, high]),
            },
            (Form::Set(members), _) => (one_of(&x, self.members(members)?, at)?, Vec::new()),
            _ => match self.collection(values)? {
                Value::Set(set) => (member(x.clone(), &set, at)?, Vec::new()),
                array @ Value::Array(_) => {
                    self.weigh(&array, at)?;
                    (one_of(&x, array.entries(), at)?, Vec::new())
                }
                Value::Undefined(_) => return Ok(Value::Bool(false)),
                other => return Err(other.not_a_set("a set or an array", at)),
            },
        };
        if is_in {
            return Ok(holds);
        }
        // As with `!=`, the operands have to be defined.
        Ok(all(defined(&[operands, vec![x]].concat(), at)?.into_iter().chain([not(holds)])))
    }

    /// Counts the work of going through `value`.
    pub(super) fn weigh(&mut self, value: &Value, at: usize) -> Result<()> {
        match value {
            Value::Array(array) => self.effort.step(array.size, at),
            _ => Ok(()),
        }
    }
}

/// The comparison of two terms that have an order.
macro_rules! related {
    ($left:expr, $operator:expr, $right:expr) => {{
        let (left, right) = ($left, $right);
        match $operator {
            Operator::Lt => left.lt(right),
            Operator::Le => left.le(right),
            Operator::Gt => left.gt(right),
            Operator::Ge => left.ge(right),
            Operator::Eq => left.eq(right),
            _ => left.ne(right),
        }
    }};
}

fn holds(operator: Operator, order: Ordering) -> bool {
    match operator {
        Operator::Lt => order.is_lt(),
        Operator::Le => order.is_le(),
        Operator::Gt => order.is_gt(),
        Operator::Ge => order.is_ge(),
        Operator::Eq => order.is_eq(),
        _ => order.is_ne(),
    }
}

pub(super) fn compare(left: Value, operator: Operator, right: Value, at: usize) -> Result<Value> {
    let (Some(sort), Some(other)) = (left.sort(), right.sort()) else { return Ok(Value::Bool(false)) };
    let is_equal = operator == Operator::Eq;
    if sort == Sort::Event || other == Sort::Event {
        return Err(fault(at, "an event cannot be compared as a whole")
            .mend("compare its `.start` or its `.end`, or write `allen(a, {b, m}, c)`"));
    } else if sort.common(other) == Some(Sort::Algebraic) {
        return equation(left, operator, right, at);
    } else if sort.common(other) == Some(Sort::AlgebraicBool) && (is_equal || operator == Operator::Ne) {
        return differ(vec![left, right], is_equal, at);
    } else if sort != other && sort.common(other) == Some(Sort::Real) {
        return compare(left.promoted(), operator, right.promoted(), at);
    } else if sort != other {
        let mismatch = fault(at, format!("{sort} cannot be compared with {other}"));
        return Err(match (sort, other) {
            (Sort::Array, _) | (_, Sort::Array) => mismatch.mend("take an entry, as in `a[i]`, or use `forall`"),
            (Sort::Instance, Sort::Int) | (Sort::Int, Sort::Instance) => {
                mismatch.mend("`index(x)` is the number of an instance, and `T[1]` the first instance of `T`")
            }
            (_, Sort::Set) => mismatch.mend("write `in` for membership"),
            (Sort::AlgebraicBool, Sort::Int) | (Sort::Int, Sort::AlgebraicBool) => {
                mismatch.mend("write `true` for 1, and `false` for 0")
            }
            (Sort::Bool, Sort::Int) | (Sort::Int, Sort::Bool) => {
                mismatch.mend("a condition is `true` or `false`; `if c then 1 else 0` makes it an integer")
            }
            (Sort::String, Sort::Int) | (Sort::Int, Sort::String) => {
                mismatch.mend("`to_string(n)` writes it in decimal")
            }
            _ => mismatch,
        });
    } else if !matches!(sort, Sort::Int | Sort::Real) && !is_equal && operator != Operator::Ne {
        let unordered = fault(at, format!("only numbers have an order, but this compares {sort} with another"));
        return Err(match sort {
            Sort::Array => unordered.mend("see `lex_less`"),
            Sort::Instance => {
                unordered.mend("write `a != b` for each pair, or `index(a) < index(b)` if their order matters")
            }
            _ => unordered,
        });
    }
    let term = match (left, right) {
        (Value::Int(left), Value::Int(right)) => return Ok(Value::Bool(holds(operator, left.cmp(&right)))),
        (Value::Real(ref left), Value::Real(ref right)) if let Some(order) = left.order(right) => {
            return Ok(Value::Bool(holds(operator, order)));
        }
        (Value::Bool(left), Value::Bool(right)) => return Ok(Value::Bool((left == right) == is_equal)),
        (Value::Symbol(left), Value::Symbol(right)) => return Ok(Value::Bool((left == right) == is_equal)),
        (Value::String(left), Value::String(right)) => return Ok(Value::Bool((left == right) == is_equal)),
        (Value::Set(left), Value::Set(right)) => return Ok(Value::Bool(are_equal(&left, &right, at)? == is_equal)),
        (Value::Array(left), Value::Array(right)) => {
            let lengths = (left.items.len(), right.items.len());
            if lengths.0 != lengths.1 {
                return Err(fault(at, format!("these arrays differ in length: {} and {}", lengths.0, lengths.1)));
            }
            let pairs = left.items.iter().zip(&right.items).map(|(x, y)| compare(x.clone(), operator, y.clone(), at));
            let pairs = pairs.collect::<Result<Vec<_>>>()?;
            return Ok(if is_equal { all(pairs) } else { any(pairs) });
        }
        (Value::Object(left), Value::Object(right)) => return compare_objects(&left, operator, &right, at),
        (Value::Instance(left), Value::Instance(right)) => return compare_instances(&left, operator, &right, at),
        (left, right) if sort == Sort::Symbol => {
            let (left, right) = (left.symbol_term(at)?, right.symbol_term(at)?);
            if is_equal { left.eq(right) } else { left.ne(right) }
        }
        (left, right) if sort == Sort::String => {
            let (left, right) = (left.string_term(at)?, right.string_term(at)?);
            if is_equal { left.eq(right) } else { left.ne(right) }
        }
        (left, right) if sort == Sort::Real => related!(left.real_term(at)?, operator, right.real_term(at)?),
        (left, right) => related!(left.int_term(at)?, operator, right.int_term(at)?),
    };
    Ok(Value::BoolTerm(term))
}

fn compare_objects(left: &Arc<ObjectTerm>, operator: Operator, right: &Arc<ObjectTerm>, at: usize) -> Result<Value> {
    Value::Object(right.clone()).check_object(&left.kind, at)?;
    match (&left.which, &right.which) {
        (Which::One(left), Which::One(right)) => {
            Ok(Value::BoolTerm(if operator == Operator::Eq { left.eq(right) } else { left.ne(right) }))
        }
        (Which::One(_), Which::Chosen(..)) => compare_objects(right, operator, left, at),
        (Which::Chosen(_, entries), _) if entries.is_empty() => Ok(Value::BoolTerm(false.into())),
        (Which::Chosen(position, entries), _) => {
            let verdicts =
                entries.iter().map(|entry| compare(entry.clone(), operator, Value::Object(right.clone()), at));
            choose(position, verdicts.collect::<Result<_>>()?, at)
        }
    }
}

pub(super) fn member(x: Value, set: &Set, at: usize) -> Result<Value> {
    match (x, set) {
        (Value::Undefined(_), _) => Ok(Value::Bool(false)),
        (Value::Int(value), Set::Ints(set)) => Ok(Value::Bool(set.contains(value))),
        (Value::IntTerm(term), Set::Ints(set)) => Ok(Value::BoolTerm(term.is_in((**set).clone()))),
        (Value::Symbol(name), Set::Symbols(names)) => Ok(Value::Bool(names.contains(&name))),
        (Value::SymbolTerm(term), Set::Symbols(names)) => {
            Ok(any(names.iter().map(|name| Value::BoolTerm(term.eq(&**name)))))
        }
        (Value::String(text), Set::Strings(texts)) => Ok(Value::Bool(texts.contains(&text))),
        (Value::String(text), Set::Pattern(pattern)) => pattern.language.contains(&text).map(Value::Bool).at(at),
        (Value::StringTerm(term), Set::Strings(_) | Set::Pattern(_)) => {
            Ok(Value::BoolTerm(term.matches(&set.language())))
        }
        (x @ (Value::Int(_) | Value::IntTerm(_)), Set::Reals(_) | Set::AllReals) => member(x.promoted(), set, at),
        (Value::Real(_), Set::AllReals) => Ok(Value::Bool(true)),
        (Value::Real(ref constant), Set::Reals(intervals)) if let Some(x) = constant.exact() => {
            Ok(Value::Bool(intervals.iter().any(|(low, high)| low <= x && x <= high)))
        }
        (x @ Value::Real(_), Set::Reals(intervals)) => {
            let within = intervals.iter().map(|(low, high)| between(&x, low.clone().into(), high.clone().into(), at));
            Ok(any(within.collect::<Result<Vec<_>>>()?))
        }
        (Value::RealTerm(term), Set::Reals(_) | Set::AllReals) => Ok(Value::BoolTerm(term.is_in(set.real_set()))),
        (x, _)
            if set.is_empty() && x.sort().is_some_and(|sort| !matches!(sort, Sort::Bool | Sort::Set | Sort::Array)) =>
        {
            Ok(Value::Bool(false))
        }
        (x, _) => {
            let sort = x.sort().unwrap_or(Sort::Int);
            let mismatch = fault(at, format!("{sort} cannot be in a set of {}", set.sort().plural()));
            Err(match (sort, set) {
                (Sort::Real, Set::Ints(_)) => mismatch.mend("write its numbers as reals, as in `1.0..5.0`"),
                _ => mismatch,
            })
        }
    }
}

/// For each of `operands`, that it is defined.
pub(super) fn defined(operands: &[Value], at: usize) -> Result<Vec<Value>> {
    let is_defined = |x: &Value| match x.sort() {
        // That an enclosure equals itself cannot be checked.
        Some(Sort::Real) => member(x.clone(), &Set::AllReals, at),
        _ => compare(x.clone(), Operator::Eq, x.clone(), at),
    };
    operands.iter().map(is_defined).collect()
}

fn between(x: &Value, low: Value, high: Value, at: usize) -> Result<Value> {
    Ok(all([compare(x.clone(), Operator::Ge, low, at)?, compare(x.clone(), Operator::Le, high, at)?]))
}

/// Whether `x` is one of `candidates`, which may depend on variables, or is in one that is a set.
fn one_of(x: &Value, candidates: Vec<Value>, at: usize) -> Result<Value> {
    let is_plain = |candidate: &Value| match candidate {
        Value::Int(_) => x.sort() != Some(Sort::Real),
        other => matches!(other, Value::Symbol(_) | Value::String(_) | Value::Set(_)),
    };
    let (plain, others): (Vec<_>, Vec<_>) = candidates.into_iter().partition(is_plain);
    let in_set = (!plain.is_empty()).then(|| member(x.clone(), &Set::of(plain, at)?, at));
    let equalities = others.into_iter().map(|other| compare(x.clone(), Operator::Eq, other, at));
    Ok(any(in_set.into_iter().chain(equalities).collect::<Result<Vec<_>>>()?))
}
