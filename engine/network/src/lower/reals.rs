//! Lowering real expressions.

use tenon_kernel::{Solver, View};

use super::Lowering;
use super::boolean::Plan;
use crate::RealSet;
use crate::expr::Term;
use crate::reals::RealOp;

impl Lowering<'_> {
    pub(super) fn real_view(&mut self, _op: &RealOp, _arguments: &[Term]) -> View {
        unimplemented!()
    }

    pub(super) fn real_plan<'t>(&mut self, _op: &RealOp, _arguments: &[Term]) -> Plan<'t> {
        unimplemented!()
    }
}

/// A new real variable.
pub(crate) fn declare(_solver: &mut Solver, _set: &RealSet) -> View {
    unimplemented!()
}

/// What the real `x` may still be.
pub(crate) fn report(_solver: &mut Solver, _x: View, _declared: &RealSet) -> RealSet {
    unimplemented!()
}
