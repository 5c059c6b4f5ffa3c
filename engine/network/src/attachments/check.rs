//! Evaluating calls on a complete assignment.

use smallvec::SmallVec;

use super::Call;
use super::declaration::{Datum, Kind};
use crate::check::{Evaluator, narrow};
use crate::expr::{Op, Term};
use crate::{Result, Value};

impl Evaluator<'_> {
    /// The value of a call, if it has one.
    pub(crate) fn call(&mut self, call: &Call, arguments: &[Term]) -> Result<Option<Datum>> {
        let mut values: SmallVec<[Datum; 4]> = SmallVec::new();
        for (term, (_, kind)) in arguments.iter().zip(&call.relation().variables) {
            let value = match kind {
                Kind::Bool => self.value(term)?.map(|value| Datum::Bool(value != 0)),
                Kind::Int => self.value(term)?.map(narrow).transpose()?.map(Datum::Int),
                Kind::Real => self.nearest_double(term)?.map(Datum::Real),
                Kind::Text => self.text(term)?.map(|text| Datum::Text((*text).into())),
                Kind::Object(_) => self.object(term)?,
            };
            let Some(value) = value else { return Ok(None) };
            values.push(value);
        }
        call.plugin.opened().checked_value(call.index, &values)
    }

    pub(crate) fn object(&mut self, term: &Term) -> Result<Option<Datum>> {
        match term {
            &Term::Variable(index, _) if let Value::Object(object) = self.extra(index) => {
                Ok(Some(Datum::Object(object.clone())))
            }
            Term::Node(node) if let Op::Call(call) = &node.op => {
                if let Some(known) = term.shared().and_then(|identity| self.shared_objects.get(&identity)) {
                    return Ok(known.clone());
                }
                let object = self.call(call, &node.arguments)?;
                self.shared_objects.extend(term.shared().map(|identity| (identity, object.clone())));
                Ok(object)
            }
            _ => unreachable!("expressions are typed"),
        }
    }
}
