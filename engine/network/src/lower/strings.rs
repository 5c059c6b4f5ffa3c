//! Lowering string expressions. A string is a view of its code.

use tenon_kernel::{Solver, View};

use super::Lowering;
use super::boolean::Plan;
use crate::Language;
use crate::expr::Term;
use crate::strings::TextOp;

impl Lowering<'_> {
    pub(super) fn string_view(&mut self, _op: &TextOp, _arguments: &[Term]) -> View {
        unimplemented!()
    }

    pub(super) fn string_plan<'t>(&mut self, _op: &TextOp, _arguments: &[Term]) -> Plan<'t> {
        unimplemented!()
    }
}

/// A new string variable.
pub(crate) fn declare(_solver: &mut Solver, _language: &Language) -> View {
    unimplemented!()
}

/// What the string `s` may still be.
pub(crate) fn report(_solver: &mut Solver, _s: View) -> Language {
    unimplemented!()
}

/// The views by which enumeration tells the values of the string `s` apart.
pub(crate) fn outputs(_solver: &mut Solver, _s: View) -> [View; 2] {
    unimplemented!()
}

/// What turns the codes of a solution into strings.
pub(crate) fn reader(_solver: &mut Solver) -> impl Fn(i64) -> Option<String> + use<> {
    |_| None
}
