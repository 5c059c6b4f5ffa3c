//! Several problems as one.
//!
//! Tags cannot simply be merged: two operands may use one name for different things, and sources of different operands
//! could be chosen together. So each operand is first spelled out as explicit alternatives (`operand`, `form`). Those
//! are combined (`combine`), mended where terms would now compare by another rule (`unfold`), and given fresh tags
//! (`output`).

mod combine;
mod context;
mod domain;
mod form;
mod operand;
mod output;
mod unfold;

use tenon_limits::Limit;
use tenon_text::Diagnostic;

use self::context::{Context, TooLarge};
use self::form::Form;
use crate::Problem;

/// A way to combine problems. Variables of the same name are the same variable.
#[derive(Clone, Copy, Debug)]
pub struct Fusion {
    is_conjunction: bool,
    size_limit: u64,
}

impl Fusion {
    /// The solutions are those that satisfy every operand. Where one leaves a variable unused, the others decide.
    pub fn and() -> Self {
        Self { is_conjunction: true, size_limit: Limit::Listing.get() }
    }

    /// The solutions are those that satisfy some operand, with `*` for the variables that it lacks.
    pub fn or() -> Self {
        Self { is_conjunction: false, ..Self::and() }
    }

    /// Allows this many values, ranges and relations, in the result and at each step towards it. The default is
    /// [`Limit::Listing`].
    #[must_use]
    pub fn size_limit(self, size_limit: u64) -> Self {
        Self { size_limit, ..self }
    }

    /// Fuses `operands`, which must have been read with one ontology.
    ///
    /// # Errors
    /// If there are none, if two give a variable different types or numbers of slots, or past the size limit.
    pub fn fuse<'a>(self, operands: impl IntoIterator<Item = &'a Problem>) -> Result<Problem, Diagnostic> {
        let operands: Vec<&Problem> = operands.into_iter().collect();
        let Some(first) = operands.first() else { return Err(Diagnostic::new("fusion", "there is nothing to fuse")) };
        let word = if self.is_conjunction { "and" } else { "or" };
        let file = operands.iter().map(|operand| &*operand.file).collect::<Vec<_>>().join(&format!(" {word} "));
        let references: Option<Vec<&str>> = operands.iter().map(|operand| operand.reference.as_deref()).collect();
        let reference = references.map(|references| references.join(&format!("-{word}-")));

        let mut context = Context::new(&operands, self.size_limit)?;
        let form = self.form(&operands, &mut context).map_err(|TooLarge| {
            let cause =
                format!("the fusion is too large for the size limit of {} values and relations", self.size_limit);
            Diagnostic::new(&file, cause).with_mend(Limit::Listing.advice())
        })?;
        output::problem(&form, &context, &file, reference.as_deref(), &first.ontology)
    }

    fn form(self, operands: &[&Problem], context: &mut Context) -> Result<Form, TooLarge> {
        let forms = operands.iter().map(|operand| operand::form(operand, context)).collect::<Result<Vec<_>, _>>()?;
        let fused = if self.is_conjunction {
            forms.into_iter().try_fold(Form::default(), |all, next| combine::both(all, next, context))?
        } else {
            let names = operands.iter().map(|operand| operand.reference.as_deref().unwrap_or(output::UNNAMED));
            let names: Vec<_> = names.map(|name| context.terms.intern(name)).collect();
            combine::any(forms.into_iter().zip(names), context)?
        };
        let fused = unfold::keep_rules(fused, context)?;
        context.fits(fused.size())?;
        Ok(fused)
    }
}
