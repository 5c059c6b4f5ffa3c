//! From the items of a file, in either syntax, to a [`Model`].

use std::rc::Rc;

use tenon_limits::Limit;
use tenon_network::{Expr, IntSet, MAX_INT, MIN_INT, Network};
use tenon_text::{Position, quoted};

use crate::annotations::{Annotation, Search, Warnings};
use crate::builtins::{self, Builtins, Call, Predicate, Strength};
use crate::fault::{At, Fault, Result};
use crate::literal;
use crate::model::{Model, Size};
use crate::names::Names;
use crate::origins::Origins;
use crate::output::Output;
use crate::universes::{Waiting, is_unbounded};
use crate::value::{Set, Value};

/// The type of a scalar, with the values or the elements that it allows.
pub(crate) enum Type {
    Bool,
    Int(Option<IntSet>),
    Set(Option<IntSet>),
    /// The first and the last literal of each range.
    Float(Option<Vec<(f64, f64)>>),
    FloatSet,
}

impl Type {
    /// Turns the integers that are given for floats into floats.
    pub fn coerce(&self, value: Value) -> Value {
        match (self, value) {
            (Self::Float(_), Value::Int(value)) => Value::Float(value as f64),
            (Self::Float(_), Value::Array(all)) => {
                Value::Array(all.iter().map(|one| self.coerce(one.clone())).collect())
            }
            (_, value) => value,
        }
    }
}

pub(crate) enum Goal {
    Satisfy,
    Minimize(Value),
    Maximize(Value),
}

/// Gives a network its objective.
type Aim<T> = fn(&mut Network, Expr<T>) -> tenon_network::Result<()>;

#[derive(Default)]
pub(crate) struct Builder {
    network: Network,
    names: Names,
    builtins: Builtins,
    outputs: Vec<Output>,
    size: Size,
    /// The sets that were declared without a universe.
    unbounded: Vec<(Value, Position)>,
    waiting: Vec<Waiting>,
    origins: Option<Origins>,
    pub warnings: Warnings,
}

