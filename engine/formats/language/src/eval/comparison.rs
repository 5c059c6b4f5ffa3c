//! Comparisons and membership. An undefined operand makes them false.

use super::Evaluator;
use super::logic::{all, any, not};
use crate::fault::{Result, fault};
use crate::names::Entry;
use crate::syntax::{Form, Link, Node, Operator};
use crate::value::{Set, Sort, Value};

impl<'a> Evaluator<'a> {
    pub(super) fn comparison(&mut self, first: &'a Node, link: &'a Link) -> Result<Value> {
        // A string is judged by the sort of the other side.
        if let (Form::String(_), Some(sort)) = (&first.form, self.sort_beside_string(first, &link.operand)) {
            return self.value_as(first, sort);
        }
        let left = self.value(first)?;
        let right = self.value_as(&link.operand, left.sort().unwrap_or(Sort::Int))?;
        self.weigh(&left, link.at)?;
        compare(left, link.operator, right, link.at)
    }

    fn sort_beside_string(&mut self, node: &Node, other: &'a Node) -> Option<Sort> {
        matches!(node.form, Form::String(_)).then(|| self.value(other).ok()?.sort())?
    }

    /// `x in values`, or `x not in values`.
    pub(super) fn membership(&mut self, first: &'a Node, values: &'a Node, is_in: bool) -> Result<Value> {
        let (x, at) = (self.value(first)?, values.at);
        let (holds, operands) = match (&values.form, self.entry(values)) {
            (_, Some((name, Entry::Type(kind)))) => (self.is_of_type(x.clone(), kind, name, at)?, Vec::new()),
            (Form::Range(ends), _) => match [self.number(&ends[0])?, self.number(&ends[1])?] {
                [Value::Int(low), Value::Int(high)] => {
                    (member(x.clone(), &tenon_network::IntSet::from(low..=high).into(), at)?, Vec::new())
                }
                [low, high] => {
                    let above = compare(x.clone(), Operator::Ge, low.clone(), at)?;
                    (all([above, compare(x.clone(), Operator::Le, high.clone(), at)?]), vec![low, high])
                }
            },
            (Form::Set(members), _) => (one_of(&x, self.members(members)?, at)?, Vec::new()),
            _ => match self.value(values)? {
                Value::Set(set) => (member(x.clone(), &set, at)?, Vec::new()),
                array @ Value::Array(_) => {
                    self.weigh(&array, at)?;
                    (one_of(&x, array.entries(), at)?, Vec::new())
                }
                Value::Undefined(_) => return Ok(Value::Bool(false)),
                other => return Err(other.mismatch("a set or an array", at)),
            },
        };
        if is_in {
            return Ok(holds);
        }
        // As with `!=`, the operands have to be defined, which is when they equal themselves.
        let defined = operands.into_iter().chain([x]).map(|x| compare(x.clone(), Operator::Eq, x, at));
        Ok(all(defined.chain([Ok(not(holds))]).collect::<Result<Vec<_>>>()?))
    }

    /// Counts the work of going through `value`.
    pub(super) fn weigh(&mut self, value: &Value, at: usize) -> Result<()> {
        match value {
            Value::Array(array) => self.effort.step(array.size, at),
            _ => Ok(()),
        }
    }
}

pub(super) fn compare(left: Value, operator: Operator, right: Value, at: usize) -> Result<Value> {
    let (Some(sort), Some(other)) = (left.sort(), right.sort()) else { return Ok(Value::Bool(false)) };
    let is_equal = operator == Operator::Eq;
    if sort != other {
        let mismatch = fault(at, format!("{sort} cannot be compared with {other}"));
        return Err(match (sort, other) {
            (Sort::Array, _) | (_, Sort::Array) => mismatch.mend("take an entry, as in `a[i]`, or use `forall`"),
            (_, Sort::Set) => mismatch.mend("write `in` for membership"),
            (Sort::Bool, Sort::Int) | (Sort::Int, Sort::Bool) => {
                mismatch.mend("a condition is `true` or `false`; `if c then 1 else 0` makes it an integer")
            }
            _ => mismatch,
        });
    } else if sort != Sort::Int && !is_equal && operator != Operator::Ne {
        let unordered = fault(at, format!("only integers have an order, but this compares {sort} with another"));
        return Err(if sort == Sort::Array { unordered.mend("see `lex_less`") } else { unordered });
    }
    let term = match (left, right) {
        (Value::Int(left), Value::Int(right)) => {
            return Ok(Value::Bool(match operator {
                Operator::Lt => left < right,
                Operator::Le => left <= right,
                Operator::Gt => left > right,
                Operator::Ge => left >= right,
                _ => (left == right) == is_equal,
            }));
        }
        (Value::Bool(left), Value::Bool(right)) => return Ok(Value::Bool((left == right) == is_equal)),
        (Value::Symbol(left), Value::Symbol(right)) => return Ok(Value::Bool((left == right) == is_equal)),
        (Value::Set(left), Value::Set(right)) => {
            let both = Set::of([Value::Set(left.clone()), Value::Set(right.clone())], at)?;
            return Ok(Value::Bool((both.len() == left.len() && both.len() == right.len()) == is_equal));
        }
        (Value::Array(left), Value::Array(right)) => {
            let lengths = (left.items.len(), right.items.len());
            if lengths.0 != lengths.1 {
                return Err(fault(at, format!("these arrays differ in length: {} and {}", lengths.0, lengths.1)));
            }
            let pairs = left.items.iter().zip(&right.items).map(|(x, y)| compare(x.clone(), operator, y.clone(), at));
            let pairs = pairs.collect::<Result<Vec<_>>>()?;
            return Ok(if is_equal { all(pairs) } else { any(pairs) });
        }
        (left, right) if sort == Sort::Symbol => {
            let (left, right) = (left.symbol_term(at)?, right.symbol_term(at)?);
            if is_equal { left.eq(right) } else { left.ne(right) }
        }
        (left, right) => {
            let (left, right) = (left.int_term(at)?, right.int_term(at)?);
            match operator {
                Operator::Lt => left.lt(right),
                Operator::Le => left.le(right),
                Operator::Gt => left.gt(right),
                Operator::Ge => left.ge(right),
                Operator::Eq => left.eq(right),
                _ => left.ne(right),
            }
        }
    };
    Ok(Value::BoolTerm(term))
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
        (Value::Symbol(_) | Value::SymbolTerm(_), _) if set.len() == 0 => Ok(Value::Bool(false)),
        (x, _) => {
            let members = if let Set::Ints(_) = set { "integers" } else { "symbols" };
            Err(fault(at, format!("{} cannot be in a set of {members}", x.sort().unwrap_or(Sort::Int))))
        }
    }
}

/// Whether `x` is one of `candidates`, which may depend on variables, or is in one that is a set.
fn one_of(x: &Value, candidates: Vec<Value>, at: usize) -> Result<Value> {
    let is_plain = |candidate: &Value| matches!(candidate, Value::Int(_) | Value::Symbol(_) | Value::Set(_));
    let (plain, others): (Vec<_>, Vec<_>) = candidates.into_iter().partition(is_plain);
    let in_set = (!plain.is_empty()).then(|| member(x.clone(), &Set::of(plain, at)?, at));
    let equalities = others.into_iter().map(|other| compare(x.clone(), Operator::Eq, other, at));
    Ok(any(in_set.into_iter().chain(equalities).collect::<Result<Vec<_>>>()?))
}
