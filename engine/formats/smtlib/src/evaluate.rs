//! The values of operators, as the standard defines them.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenon_network::{Language, MAX_INT};

use crate::alphabet;
use crate::fault::{Fault, Stop};
use crate::script::{Definitions, Script};
use crate::terms::{Id, Op, Term};
use crate::walk::Walk;

/// The most bytes in a string that is computed. Each `let` can double one.
const MAX_BYTES: usize = 1 << 24;

#[derive(Clone)]
pub(crate) enum Value {
    Bool(bool),
    Int(i64),
    Text(Rc<str>),
    Language(Language),
}

/// In SMT-LIB's notation.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value @ 0..) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "(- {})", -value),
            Self::Text(text) => f.write_str(&alphabet::literal(text)),
            Self::Language(_) => unreachable!("no command asks for the value of a regular expression"),
        }
    }
}

/// The value of each of `roots`, where `assigned` has those of the variables.
pub(crate) fn evaluate(
    script: &Script,
    definitions: &Definitions,
    assigned: impl IntoIterator<Item = (Id, Value)>,
    roots: &[Id],
) -> Result<Vec<Value>, Stop> {
    let mut values: FxHashMap<Id, Value> = assigned.into_iter().collect();
    let walk = Walk::new(script, definitions, roots.iter().copied())?;
    for id in walk.order() {
        if !values.contains_key(&id) {
            let operands: Vec<&Value> = walk.operands(id).map(|operand| &values[&operand]).collect();
            values.insert(id, apply(&script.terms[id], &operands)?);
        }
    }
    Ok(roots.iter().map(|root| values[root].clone()).collect())
}