impl Builder {
    pub fn keeping_origins() -> Self {
        Self { origins: Some(Origins::default()), ..Self::default() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.get(name).is_some()
    }

    pub fn lookup(&self, name: &str, at: Position) -> Result<&Value> {
        self.names.get(name).ok_or_else(|| {
            let fault = Fault::diagnostic(at, format!("{} is not declared", quoted(name)));
            fault.suggesting(name, self.names.spelled()).into()
        })
    }

    pub fn define(&mut self, name: &str, value: Value, at: Position) -> Result<()> {
        self.origins.iter_mut().for_each(|origins| origins.declare(name, &value));
        match self.names.insert(name, value) {
            true => Ok(()),
            false => Err(Fault::new(at, format!("{} is declared twice", quoted(name)))),
        }
    }

    pub fn variable(&mut self, kind: &Type, at: Position) -> Result<Value> {
        Ok(match kind {
            Type::Bool => {
                self.size.booleans += 1;
                Value::BoolVar(self.network.bool("").at(at)?)
            }
            Type::Int(domain) => {
                self.size.integers += 1;
                let domain = domain.clone().unwrap_or_else(|| (MIN_INT..=MAX_INT).into());
                Value::IntVar(self.network.int("", domain).at(at)?)
            }
            Type::Float(domain) => {
                self.size.floats += 1;
                match domain.as_deref().unwrap_or(&[(f64::NEG_INFINITY, f64::INFINITY)]) {
                    // As a variable, a rounded literal would have many values.
                    &[(first, last)] if first == last && first.is_finite() => Value::Float(first),
                    ranges => Value::FloatVar(self.network.real("", literal::domain(ranges).at(at)?).at(at)?),
                }
            }
            Type::FloatSet => return Err(Fault::new(at, "a set of floats cannot be a variable")),
            Type::Set(universe) => {
                self.size.sets += 1;
                let set = Value::Set(Rc::default());
                match universe {
                    Some(universe) => self.give_universe(&set, universe, at)?,
                    None => self.unbounded.push((set.clone(), at)),
                }
                set
            }
        })
    }

    fn give_universe(&mut self, set: &Value, universe: &IntSet, at: Position) -> Result<()> {
        let Value::Set(place) = set else { return Err(Fault::new(at, "expected a set, and found an array")) };
        (Limit::ArraySize.check(universe.len(), "the universe of a set variable has"))
            .map_err(|error| Fault::new(at, error))?;
        let members = universe.iter().map(|element| Ok((element, self.network.bool("").at(at)?)));
        let members = members.collect::<Result<_>>()?;
        place.get_or_init(|| Set::Variable(members));
        Ok(())
    }

    /// An array of new variables.
    pub fn variables(&mut self, kind: &Type, length: u64, at: Position) -> Result<Value> {
        let each = if let Type::Set(Some(universe)) = kind { universe.len().max(1) } else { 1 };
        (Limit::ArraySize.check(length.saturating_mul(each), "an array without a value has"))
            .map_err(|error| Fault::new(at, error))?;
        Ok(Value::Array((0..length).map(|_| self.variable(kind, at)).collect::<Result<_>>()?))
    }

    /// Checks that the scalar `value` is of this type, and confines it to the type's domain.
    pub fn restrict(&mut self, value: &Value, kind: &Type, at: Position) -> Result<()> {
        match (kind, value) {
            (Type::Bool, Value::Bool(_) | Value::BoolVar(_))
            | (Type::Int(None), Value::Int(_) | Value::IntVar(_))
            | (Type::Float(None), Value::FloatVar(_))
            | (Type::Set(None), Value::Set(_)) => Ok(()),
            (Type::FloatSet, _) if value.float_set().is_some() => Ok(()),
            (Type::Float(domain), &Value::Float(value)) => {
                let value = Expr::<f64>::from(literal::meaning(value).at(at)?);
                let Some(ranges) = domain else { return Ok(()) };
                self.require(value.is_in(literal::domain(ranges).at(at)?), at)
            }
            (Type::Float(Some(ranges)), &Value::FloatVar(var)) => {
                self.network.narrow(var, literal::domain(ranges).at(at)?).at(at)
            }
            (Type::Int(Some(domain)), &Value::Int(value)) if domain.contains(value) => Ok(()),
            (Type::Int(Some(_)), Value::Int(_)) => self.require(false.into(), at),
            (Type::Int(Some(domain)), &Value::IntVar(var)) => self.network.narrow(var, domain.clone()).at(at),
            (Type::Set(Some(universe)), Value::Set(set)) => match set.get() {
                Some(set) => self.require(builtins::subset(set, &Set::Constant(universe.clone())), at),
                None => self.give_universe(value, universe, at),
            },
            _ => {
                let expected = match kind {
                    Type::Bool => "a Boolean",
                    Type::Int(_) => "an integer",
                    Type::Set(_) => "a set",
                    Type::Float(_) => "a float",
                    Type::FloatSet => "a set of floats",
                };
                Err(Fault::new(at, format!("expected {expected}, as declared, and found {}", value.describe())))
            }
        }
    }

    /// Posts what a declaration says of its value.
    fn require(&mut self, condition: Expr<bool>, at: Position) -> Result<()> {
        let constraint = self.network.post(condition).at(at)?;
        self.origins.iter_mut().for_each(|origins| origins.state(constraint, at, None));
        Ok(())
    }

    /// Shows `value` in each solution. An array without index sets counts from 1.
    pub fn output(&mut self, name: &str, value: Value, index_sets: Option<&Annotation>, at: Position) -> Result<()> {
        let length = value.scalars().len();
        for scalar in value.scalars() {
            if let Value::FloatSet(_) = scalar {
                return Err(Fault::new(at, "a set of floats cannot be an output"));
            }
            scalar.float().transpose().at(at)?;
        }
        let index_sets = match (&value, index_sets) {
            (Value::Array(_), Some(annotation)) => annotation.index_sets(length, self)?,
            (Value::Array(_), None) => vec![(1, length as i64)],
            (_, Some(annotation)) => return Err(Fault::new(annotation.at, format!("{} is no array", quoted(name)))),
            (_, None) => Vec::new(),
        };
        self.outputs.push(Output { name: name.into(), index_sets, value });
        Ok(())
    }

    pub fn predicate(&self, name: &str, at: Position) -> Result<Predicate> {
        self.builtins.find(name, at)
    }

    pub fn constrain(
        &mut self,
        predicate: Predicate,
        arguments: &[(Value, Position)],
        strength: Strength,
        at: Position,
    ) -> Result<()> {
        self.size.constraints += 1;
        if !self.unbounded.is_empty() && arguments.iter().any(|argument| is_unbounded(&argument.0)) {
            return self.post_or_keep(Waiting { predicate, arguments: arguments.into(), strength, at });
        }
        self.post(predicate, arguments, strength, at)
    }

    fn post_or_keep(&mut self, constraint: Waiting) -> Result<()> {
        let Waiting { predicate, ref arguments, strength, at } = constraint;
        if let Some((set, universe)) = constraint.bound() {
            self.give_universe(set, &universe, at)?;
        }
        if arguments.iter().any(|argument| is_unbounded(&argument.0)) {
            self.waiting.push(constraint);
            return Ok(());
        }
        self.post(predicate, arguments, strength, at)
    }

    fn post(
        &mut self,
        predicate: Predicate,
        arguments: &[(Value, Position)],
        strength: Strength,
        at: Position,
    ) -> Result<()> {
        let posted = Call { network: &mut self.network, predicate, arguments, strength, at }.post()?;
        if let (Some(origins), Some(constraint)) = (&mut self.origins, posted) {
            origins.state(constraint, at, Some(predicate));
        }
        Ok(())
    }

    /// Goes back and forth through the waiting constraints, for as long as they give sets a universe.
    fn post_waiting(&mut self) -> Result<()> {
        loop {
            let before = self.unbounded.len();
            std::mem::take(&mut self.waiting).into_iter().rev().try_for_each(|waiting| self.post_or_keep(waiting))?;
            self.unbounded.retain(|(set, _)| is_unbounded(set));
            match self.unbounded.first() {
                None if self.waiting.is_empty() => return Ok(()),
                Some(&(_, at)) if self.unbounded.len() == before => {
                    let fault = Fault::diagnostic(at, "this set needs a universe, and no constraint gives it one");
                    return Err(fault.with_mend("declare it as in `var set of 1..9`").into());
                }
                _ => {}
            }
        }
    }

    fn optimise(&mut self, objective: &Value, integer: Aim<i64>, float: Aim<f64>, at: Position) -> Result<()> {
        match (objective.int().or_else(|| objective.bit()), objective.float()) {
            (Some(objective), _) => integer(&mut self.network, objective).at(at),
            (_, Some(objective)) => float(&mut self.network, objective.at(at)?).at(at),
            _ => Err(Fault::new(at, format!("the objective must be a number, not {}", objective.describe()))),
        }
    }

    pub fn finish(mut self, goal: Goal, annotations: &[Annotation], at: Position) -> Result<Model> {
        self.post_waiting()?;
        match &goal {
            Goal::Satisfy => {}
            Goal::Minimize(objective) => self.optimise(objective, Network::minimize, Network::minimize_real, at)?,
            Goal::Maximize(objective) => self.optimise(objective, Network::maximize, Network::maximize_real, at)?,
        }
        let search = Search::read(annotations, &mut self)?;
        Ok(Model {
            network: self.network,
            outputs: self.outputs,
            search,
            optimises: !matches!(goal, Goal::Satisfy),
            size: self.size,
            origins: self.origins.unwrap_or_default(),
            warnings: self.warnings.into(),
        })
    }
}
