//! What a computation may spend, and why it gave up.

use num_bigint::BigInt;
use tenon_limits::Limit;

/// Why a computation has no answer. A number is the limit that was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unknown {
    /// Too many terms are needed at once.
    #[error("the polynomials need more than {0} terms ({advice})", advice = Limit::BasisTerms.advice())]
    Terms(usize),
    /// A monomial's total degree is too high.
    #[error("the polynomials need a degree above {0} ({advice})", advice = Limit::BasisDegree.advice())]
    Degree(u32),
    /// A numerator or a denominator is too long.
    #[error("the polynomials need coefficients of more than {0} bits ({advice})", advice = Limit::BasisBits.advice())]
    Bits(u64),
    /// The function given to [`Budget::interrupted_by`] asked it to stop.
    #[error("the computation with polynomials was interrupted")]
    Interrupted,
}

/// Limits on the sizes that a computation reaches on its way. The default is 250,000 terms, degree 1,000 and
/// coefficients of 32,768 bits.
///
/// Terms are counted in each polynomial, and over all the polynomials and critical pairs that a basis needs at once.
pub struct Budget<'a> {
    max_terms: usize,
    max_degree: u32,
    max_bits: u64,
    interrupt: Option<&'a mut dyn FnMut() -> bool>,
    work_until_poll: u64,
}

/// The sum of three degrees up to this one fits in a `u32`.
const HIGHEST_DEGREE: u32 = 1 << 30;

/// A unit of work is about one operation on one word of a coefficient.
const WORK_BETWEEN_POLLS: u64 = 1024;

impl Default for Budget<'_> {
    fn default() -> Self {
        Self::new(250_000, 1_000, 32_768)
    }
}

impl<'a> Budget<'a> {
    /// A budget of so many terms, so high a degree (at most 2³⁰), and so many bits in a coefficient.
    pub fn new(max_terms: usize, max_degree: u32, max_bits: u64) -> Self {
        Self { max_terms, max_degree: max_degree.min(HIGHEST_DEGREE), max_bits, interrupt: None, work_until_poll: 0 }
    }

    /// Calls `interrupt` at the first step of work and at least every thousand terms after it. `true` stops the work.
    #[must_use]
    pub fn interrupted_by(self, interrupt: &'a mut dyn FnMut() -> bool) -> Self {
        Self { interrupt: Some(interrupt), work_until_poll: 0, ..self }
    }

    /// Runs `attempt` with at most so many terms and bits.
    pub(super) fn tightened<T>(&mut self, terms: usize, bits: u64, attempt: impl FnOnce(&mut Self) -> T) -> T {
        let limits = (self.max_terms, self.max_bits);
        (self.max_terms, self.max_bits) = (terms.min(limits.0), bits.min(limits.1));
        let result = attempt(self);
        (self.max_terms, self.max_bits) = limits;
        result
    }

    pub(super) fn work(&mut self, units: u64) -> Result<(), Unknown> {
        self.work_until_poll = self.work_until_poll.saturating_sub(units);
        if self.work_until_poll == 0 {
            if self.interrupt.as_mut().is_some_and(|stop| stop()) {
                return Err(Unknown::Interrupted);
            }
            self.work_until_poll = WORK_BETWEEN_POLLS;
        }
        Ok(())
    }

    pub(super) fn admit_terms(&self, terms: usize) -> Result<(), Unknown> {
        if terms > self.max_terms { Err(Unknown::Terms(self.max_terms)) } else { Ok(()) }
    }

    pub(super) fn admit_degree(&self, degree: u32) -> Result<(), Unknown> {
        if degree > self.max_degree { Err(Unknown::Degree(self.max_degree)) } else { Ok(()) }
    }

    /// Checks the length of a coefficient, and pays for having computed it.
    pub(super) fn admit_coefficient(&mut self, coefficient: &BigInt) -> Result<(), Unknown> {
        let bits = coefficient.bits();
        if bits > self.max_bits { Err(Unknown::Bits(self.max_bits)) } else { self.work(1 + bits / 64) }
    }
}
