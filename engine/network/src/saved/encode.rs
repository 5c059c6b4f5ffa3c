//! From the parts of a model to the entries of a file.

use rustc_hash::FxHashMap;
use tenon_constraints::linear::Relation;
use tenon_constraints::{Argument as Shape, Arguments, Definition, Kind};

use super::format::{Argument, Call, CallSort, Cell, Domain, Expression, Listed, Operation, SlotSort, Variable};
use super::sharing::{Survey, address};
use super::{algebra, reals};
use crate::algebra::AlgebraOp;
use crate::attachments::{self, declaration};
use crate::expr::{Arithmetic, Node, Op, Term};
use crate::model::{self, Model};
use crate::reals::RealOp;
use crate::slab::Key;
use crate::strings::TextOp;
use crate::value::Sort;
use crate::values::Values;
use crate::{Real, Symbol, Tuple, Type, Value, Window};

pub struct Encoder<'a> {
    pub survey: &'a Survey<'a>,
    /// Positions in the file, by the index of the variable.
    variables: Vec<usize>,
    /// Positions in `shared`, by the address of the node.
    shared: FxHashMap<usize, usize>,
}

impl<'a> Encoder<'a> {
    /// `variables` are all those of `model`, in the order of the file.
    pub fn new(model: &Model, variables: &[Key], survey: &'a Survey<'a>) -> Self {
        let mut positions = vec![0; model.variables.places()];
        variables.iter().zip(0..).for_each(|(key, position)| positions[key.index as usize] = position);
        Self { survey, variables: positions, shared: survey.shared().map(address).zip(0..).collect() }
    }

    pub fn condition(&self, term: &Term) -> Expression {
        if let Term::Constant(value) = term { Expression::Bool(*value != 0) } else { self.expression(term) }
    }

    pub fn expression(&self, term: &Term) -> Expression {
        match term {
            Term::Constant(value) => Expression::Int(*value),
            Term::Variable(index, _) => Operation::Variable(self.variables[*index as usize]).into(),
            Term::Node(node) => match self.shared.get(&address(node)) {
                Some(&position) => Operation::Shared(position).into(),
                None => self.operation(node).into(),
            },
        }
    }

    pub fn operation(&self, node: &Node) -> Operation {
        let terms = &node.arguments[..];
        let one = || self.expression(&terms[0]);
        let pair = || [one(), self.expression(&terms[1])];
        let all = || terms.iter().map(|term| self.expression(term));
        let conditions = || terms.iter().map(|term| self.condition(term)).collect();
        let element = || Operation::Element(one(), terms[1..].iter().map(|term| self.expression(term)).collect());
        match &node.op {
            Op::Symbol(symbol) => Operation::Symbol(symbol.to_string()),
            Op::Slot(index, _) => {
                let Term::Variable(variable, _) = terms[0] else { unreachable!("only a variable has slots") };
                Operation::Slot { variable: self.variables[variable as usize], index: *index }
            }
            Op::Add => Operation::Add(all().collect()),
            Op::Negate => Operation::Negate(one()),
            Op::Weighted(weights) => Operation::Weighted(weights.iter().copied().zip(all()).collect()),
            Op::Call(call) => Operation::Call(Box::new(self.call(call, terms))),
            Op::SameObject(true) => Operation::Eq(pair()),
            Op::SameObject(false) => Operation::Ne(pair()),
            Op::Arithmetic(function) => match function {
                Arithmetic::Product => Operation::Product(pair()),
                Arithmetic::Quotient => Operation::Quotient(pair()),
                Arithmetic::Remainder => Operation::Remainder(pair()),
                Arithmetic::Power => Operation::Power(pair()),
                Arithmetic::Magnitude => Operation::Magnitude(one()),
                Arithmetic::Minimum => Operation::Minimum(all().collect()),
                Arithmetic::Maximum => Operation::Maximum(all().collect()),
            },
            Op::Element => match self.survey.branch(node) {
                Some([test, then, otherwise]) => {
                    Operation::If([self.condition(test), self.expression(then), self.expression(otherwise)])
                }
                None => element(),
            },
            Op::Compare(relation) | Op::Real(RealOp::Compare(relation)) => match relation {
                Relation::Eq => Operation::Eq(pair()),
                Relation::Ne => Operation::Ne(pair()),
                Relation::Lt => Operation::Lt(pair()),
                Relation::Le => Operation::Le(pair()),
                Relation::Gt => Operation::Gt(pair()),
                Relation::Ge => Operation::Ge(pair()),
            },
            Op::Precedes(delay) => {
                Operation::Le([Operation::Add(vec![one(), Expression::Int(*delay)]).into(), self.expression(&terms[1])])
            }
            Op::Allen(relations, _) => {
                let [Term::Variable(a, _), Term::Variable(b, _)] = *terms else { unreachable!("events are variables") };
                Operation::Allen(self.variables[a as usize], relations.to_string(), self.variables[b as usize])
            }
            Op::In(set) => Operation::In(one(), set.ranges().into()),
            Op::Not => Operation::Not(self.condition(&terms[0])),
            Op::And => Operation::And(conditions()),
            Op::Or => Operation::Or(conditions()),
            Op::Library(definition, shape) => self.library(definition, shape, terms),
            Op::Real(RealOp::Constant(value)) => reals::text(value).map_or_else(
                || Operation::Enclosed([value.lower(), value.upper()].map(|end| format!("{end:?}"))),
                Operation::Real,
            ),
            Op::Real(RealOp::FromInt) => Operation::ToReal(one()),
            Op::Real(RealOp::Element) => element(),
            Op::Real(op) => Operation::Math(reals::name(op), all().collect()),
            Op::Text(op) => match op {
                TextOp::Literal(text) => Operation::Text((**text).into()),
                TextOp::Concat => Operation::Concat(all().collect()),
                TextOp::Substring => Operation::Substring([0, 1, 2].map(|at| self.expression(&terms[at]))),
                &TextOp::Decimal(width) => Operation::Decimal(one(), width),
                TextOp::Element => element(),
                TextOp::Length => Operation::Length(one()),
                TextOp::Matches(language) => Operation::Matches(one(), self.survey.languages.position(language)),
                TextOp::Equal(true) => Operation::Eq(pair()),
                TextOp::Equal(false) => Operation::Ne(pair()),
                TextOp::Prefix => Operation::Prefix(pair()),
                TextOp::Suffix => Operation::Suffix(pair()),
                TextOp::Contains => Operation::Contains(pair()),
            },
            Op::Algebra(AlgebraOp::Number(value)) => {
                Operation::Rational(reals::text(&Real::exact((**value).clone())).expect("it is exact"))
            }
            &Op::Algebra(AlgebraOp::Truth(value)) => Operation::Truth(value),
            Op::Algebra(op) if op.is_equation() => Operation::Eq(pair()),
            Op::Algebra(op) => Operation::Algebra(algebra::name(op), all().collect()),
            Op::Generic(op) => self.generic(**op, terms),
            Op::Prefer(_) => unreachable!("its constraint's entry has its strength"),
            Op::Procedure(_) => unreachable!("the survey refuses procedures"),
        }
    }

