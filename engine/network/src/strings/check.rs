//! Evaluating string expressions on a complete assignment.

use std::rc::Rc;

use super::TextOp;
use crate::attachments::declaration::Datum;
use crate::check::Evaluator;
use crate::expr::{Op, Term};
use crate::{Error, Result, Value};

/// Shared parts can make a string exponentially long. It is refused at this many bytes.
const MAX_BYTES: usize = 1 << 28;

impl Evaluator<'_> {
    /// The value of an operator that gives an integer or a truth value, unless it is undefined.
    pub(crate) fn of_strings(&mut self, op: &TextOp, arguments: &[Term]) -> Result<Option<i128>> {
        let Some(texts) = self.texts(arguments)? else { return Ok(op.is_boolean().then_some(0)) };
        Ok(Some(match op {
            TextOp::Length => texts[0].chars().count() as i128,
            TextOp::Matches(language) => language.contains(&texts[0])?.into(),
            &TextOp::Equal(wanted) => ((texts[0] == texts[1]) == wanted).into(),
            TextOp::Prefix => texts[0].starts_with(&*texts[1]).into(),
            TextOp::Suffix => texts[0].ends_with(&*texts[1]).into(),
            TextOp::Contains => texts[0].contains(&*texts[1]).into(),
            _ => unreachable!("only another string operator takes a string"),
        }))
    }

    fn texts(&mut self, terms: &[Term]) -> Result<Option<Vec<Rc<str>>>> {
        terms.iter().map(|term| self.text(term)).collect()
    }

    /// The value of a string expression, unless it is undefined.
    pub(crate) fn text(&mut self, term: &Term) -> Result<Option<Rc<str>>> {
        let node = match term {
            Term::Variable(index, _) if let Value::String(text) = self.extra(*index) => {
                return Ok(Some(text.as_str().into()));
            }
            Term::Node(node) => node,
            _ => unreachable!("expressions are typed"),
        };
        if let Some(known) = term.shared().and_then(|identity| self.shared_texts.get(&identity)) {
            return Ok(known.clone());
        }
        let text = match &node.op {
            Op::Text(op) => self.apply_to_text(op, &node.arguments)?,
            Op::Call(call) if let Some(Datum::Text(text)) = self.call(call, &node.arguments)? => Some((*text).into()),
            _ => None,
        };
        self.shared_texts.extend(term.shared().map(|identity| (identity, text.clone())));
        Ok(text)
    }

    fn apply_to_text(&mut self, op: &TextOp, arguments: &[Term]) -> Result<Option<Rc<str>>> {
        Ok(match op {
            TextOp::Literal(text) => Some((**text).into()),
            TextOp::Concat => match self.texts(arguments)? {
                Some(parts) if parts.iter().map(|part| part.len()).sum::<usize>() > MAX_BYTES => {
                    return Err(Error::Invalid(format!("a string would be longer than {MAX_BYTES} bytes")));
                }
                parts => parts.map(|parts| parts.concat().into()),
            },
            TextOp::Substring => {
                let parts = (self.text(&arguments[0])?, self.value(&arguments[1])?, self.value(&arguments[2])?);
                let (Some(text), Some(start), Some(count)) = parts else { return Ok(None) };
                let size = |value: i128| usize::try_from(value.max(0)).unwrap_or(usize::MAX);
                let count = if start < 0 { 0 } else { size(count) };
                Some(text.chars().skip(size(start)).take(count).collect::<String>().into())
            }
            &TextOp::Decimal(width) => self.value(&arguments[0])?.map(|value| format!("{value:0width$}").into()),
            TextOp::Element => self.chosen(arguments)?.map_or(Ok(None), |entry| self.text(entry))?,
            _ => unreachable!("it gives no string"),
        })
    }
}
