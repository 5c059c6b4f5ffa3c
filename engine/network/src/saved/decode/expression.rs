//! From the expressions of a file to terms, with their types checked.

use smallvec::SmallVec;
use tenon_constraints::linear::Relation;

use super::types::Type;
use super::{Decoder, set};
use crate::algebra::AlgebraOp;
use crate::components::{Binder, Fold, Generic};
use crate::expr::{Arithmetic, Op, Term, check_depth};
use crate::reals::RealOp;
use crate::saved::format::{self, Call, CallSort, Expression, Operation};
use crate::saved::{algebra, components, languages, reals};
use crate::strings::TextOp;
use crate::value::{Sort, check_range};
use crate::{Algebraic, AnyVar, Argument, Error, Event, Expr, Real, Result, constraint};

type Terms = SmallVec<[Term; 2]>;

impl Decoder<'_> {
    pub(super) fn expect(&self, wanted: Type, expression: Expression) -> Result<Term> {
        let (term, found) = self.expression(expression)?;
        found.expect(wanted).map(|()| term)
    }

    fn expect_all(&self, wanted: Type, expressions: impl IntoIterator<Item = Expression>) -> Result<Terms> {
        expressions.into_iter().map(|expression| self.expect(wanted, expression)).collect()
    }

    /// Expressions of any one type, and that type if there are any.
    fn alike(&self, expressions: impl IntoIterator<Item = Expression>) -> Result<(Terms, Type)> {
        let (mut terms, mut common) = (Terms::new(), None);
        for expression in expressions {
            let (term, found) = self.expression(expression)?;
            common = Some(common.unwrap_or(found).join(found)?);
            terms.push(term);
        }
        Ok((terms, common.unwrap_or(Type::Undefined)))
    }

    /// The reader of JSON bounds the nesting of an entry, and so this recursion.
    pub(super) fn expression(&self, expression: Expression) -> Result<(Term, Type)> {
        let (term, found) = match expression {
            Expression::Bool(value) => (Term::Constant(value.into()), Type::Condition),
            Expression::Int(value @ (0 | 1)) => (Term::Constant(value), Type::Condition),
            Expression::Int(value) => check_range(value).map(|()| (Term::Constant(value), Type::Integer))?,
            Expression::Tagged(operation) => self.operation(*operation)?,
        };
        check_depth(term.depth()).map(|()| (term, found))
    }

    fn operation(&self, operation: Operation) -> Result<(Term, Type)> {
        use Type::{Condition, Integer};
        match operation {
            Operation::Variable(position) => self.variable(position).map(|(term, sort)| match sort {
                Sort::Bool => (term, Condition),
                Sort::Int | Sort::Event(_) => (term, Integer),
                Sort::Symbol => (term, Type::Symbol),
                Sort::Tuple(_) => (term, Type::Tuple),
                Sort::Text => (term, Type::Text),
                Sort::Real => (term, Type::Real),
                Sort::Object => (term, Type::Object),
                Sort::Algebraic => (term, Type::Algebraic),
                Sort::AlgebraicBool => (term, Type::AlgebraicBool),
            }),
            Operation::Shared(position) => self.shared.get(position).cloned().ok_or_else(|| {
                Error::Invalid(format!("it refers to shared[{position}], and only {} precede it", self.shared.len()))
            }),
            Operation::Symbol(name) => Ok((Expr::<crate::Symbol>::from(name.as_str()).term, Type::Symbol)),
            Operation::Slot { variable, index } => self.slot(variable, index),
            Operation::Add(xs) => self.apply(Op::Add, Integer, xs),
            Operation::Negate(x) => self.apply(Op::Negate, Integer, [x]),
            Operation::Weighted(pairs) => {
                let (weights, xs): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
                self.apply(Op::Weighted(weights.into()), Integer, xs)
            }
            Operation::Product(xs) => self.arithmetic(Arithmetic::Product, xs),
            Operation::Quotient(xs) => self.arithmetic(Arithmetic::Quotient, xs),
            Operation::Remainder(xs) => self.arithmetic(Arithmetic::Remainder, xs),
            Operation::Power(xs) => self.arithmetic(Arithmetic::Power, xs),
            Operation::Magnitude(x) => self.arithmetic(Arithmetic::Magnitude, [x]),
            Operation::Minimum(xs) => self.arithmetic(Arithmetic::Minimum, xs),
            Operation::Maximum(xs) => self.arithmetic(Arithmetic::Maximum, xs),
            Operation::Element(index, entries) => self.element(index, entries),
            Operation::If([test, then, otherwise]) => {
                let test = Expr::<bool>::new(self.expect(Condition, test)?);
                let (outcomes, common) = self.alike([then, otherwise])?;
                let index = (test.to_int() + 1).term;
                Ok((Term::apply(common.choice(), [index].into_iter().chain(outcomes.into_iter().rev())), common))
            }
            Operation::Eq(xs) => self.compare(Relation::Eq, xs),
            Operation::Ne(xs) => self.compare(Relation::Ne, xs),
            Operation::Lt(xs) => self.compare(Relation::Lt, xs),
            Operation::Le(xs) => self.compare(Relation::Le, xs),
            Operation::Gt(xs) => self.compare(Relation::Gt, xs),
            Operation::Ge(xs) => self.compare(Relation::Ge, xs),
            Operation::In(x, ranges) => self.apply(Op::In(Box::new(set(ranges)?)), Integer, [x]),
            Operation::Allen(a, relations, b) => {
                Ok((self.event(a)?.relates(relations.parse()?, self.event(b)?).term, Condition))
            }
            Operation::Not(x) => self.apply(Op::Not, Condition, [x]),
            Operation::And(xs) => self.apply(Op::And, Condition, xs),
            Operation::Or(xs) => self.apply(Op::Or, Condition, xs),
            Operation::Library { name, arguments } => {
                Ok((constraint(&name, self.arguments(arguments)?)?.term, Condition))
            }
            Operation::Call(call) => self.call(*call),
            Operation::Text(text) => Ok((Expr::<String>::from(text).term, Type::Text)),
            Operation::Concat(xs) => {
                Ok((Term::apply(Op::Text(TextOp::Concat), self.expect_all(Type::Text, xs)?), Type::Text))
            }
            Operation::Substring([text, start, count]) => {
                let arguments =
                    [self.expect(Type::Text, text)?, self.expect(Integer, start)?, self.expect(Integer, count)?];
                Ok((Term::apply(Op::Text(TextOp::Substring), arguments), Type::Text))
            }
            Operation::Decimal(x, width) => {
                Ok((Term::apply(Op::Text(TextOp::Decimal(width)), [self.expect(Integer, x)?]), Type::Text))
            }
            Operation::Length(x) => self.apply(Op::Text(TextOp::Length), Type::Text, [x]),
            Operation::Matches(x, position) => {
                self.apply(Op::Text(TextOp::Matches(languages::get(&self.languages, position)?)), Type::Text, [x])
            }
            Operation::Prefix(xs) => self.apply(Op::Text(TextOp::Prefix), Type::Text, xs),
            Operation::Suffix(xs) => self.apply(Op::Text(TextOp::Suffix), Type::Text, xs),
            Operation::Contains(xs) => self.apply(Op::Text(TextOp::Contains), Type::Text, xs),
            Operation::Real(text) => Ok((Expr::from(text.parse::<Real>()?).term, Type::Real)),
            Operation::Enclosed(ends) => {
                let [min, max] =
                    ends.map(|end| end.parse().map_err(|_| Error::Invalid(format!("`{end}` is no number"))));
                Ok((Expr::from(Real::between(min?, max?)?).term, Type::Real))
            }
            Operation::ToReal(x) => Ok((Expr::<i64>::new(self.expect(Integer, x)?).to_real().term, Type::Real)),
            Operation::Rational(text) => Ok((Algebraic::constant(text.parse::<Real>()?).term, Type::Algebraic)),
            Operation::Truth(value) => Ok((Term::apply(Op::Algebra(AlgebraOp::Truth(value)), []), Type::AlgebraicBool)),
            Operation::Algebra(name, xs) => match algebra::operator(name) {
                AlgebraOp::Negate | AlgebraOp::Power(_) if xs.len() != 1 => {
                    Err(Error::Invalid(format!("this operator takes 1 argument, and has {}", xs.len())))
                }
                op => {
                    let is_boolean = matches!(op, AlgebraOp::And | AlgebraOp::Or | AlgebraOp::Xor);
                    let sort = if is_boolean { Type::AlgebraicBool } else { Type::Algebraic };
                    Ok((Term::apply(Op::Algebra(op), self.expect_all(sort, xs)?), sort))
                }
            },
            Operation::Count(kind) => Ok((self.component(kind)?.count().term, Integer)),
            Operation::Bound(kind, stamp) => {
                Ok((Generic::Bound(Binder { component: self.component(kind)?, stamp }).of([]), Type::Instance))
            }
            Operation::At(kind, x) => {
                Ok((Generic::At(self.component(kind)?).of([self.expect(Integer, x)?]), Type::Instance))
            }
            Operation::Get(instance, field) => self.field(instance, field),
            Operation::Index(instance) => Ok((Generic::Index.of([self.expect(Type::Instance, instance)?]), Integer)),
            Operation::ForAll(kind, stamp, p) => self.over(Fold::All, (kind, stamp), p, None),
            Operation::Exists(kind, stamp, p) => self.over(Fold::Any, (kind, stamp), p, None),
            Operation::SumOver(kind, stamp, p, x) => self.over(Fold::Sum, (kind, stamp), p, Some(x)),
            Operation::MinOver(kind, stamp, p, x) => self.over(Fold::Min, (kind, stamp), p, Some(x)),
            Operation::MaxOver(kind, stamp, p, x) => self.over(Fold::Max, (kind, stamp), p, Some(x)),
            Operation::Math(name, xs) => match reals::operator(name) {
                (_, Some(count)) if count != xs.len() => {
                    Err(Error::Invalid(format!("this operator takes {count} arguments, and has {}", xs.len())))
                }
                (op, _) => {
                    let gives = if matches!(op, RealOp::Floor | RealOp::Ceil) { Integer } else { Type::Real };
                    Ok((Term::apply(Op::Real(op), self.expect_all(Type::Real, xs)?), gives))
                }
            },
        }
    }

    fn component(&self, position: usize) -> Result<crate::Component> {
        components::component(&self.network.model.catalog, position)
    }

    fn field(&self, instance: Expression, position: usize) -> Result<(Term, Type)> {
        let (instance, catalog) = (self.expect(Type::Instance, instance)?, &self.network.model.catalog);
        let kind = catalog.kind(catalog.type_of(&instance)?)?;
        let column = kind.columns.get(position);
        let column = column.ok_or_else(|| Error::Invalid(format!("`{}` has no field {position}", kind.name)))?;
        let gives = match (column.target, &column.sort) {
            (Some(_), _) => Type::Instance,
            (_, Sort::Symbol) => Type::Symbol,
            _ => Type::Integer,
        };
        Ok((Generic::Get(column.id).of([instance]), gives))
    }

    fn over(
        &self,
        fold: Fold,
        (kind, stamp): (usize, u64),
        p: Expression,
        x: Option<Expression>,
    ) -> Result<(Term, Type)> {
        let op = Generic::Over(fold, Binder { component: self.component(kind)?, stamp });
        let gives = if op.is_boolean() { Type::Condition } else { Type::Integer };
        Ok((op.of([self.expect(Type::Condition, p)?].into_iter().chain(self.expect_all(Type::Integer, x)?)), gives))
    }

    fn compare(&self, relation: Relation, xs: [Expression; 2]) -> Result<(Term, Type)> {
        let (terms, common) = self.alike(xs)?;
        let op = match (common, relation) {
            (Type::Text, Relation::Eq | Relation::Ne) => Op::Text(TextOp::Equal(relation == Relation::Eq)),
            (Type::Object, Relation::Eq | Relation::Ne) => Op::SameObject(relation == Relation::Eq),
            (Type::Algebraic, Relation::Eq) => Op::Algebra(AlgebraOp::Equal),
            (Type::AlgebraicBool, Relation::Eq) => Op::Algebra(AlgebraOp::Equivalent),
            (Type::Algebraic | Type::AlgebraicBool, _) => {
                return Err(Error::Invalid("algebraic values have no order, and take only `eq`".into()));
            }
            (Type::Instance, Relation::Eq) => Op::Generic(Box::new(Generic::Same)),
            (Type::Instance, _) => return Err(Error::Invalid("instances take only `eq`".into())),
            (Type::Real, _) => Op::Real(RealOp::Compare(relation)),
            (_, Relation::Eq | Relation::Ne) => Op::Compare(relation),
            _ => common.expect(Type::Integer).map(|()| Op::Compare(relation))?,
        };
        Ok((Term::apply(op, terms), Type::Condition))
    }

    /// An operator whose arguments are all of the type `takes`.
    fn apply(&self, op: Op, takes: Type, arguments: impl IntoIterator<Item = Expression>) -> Result<(Term, Type)> {
        let gives = if op.is_boolean() { Type::Condition } else { Type::Integer };
        Ok((Term::apply(op, self.expect_all(takes, arguments)?), gives))
    }

    fn arithmetic(&self, function: Arithmetic, xs: impl IntoIterator<Item = Expression>) -> Result<(Term, Type)> {
        Ok((function.of(self.expect_all(Type::Integer, xs)?).term, Type::Integer))
    }

    fn variable(&self, position: usize) -> Result<(Term, &Sort)> {
        let &key = self.variables.get(position).ok_or_else(|| {
            Error::Invalid(format!("it refers to variables[{position}], and there are {}", self.variables.len()))
        })?;
        Ok((Term::variable(key), &self.network.model.variable(key)?.sort))
    }

    fn event(&self, position: usize) -> Result<Event> {
        self.variable(position).and_then(|_| self.network.as_event(AnyVar(self.variables[position])))
    }

    fn slot(&self, variable: usize, index: u32) -> Result<(Term, Type)> {
        if let (tuple, Sort::Tuple(shape)) = self.variable(variable)?
            && let Some(&is_symbol) = shape.get(index as usize)
        {
            let gives = if is_symbol { Type::Symbol } else { Type::Integer };
            return Ok((Term::apply(Op::Slot(index, is_symbol), [tuple]), gives));
        }
        Err(Error::Invalid(format!("variables[{variable}] has no slot {index}")))
    }

    fn element(&self, index: Expression, entries: Vec<Expression>) -> Result<(Term, Type)> {
        let index = self.expect(Type::Integer, index)?;
        let (entries, common) = self.alike(entries)?;
        // The index may be out of range, so the result is no condition.
        let gives = if common == Type::Condition { Type::Integer } else { common };
        Ok((Term::apply(common.choice(), [index].into_iter().chain(entries)), gives))
    }

    fn arguments(&self, arguments: Vec<format::Argument>) -> Result<Vec<Argument>> {
        let argument = |argument| {
            Ok(match argument {
                format::Argument::Int(x) => Argument::Int(Expr::new(self.expect(Type::Integer, x)?)),
                format::Argument::Bool(x) => Argument::Bool(Expr::new(self.expect(Type::Condition, x)?)),
                format::Argument::Ints(xs) => {
                    Argument::Ints(self.expect_all(Type::Integer, xs)?.into_iter().map(Expr::new).collect())
                }
                format::Argument::Bools(xs) => {
                    Argument::Bools(self.expect_all(Type::Condition, xs)?.into_iter().map(Expr::new).collect())
                }
                format::Argument::Constants(values) => {
                    values.iter().copied().try_for_each(check_range)?;
                    Argument::Constants(values)
                }
                format::Argument::Set(ranges) => Argument::Set(set(ranges)?),
                format::Argument::Real(x) => Argument::Real(Expr::new(self.expect(Type::Real, x)?)),
                format::Argument::Text(x) => Argument::String(Expr::new(self.expect(Type::Text, x)?)),
                format::Argument::Object(x) => Argument::Object(Expr::new(self.expect(Type::Object, x)?)),
            })
        };
        arguments.into_iter().map(argument).collect()
    }

    fn call(&self, Call { plugin, function, arguments, gives }: Call) -> Result<(Term, Type)> {
        let plugin = self.plugins.borrow_mut().get(&plugin, self.given)?;
        let (sort, found) = match gives {
            CallSort::Bool => (Sort::Bool, Type::Integer),
            CallSort::Int => (Sort::Int, Type::Integer),
            CallSort::Real => (Sort::Real, Type::Real),
            CallSort::Text => (Sort::Text, Type::Text),
            CallSort::Object => (Sort::Object, Type::Object),
        };
        Ok((self.network.apply_function(&plugin, &function, self.arguments(arguments)?, sort.plural())?, found))
    }
}