    fn library(&self, definition: &Definition, shape: &Arguments<()>, terms: &[Term]) -> Operation {
        let mut terms = terms.iter();
        let filled = shape.map(|()| terms.next().expect("the shape has a place for each argument"));
        let argument = |(argument, kind): (Shape<&Term>, Kind)| match argument {
            Shape::One(x) if kind == Kind::Bool => Argument::Bool(self.condition(x)),
            Shape::One(x) => Argument::Int(self.expression(x)),
            Shape::Many(xs) if kind == Kind::Bools => Argument::Bools(xs.iter().map(|x| self.condition(x)).collect()),
            Shape::Many(xs) => Argument::Ints(xs.iter().map(|x| self.expression(x)).collect()),
            Shape::Constant(value) => Argument::Int(Expression::Int(value)),
            Shape::Constants(values) => Argument::Constants(values.to_vec()),
            Shape::Set(set) => Argument::Set(set.ranges().into()),
            Shape::Rows(rows) => Argument::Constants(rows.iter().flatten().copied().collect()),
        };
        let kinds = definition.parameters.iter().map(|parameter| parameter.kind);
        let arguments = filled.0.into_iter().zip(kinds).map(argument).collect();
        Operation::Library { name: definition.name.into(), arguments }
    }

    fn call(&self, call: &attachments::Call, terms: &[Term]) -> Call {
        use declaration::Kind;
        let relation = call.relation();
        let argument = |(x, (_, kind)): (&Term, &(String, Kind))| match kind {
            Kind::Bool => Argument::Bool(self.condition(x)),
            Kind::Int => Argument::Int(self.expression(x)),
            Kind::Real => Argument::Real(self.expression(x)),
            Kind::Text => Argument::Text(self.expression(x)),
            Kind::Object(_) => Argument::Object(self.expression(x)),
        };
        Call {
            plugin: self.survey.plugins.label(&call.plugin),
            function: relation.name.clone(),
            arguments: terms.iter().zip(&relation.variables).map(argument).collect(),
            gives: match relation.value_kind() {
                Kind::Bool => CallSort::Bool,
                Kind::Int => CallSort::Int,
                Kind::Real => CallSort::Real,
                Kind::Text => CallSort::Text,
                Kind::Object(_) => CallSort::Object,
            },
        }
    }

    pub fn variable(&self, variable: &model::Variable, model: &Model) -> Variable {
        let (codes, interned) = (variable.domain.clone(), &model.interned);
        let domain = match &variable.sort {
            Sort::Bool => Domain::Bool(bool::set(codes, interned)),
            Sort::Int => Domain::Int(i64::set(codes, interned).ranges().into()),
            Sort::Event(window) => {
                let Window { earliest_start, latest_end, duration, step } = **window;
                Domain::Event { earliest_start, latest_end, duration, step }
            }
            Sort::Object => {
                let Values::Objects(of) = codes else { unreachable!("values suit their sort") };
                let kind = of.plugin.opened().declaration.types[of.kind].name.clone();
                Domain::Object { plugin: self.survey.plugins.label(&of.plugin), kind }
            }
            Sort::Algebraic => Domain::Algebraic,
            Sort::AlgebraicBool => Domain::AlgebraicBool,
            Sort::Real => Domain::Real(reals::encode_set(&f64::set(codes, interned))),
            Sort::Text => Domain::Text(self.survey.languages.position(&String::set(codes, interned))),
            Sort::Symbol => Domain::Symbol(Symbol::set(codes, interned)),
            Sort::Tuple(shape) => Domain::Tuple {
                slots: shape
                    .iter()
                    .map(|&is_symbol| if is_symbol { SlotSort::Symbol } else { SlotSort::Int })
                    .collect(),
                rows: Tuple::set(codes, interned).into_iter().map(row).collect(),
            },
        };
        Variable { name: variable.name.as_deref().unwrap_or_default().into(), domain }
    }
}

/// The entry of `order` for a symbol or a tuple.
pub fn listed(value: Value) -> Listed {
    if let Value::Tuple(slots) = value { Listed::Row(row(slots)) } else { Listed::Symbol(value.to_string()) }
}

fn row(slots: Vec<Value>) -> Vec<Cell> {
    let cell = |slot| if let Value::Int(value) = slot { Cell::Int(value) } else { Cell::Symbol(slot.to_string()) };
    slots.into_iter().map(cell).collect()
}
