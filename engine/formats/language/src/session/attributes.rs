//! Attributes as outputs, and in `options`. Search tells solutions apart by variables alone, so for the time of one
//! question a variable stands in for each attribute.

use tenon_network::{AnyVar, Language, MAX_INT, MIN_INT, Network, Result, Solution, Var};

use crate::eval::Variable;
use crate::value::{Value, Which};

/// What shows one value of a solution.
#[derive(Clone, Copy)]
pub(super) struct Output {
    var: AnyVar,
    /// For an attribute, whether it has a value.
    exists: Option<Var<bool>>,
    /// It is the key of an object.
    is_key: bool,
}

impl From<AnyVar> for Output {
    fn from(var: AnyVar) -> Self {
        Self { var, exists: None, is_key: false }
    }
}

impl Output {
    /// Adds variables that follow `attribute`, which is no object. They rule out no solution, and repeat none.
    pub fn following(network: &mut Network, attribute: &Value, is_key: bool) -> Result<Self> {
        let variable = variable_like(network, attribute)?;
        let (exists, is_equal, is_blank) = match (&variable, attribute) {
            (Variable::Int(var), Value::IntTerm(term)) => (term.eq(term), var.eq(term), var.eq(0)),
            (Variable::Real(var), Value::RealTerm(term)) => (term.is_in(..), var.eq(term), var.eq(0.0)),
            (Variable::String(var), Value::StringTerm(term)) => (term.eq(term), var.eq(term), var.eq("")),
            _ => return Ok(stand_in(network, attribute)?.any().into()),
        };
        let flag = network.bool("")?;
        network.post(tenon_network::Expr::from(flag).to_int().eq(exists.to_int()))?;
        network.post(!flag | is_equal)?;
        network.post(flag | is_blank)?;
        Ok(Self { var: variable.any(), exists: Some(flag), is_key })
    }

    pub fn variables(&self) -> impl Iterator<Item = AnyVar> + use<> {
        [self.var].into_iter().chain(self.exists.map(AnyVar::from))
    }

    /// `None` for an attribute that has no value.
    pub fn value(&self, solution: &Solution) -> Option<tenon_network::Value> {
        let read = |var: AnyVar| solution.value(var).expect("the outputs are in the network");
        let exists = self.exists.is_none_or(|flag| read(flag.into()) == true.into());
        let value = exists.then(|| read(self.var))?;
        Some(if self.is_key { tenon_network::Value::Symbol(value.to_string()) } else { value })
    }
}

/// Adds a variable that is equal to `attribute`, which then must have a value.
pub(super) fn stand_in(network: &mut Network, attribute: &Value) -> Result<Variable> {
    let variable = variable_like(network, attribute)?;
    network.post(match (&variable, attribute) {
        (Variable::Int(var), Value::IntTerm(term)) => var.eq(term),
        (Variable::Real(var), Value::RealTerm(term)) => var.eq(term),
        (Variable::String(var), Value::StringTerm(term)) => var.eq(term),
        (Variable::Bool(var), Value::BoolTerm(term)) => var.to_int().eq(term.to_int()),
        (Variable::Object(var, _), Value::Object(object)) if let Which::One(term) = &object.which => term.eq(*var),
        _ => unreachable!("the attribute of a variable is a term of the network"),
    })?;
    Ok(variable)
}

fn variable_like(network: &mut Network, attribute: &Value) -> Result<Variable> {
    match attribute {
        Value::IntTerm(_) => network.int("", MIN_INT..=MAX_INT).map(Variable::Int),
        Value::RealTerm(_) => network.real("", ..).map(Variable::Real),
        Value::StringTerm(_) => network.string("", Language::all()).map(Variable::String),
        Value::Object(object) => Variable::object(network, "", &object.kind),
        _ => network.bool("").map(Variable::Bool),
    }
}