/// The value of `term`, given those of its operands.
pub(crate) fn apply(term: &Term, operands: &[&Value]) -> Result<Value, Stop> {
    use Value::{Bool, Int, Language as Re, Text};
    let languages = || operands.iter().filter_map(|x| if let Re(language) = x { Some(language.clone()) } else { None });
    Ok(match (&term.op, operands) {
        (Op::Bool(value), []) => Bool(*value),
        (Op::Int(value), []) => Int(*value),
        (Op::Text(text), []) => Text(text.clone()),
        (Op::Variable(_), &[definition]) => definition.clone(),

        (Op::Not, [Bool(x)]) => Bool(!x),
        (Op::And, _) => Bool(operands.iter().all(|x| matches!(x, Bool(true)))),
        (Op::Or, _) => Bool(operands.iter().any(|x| matches!(x, Bool(true)))),
        (Op::Equal, [Bool(x), Bool(y)]) => Bool(x == y),
        (Op::Equal, [Int(x), Int(y)]) => Bool(x == y),
        (Op::Equal, [Text(x), Text(y)]) => Bool(x == y),
        (Op::Equal, [Re(x), Re(y)]) => Bool(is_within(x, y)? && is_within(y, x)?),
        (Op::IfElse, &[Bool(condition), then, otherwise]) => if *condition { then } else { otherwise }.clone(),

        (Op::AtMost, [Int(x), Int(y)]) => Bool(x <= y),
        (Op::Add, _) => integer(operands.iter().map(|x| if let Int(x) = x { i128::from(*x) } else { 0 }).sum())?,
        (Op::Negate, [Int(x)]) => Int(-x),
        (Op::Multiply, [Int(x), Int(y)]) => integer(i128::from(*x) * i128::from(*y))?,
        (Op::Divide, [Int(x), Int(y)]) => Int(x.div_euclid(divisor(term, *y)?)),
        (Op::Modulo, [Int(x), Int(y)]) => Int(x.rem_euclid(divisor(term, *y)?)),
        (Op::Magnitude, [Int(x)]) => Int(x.abs()),

        (Op::Concat, _) => concat(operands.iter().map(|x| if let Text(text) = x { &**text } else { "" }))?,
        (Op::Length, [Text(s)]) => Int(length(s)),
        (Op::Substring, [Text(s), Int(start), Int(count)]) => {
            let rest = from(s, *start).unwrap_or_default();
            Text(rest.chars().take(usize::try_from(*count).unwrap_or(0)).collect::<String>().into())
        }
        (Op::IsPrefix, [Text(part), Text(s)]) => Bool(s.starts_with(&**part)),
        (Op::IsSuffix, [Text(part), Text(s)]) => Bool(s.ends_with(&**part)),
        (Op::Contains, [Text(s), Text(part)]) => Bool(s.contains(&**part)),
        (Op::IndexOf, [Text(s), Text(part), Int(start)]) => {
            let found = from(s, *start).and_then(|rest| rest.split_once(&**part));
            Int(found.map_or(-1, |(before, _)| start + length(before)))
        }
        (Op::Replace, [Text(s), Text(old), Text(new)]) => match s.split_once(&**old) {
            Some((before, after)) => concat([before, new, after].into_iter())?,
            None => Text(s.clone()),
        },
        (Op::FromInt, [Int(x)]) => Text(if *x < 0 { "".into() } else { x.to_string().into() }),
        (Op::ToInt, [Text(s)]) if s.is_empty() || !s.bytes().all(|byte| byte.is_ascii_digit()) => Int(-1),
        (Op::ToInt, [Text(s)]) => integer(s.parse().map_err(|_| out_of_range(tenon_text::quoted(s)))?)?,
        (Op::Matches, [Text(s), Re(language)]) => Bool(language.contains(s)?),

        (Op::Literal, [Text(s)]) => Re(Language::literal(s)),
        (Op::Range, [Text(first), Text(last)]) => match (first.parse(), last.parse()) {
            (Ok(first), Ok(last)) => Re(alphabet::range(first, last)),
            _ => Re(Language::empty()),
        },
        (Op::Nothing, []) => Re(Language::empty()),
        (Op::AnyCharacter, []) => Re(Language::any_character()),
        (Op::Sequence, _) => Re(Language::concat(languages())),
        (Op::Union, _) => Re(Language::union(languages())),
        (Op::Intersection, _) => Re(Language::intersection(languages())),
        (Op::Complement, [Re(x)]) => Re(x.clone().complement()),
        (&Op::Repeat(least, None), [Re(x)]) => Re(x.clone().repeat(least..)),
        (&Op::Repeat(least, Some(most)), [Re(_)]) if least > most => Re(Language::empty()),
        (&Op::Repeat(least, Some(most)), [Re(x)]) => Re(x.clone().repeat(least..=most)),
        _ => unreachable!("sorts are checked when a term is read"),
    })
}

/// Strings with characters that SMT-LIB does not have make no difference.
fn is_within(inner: &Language, outer: &Language) -> Result<bool, Stop> {
    Ok(inner.is_subset(outer)? || Language::intersection([inner.clone(), alphabet::strings()]).is_subset(outer)?)
}

pub(crate) fn divisor(term: &Term, value: i64) -> Result<i64, Fault> {
    if value == 0 {
        Err(Fault::new(term.offset, "`div` and `mod` are not supported for a divisor of 0"))
    } else {
        Ok(value)
    }
}

fn integer(value: i128) -> Result<Value, Stop> {
    if value.unsigned_abs() <= MAX_INT as u128 {
        Ok(Value::Int(value as i64))
    } else {
        Err(out_of_range(value.to_string()))
    }
}

fn out_of_range(value: String) -> Stop {
    tenon_network::Error::OutOfRange(value).into()
}

fn concat<'a>(parts: impl Iterator<Item = &'a str> + Clone) -> Result<Value, Stop> {
    if parts.clone().map(str::len).sum::<usize>() > MAX_BYTES {
        return Err(Stop::Limit(format!("a string is longer than {MAX_BYTES} bytes")));
    }
    Ok(Value::Text(parts.collect::<String>().into()))
}

fn length(text: &str) -> i64 {
    text.chars().count() as i64
}

/// `text` from the character at `start`, which may be its length.
fn from(text: &str, start: i64) -> Option<&str> {
    let mut offsets = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
    Some(&text[offsets.nth(usize::try_from(start).ok()?)?..])
}
