//! The constraints of the library, by name.

use tenon_constraints::{Argument as Shape, Arguments, Definition, Kind, Rows};
use tenon_domains::IntSet;

use crate::expr::{Op, Term, terms};
use crate::value::check_range;
use crate::{Error, Expr, Result};

/// An argument for [`constraint`] or [`Network::call`](crate::Network::call).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Argument {
    /// An integer expression or constant.
    Int(Expr<i64>),
    /// A Boolean expression or constant.
    Bool(Expr<bool>),
    /// An array of integer expressions or constants.
    Ints(Vec<Expr<i64>>),
    /// An array of Boolean expressions or constants.
    Bools(Vec<Expr<bool>>),
    /// An array of integer constants. A table is given row after row.
    Constants(Vec<i64>),
    /// A constant set of integers.
    Set(IntSet),
    /// A real, for a plugin's function.
    Real(Expr<f64>),
    /// A string, for a plugin's function.
    String(Expr<String>),
    /// An object, for a plugin's function.
    Object(Expr<crate::Object>),
}

impl Argument {
    /// An array of anything that converts into integer expressions.
    pub fn ints(xs: impl IntoIterator<Item: Into<Expr<i64>>>) -> Self {
        Self::Ints(xs.into_iter().map(Into::into).collect())
    }

    /// An array of anything that converts into Boolean expressions.
    pub fn bools(xs: impl IntoIterator<Item: Into<Expr<bool>>>) -> Self {
        Self::Bools(xs.into_iter().map(Into::into).collect())
    }

    fn into_constants(self) -> Option<Vec<i64>> {
        match self {
            Self::Constants(values) => Some(values),
            Self::Ints(xs) => xs.iter().map(constant).collect(),
            _ => None,
        }
    }
}

fn constant(x: &Expr<i64>) -> Option<i64> {
    if let Term::Constant(value) = x.term { Some(value) } else { None }
}

/// The library's constraint called `name`, on these arguments.
///
/// ```
/// # use tenon_network::*;
/// let mut net = Network::new();
/// let seats = [net.int("ann", 1..=3)?, net.int("bo", 1..=3)?, net.int("cy", 1..=3)?];
/// net.post(constraint("all_different", [Argument::ints(seats)])?)?;
/// assert_eq!(net.count(&Options::new())?.count(), 6);
/// # Ok::<(), Error>(())
/// ```
pub fn constraint(name: &str, arguments: impl IntoIterator<Item = Argument>) -> Result<Expr<bool>> {
    let definition =
        Definition::named(name).ok_or_else(|| Error::Invalid(format!("there is no constraint `{name}`")))?;
    let arguments: Vec<Argument> = arguments.into_iter().collect();
    let invalid = |cause: String| Error::Invalid(format!("`{name}`: {cause}"));
    if arguments.len() != definition.parameters.len() {
        let names: Vec<&str> = definition.parameters.iter().map(|parameter| parameter.name).collect();
        return Err(invalid(format!(
            "it takes {} arguments ({}), not {}",
            names.len(),
            names.join(", "),
            arguments.len()
        )));
    }
    let (mut shape, mut variables) = (Arguments(Vec::new()), Vec::new());
    for (parameter, argument) in definition.parameters.iter().zip(arguments) {
        let width = variables.len();
        let place = fit(parameter.kind, argument, &mut variables)
            .ok_or_else(|| invalid(format!("`{}` must be {}", parameter.name, describe(parameter.kind, width))))?;
        match &place {
            Shape::Constant(value) => check_range(*value)?,
            Shape::Constants(values) => values.iter().copied().try_for_each(check_range)?,
            _ => {}
        }
        shape.0.push(place);
    }
    definition.check(&shape).map_err(invalid)?;
    Ok(Expr::apply(Op::Library(definition, Box::new(shape)), variables))
}

/// The shape of `argument` as a parameter of this kind, if it suits. Its expressions are added to `variables`.
fn fit(kind: Kind, argument: Argument, variables: &mut Vec<Term>) -> Option<Shape<()>> {
    let before = variables.len();
    match (kind, argument) {
        (Kind::Int, Argument::Int(x)) => variables.push(x.term),
        (Kind::Bool, Argument::Bool(x)) => variables.push(x.term),
        (Kind::Ints, Argument::Ints(xs)) => variables.extend(terms::<i64>(xs)),
        (Kind::Ints, Argument::Constants(values)) => variables.extend(terms::<i64>(values)),
        (Kind::Bools, Argument::Bools(xs)) => variables.extend(terms::<bool>(xs)),
        (Kind::Constant, Argument::Int(x)) => return constant(&x).map(Shape::Constant),
        (Kind::Set, Argument::Set(set)) => return Some(Shape::Set(set)),
        (Kind::Constants, array) => return Some(Shape::Constants(array.into_constants()?.into())),
        (Kind::Rows, array) => {
            let cells = array.into_constants().filter(|cells| cells.len().is_multiple_of(before))?;
            return Some(Shape::Rows(Rows::new(before, cells)));
        }
        _ => return None,
    }
    Some(if matches!(kind, Kind::Int | Kind::Bool) {
        Shape::One(())
    } else {
        Shape::Many(vec![(); variables.len() - before])
    })
}

fn describe(kind: Kind, width: usize) -> String {
    let text = match kind {
        Kind::Int => "an integer",
        Kind::Bool => "a Boolean",
        Kind::Ints => "an array of integers",
        Kind::Bools => "an array of Booleans",
        Kind::Constant => "a constant integer",
        Kind::Constants => "an array of constant integers",
        Kind::Set => "a constant set of integers",
        Kind::Rows => return format!("rows of {width} constant integers"),
    };
    text.into()
}

/// `xs` is one of the rows of `cells`, which come one row after another.
pub fn table(xs: impl IntoIterator<Item: Into<Expr<i64>>>, cells: impl Into<Vec<i64>>) -> Result<Expr<bool>> {
    constraint("table", [Argument::ints(xs), Argument::Constants(cells.into())])
}

/// `xs` is none of the rows of `cells`, which come one row after another.
pub fn forbidden(xs: impl IntoIterator<Item: Into<Expr<i64>>>, cells: impl Into<Vec<i64>>) -> Result<Expr<bool>> {
    constraint("forbidden", [Argument::ints(xs), Argument::Constants(cells.into())])
}
