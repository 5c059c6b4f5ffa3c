//! Questions about algebraic variables.

use tenon_network::{Algebraic, AlgebraicBool, AnyVar, Basis, Consistency, Expr, Network, Options, Value};

use super::{Domain, Session};
use crate::fault::{Faults, Located, Result, fault};
use crate::syntax::Node;
use crate::value;

pub(super) fn is_algebraic(network: &Network, var: AnyVar) -> bool {
    network.typed::<Algebraic>(var).is_ok() || network.typed::<AlgebraicBool>(var).is_ok()
}

/// The basis after propagation. Fails if a limit came first.
pub(super) fn basis(network: &mut Network, options: &Options, at: usize) -> Result<Basis> {
    let basis = network.basis(options).at(at)?;
    match (basis.consistency(), basis.cause()) {
        (Consistency::Unknown, Some(cause)) => Err(fault(at, format!("the basis is unknown: {cause}"))),
        (Consistency::Unknown, None) => {
            Err(fault(at, "the basis was stopped before it was finished").mend("allow more with `set time_limit`"))
        }
        _ => Ok(basis),
    }
}

pub(super) fn domain(basis: &Basis, var: AnyVar) -> Domain {
    match basis.value(var) {
        Some(Value::Equations(equations)) => Domain::Equations(equations),
        unique => Domain::Values(unique.into_iter().collect()),
    }
}

impl Session {
    /// Whether the network has an algebraic variable, of either kind.
    pub fn has_algebra(&self) -> bool {
        self.network.variables().into_iter().any(|var| is_algebraic(&self.network, var))
    }

    /// A condition that can fail exactly where `node` can. An equation has no negation, so one is stated as the failure
    /// of another. That may add a variable, which the caller takes back.
    pub(super) fn refutable(&mut self, node: &Node) -> Result<Expr<bool>, Faults> {
        self.evaluator().resolve([node], None)?;
        if let Some(difference) = self.evaluator().difference(node)? {
            // Rabinowitsch's trick: what is not zero has an inverse.
            let inverse = self.network.algebraic(&tenon_network::hidden_name("inverse")).at(node.at)?;
            return Ok(!(difference * inverse).eq(1));
        }
        Ok(match self.evaluator().logical(node)? {
            value::Value::Formula(formula) => !formula.negated().equations(),
            condition => condition.bool_term(node.at)?,
        })
    }
}
