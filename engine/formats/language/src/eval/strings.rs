//! Operators and functions on strings, and patterns.

use tenon_network::{Error, Expr};
use tenon_text::quoted;

use super::Evaluator;
use super::comparison::member;
use crate::fault::{Located, Result, fault};
use crate::syntax::{Form, Link, Node, Operator, offset_in_literal};
use crate::value::{Set, Sort, Value};

/// The widest that `to_string` pads to.
const MAX_WIDTH: i64 = 10_000;

impl<'a> Evaluator<'a> {
    /// A string, perhaps undefined.
    fn string(&mut self, node: &'a Node) -> Result<Value> {
        match self.value(node)? {
            text @ (Value::String(_) | Value::StringTerm(_) | Value::Undefined(_)) => Ok(text),
            number @ (Value::Int(_) | Value::IntTerm(_)) => {
                Err(number.mismatch(Sort::String, node.at).mend("`to_string(n)` writes it in decimal"))
            }
            other => Err(other.mismatch(Sort::String, node.at)),
        }
    }

    pub(super) fn concatenation(&mut self, first: &'a Node, links: &'a [Link]) -> Result<Value> {
        let mut parts = vec![self.string(first)?];
        for link in links {
            if link.operator != Operator::Concatenate {
                return Err(fault(link.at, "`++` joins strings, and does not mix with `+` and `-`"));
            }
            parts.push(self.string(&link.operand)?);
        }
        self.joined(parts, first.at)
    }

    /// `concat`: the entries of an array, one after another.
    pub(super) fn concatenated(&mut self, array: &'a Node) -> Result<Value> {
        let value = self.value(array)?;
        self.weigh(&value, array.at)?;
        self.joined(value.entries(), array.at)
    }

    fn joined(&mut self, parts: Vec<Value>, at: usize) -> Result<Value> {
        let (mut terms, mut constant) = (Vec::new(), String::new());
        for part in parts {
            match part {
                Value::Undefined(_) => return Ok(part),
                Value::String(text) => {
                    self.effort.step(text.len() as u64, at)?;
                    constant += &text;
                }
                other => {
                    terms.extend((!constant.is_empty()).then(|| std::mem::take(&mut constant).into()));
                    terms.push(other.string_term(at)?);
                }
            }
        }
        if terms.is_empty() {
            return Ok(Value::String(constant.into()));
        }
        terms.extend((!constant.is_empty()).then(|| constant.into()));
        Ok(Value::StringTerm(Expr::<String>::concat(terms)))
    }

    pub(super) fn matches(&mut self, text: &'a Node, pattern: &'a Node) -> Result<Value> {
        let subject = self.string(text)?;
        member(subject, &self.pattern(pattern)?, pattern.at)
    }

    /// The set that `node` is, or the strings that match it if it is a string.
    pub(super) fn pattern(&mut self, node: &'a Node) -> Result<Set> {
        let text = match self.value(node)? {
            Value::Set(set) if set.sort() == Sort::String || set.is_empty() => return Ok(set),
            Value::String(text) => text,
            Value::StringTerm(_) => {
                return Err(fault(node.at, "a pattern is a constant, but this depends on a variable")
                    .mend("the string comes first: `matches(s, pattern)`"));
            }
            other => return Err(other.mismatch("a pattern", node.at)),
        };
        if let Some(known) = self.effort.patterns.get(&text) {
            return Ok(known.clone());
        }
        self.effort.step(text.len() as u64, node.at)?;
        let set = match (Set::matching(&text), &node.form) {
            (Err(Error::Pattern { span, cause, .. }), Form::String(_, written)) => {
                return Err(fault(node.at + offset_in_literal(written, span.start), format!("bad pattern: {cause}")));
            }
            (Err(Error::Pattern { span, cause, .. }), _) => {
                let place = 1 + text[..text.floor_char_boundary(span.start)].chars().count();
                return Err(fault(node.at, format!("bad pattern {}, at character {place}: {cause}", quoted(&text))));
            }
            (set, _) => set.at(node.at)?,
        };
        self.effort.patterns.insert(text, set.clone());
        Ok(set)
    }

    /// `starts_with`, `ends_with` or `contains`.
    pub(super) fn has_part(&mut self, name: &str, whole: &'a Node, part: &'a Node, at: usize) -> Result<Value> {
        let (whole, part) = match (self.string(whole)?, self.string(part)?) {
            (Value::Undefined(_), _) | (_, Value::Undefined(_)) => return Ok(Value::Bool(false)),
            (Value::String(whole), Value::String(part)) => {
                return Ok(Value::Bool(match name {
                    "starts_with" => whole.starts_with(&*part),
                    "ends_with" => whole.ends_with(&*part),
                    _ => whole.contains(&*part),
                }));
            }
            (whole, part) => (whole.string_term(at)?, part.string_term(at)?),
        };
        Ok(Value::BoolTerm(match name {
            "starts_with" => whole.starts_with(part),
            "ends_with" => whole.ends_with(part),
            _ => whole.contains(part),
        }))
    }

    pub(super) fn substring(&mut self, text: &'a Node, start: &'a Node, count: &'a Node, at: usize) -> Result<Value> {
        Ok(match (self.string(text)?, self.integer(start)?, self.integer(count)?) {
            (undefined @ Value::Undefined(_), ..)
            | (_, undefined @ Value::Undefined(_), _)
            | (.., undefined @ Value::Undefined(_)) => undefined,
            (Value::String(text), Value::Int(start), Value::Int(count)) => {
                self.effort.step(text.len() as u64, at)?;
                let (skipped, count) =
                    (usize::try_from(start - 1).unwrap_or(usize::MAX), count.try_into().unwrap_or(0));
                Value::String(text.chars().skip(skipped).take(count).collect::<String>().into())
            }
            (text, start, count) => {
                let skipped = match start {
                    Value::Int(start) => (start.max(0) - 1).into(),
                    start => start.int_term(at)? + -1,
                };
                Value::StringTerm(text.string_term(at)?.substring(skipped, count.int_term(at)?))
            }
        })
    }

    /// `to_string`.
    pub(super) fn numeral(&mut self, number: &'a Node, width: Option<&'a Node>) -> Result<Value> {
        let value = self.integer(number)?;
        let width = match width {
            None => 0,
            Some(node) => match self.value(node)?.constant_int(node.at)? {
                width @ 0..=MAX_WIDTH => width as usize,
                width => return Err(fault(node.at, format!("a width is in 0..{MAX_WIDTH}, but this is {width}"))),
            },
        };
        self.effort.step(width as u64, number.at)?;
        Ok(match value {
            Value::Int(value) => Value::String(format!("{value:0width$}").into()),
            Value::IntTerm(term) => Value::StringTerm(term.to_padded_text(width)),
            undefined => undefined,
        })
    }
}
