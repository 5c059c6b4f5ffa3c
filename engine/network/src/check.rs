//! Evaluating expressions on a complete assignment. It shares no code with lowering or propagation.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenon_constraints::linear::Relation;

use crate::attachments::declaration::Datum;
use crate::components::Scope;
use crate::expr::{Node, Op, Term};
use crate::reals::Reading;
use crate::value::Interned;
use crate::{Error, MAX_INT, Result, Value, procedure};

pub(crate) struct Evaluator<'a> {
    /// By the index of the variable.
    values: &'a [i64],
    /// The values of reals and strings, whose entries in `values` are positions here.
    extras: &'a [Value],
    interned: &'a Interned,
    pub shared_texts: FxHashMap<usize, Option<Rc<str>>>,
    pub shared_objects: FxHashMap<usize, Option<Datum>>,
    pub shared_reals: FxHashMap<usize, Reading>,
    /// By the address of its node: the value of a comparison or a rounding that enclosures may leave open.
    pub claims: Option<&'a FxHashMap<usize, i64>>,
    /// The addresses of the equations that reduce to zero by the basis.
    pub equations: Option<&'a FxHashSet<usize>>,
    /// Whether enclosures have left one open.
    pub has_guessed: bool,
    pub scope: Scope<'a>,
    shared: FxHashMap<usize, Option<i128>>,
    /// The last intermediate result that no variable could hold.
    huge: Option<i128>,
}

/// The values of shared nodes.
pub(crate) struct Memory(
    FxHashMap<usize, Option<i128>>,
    FxHashMap<usize, Option<Rc<str>>>,
    FxHashMap<usize, Option<Datum>>,
    FxHashMap<usize, Reading>,
);

impl<'a> Evaluator<'a> {
    pub fn new(values: &'a [i64], extras: &'a [Value], interned: &'a Interned) -> Self {
        Self {
            values,
            extras,
            interned,
            shared: FxHashMap::default(),
            shared_texts: FxHashMap::default(),
            shared_objects: FxHashMap::default(),
            shared_reals: FxHashMap::default(),
            claims: None,
            equations: None,
            has_guessed: false,
            scope: Scope::default(),
            huge: None,
        }
    }

    /// Forgets the values of shared nodes, which hold for one instance of each binder only.
    pub fn take_memory(&mut self) -> Memory {
        use std::mem::take;
        Memory(
            take(&mut self.shared),
            take(&mut self.shared_texts),
            take(&mut self.shared_objects),
            take(&mut self.shared_reals),
        )
    }

    pub fn restore_memory(&mut self, memory: Memory) {
        Memory(self.shared, self.shared_texts, self.shared_objects, self.shared_reals) = memory;
    }

    /// The value of a real or a string variable.
    pub fn extra(&self, index: u32) -> &'a Value {
        &self.extras[self.values[index as usize] as usize]
    }

    /// The error for an intermediate result that was out of range, if there was one. Search cannot judge a constraint
    /// on such a result, so that is the cause if the constraint turns out not to hold.
    pub fn overflow(&self) -> Option<Error> {
        self.huge.map(|value| Error::OutOfRange(format!("the intermediate result {value}")))
    }

    pub fn holds(&mut self, term: &Term) -> Result<bool> {
        Ok(self.value(term)? == Some(1))
    }

    /// The exact value, unless it is undefined.
    #[inline]
    pub fn value(&mut self, term: &Term) -> Result<Option<i128>> {
        match (term, term.shared()) {
            (Term::Constant(value), _) => Ok(Some((*value).into())),
            (Term::Variable(index, _), _) => Ok(Some(self.values[*index as usize].into())),
            (Term::Node(node), None) => self.node(node),
            (Term::Node(node), Some(identity)) => {
                if let Some(&known) = self.shared.get(&identity) {
                    return Ok(known);
                }
                self.node(node).inspect(|&value| _ = self.shared.insert(identity, value))
            }
        }
    }

    /// The value of a variable, a constant, or a weighted sum of those. Most of what is compared is of this kind.
    #[inline]
    fn flat_value(&self, term: &Term) -> Option<i64> {
        let leaf = |term: &Term| match *term {
            Term::Constant(value) => Some(value),
            Term::Variable(index, _) => Some(self.values[index as usize]),
            Term::Node(_) => None,
        };
        let Term::Node(node) = term else { return leaf(term) };
        let sum = match &node.op {
            _ if term.shared().is_some() && node.arguments.len() > 4 => None,
            Op::Add => node.arguments.iter().try_fold(0i64, |sum, x| sum.checked_add(leaf(x)?)),
            Op::Weighted(weights) => {
                let mut terms = weights.iter().zip(&node.arguments);
                terms.try_fold(0i64, |sum, (&weight, x)| sum.checked_add(leaf(x)?.checked_mul(weight)?))
            }
            _ => None,
        };
        sum.filter(|sum| sum.unsigned_abs() <= MAX_INT as u64)
    }

    #[inline]
    fn node(&mut self, node: &Node) -> Result<Option<i128>> {
        if let (Op::Compare(relation), [left, right]) = (&node.op, &node.arguments[..])
            && let Some(left) = self.flat_value(left)
            && let Some(right) = self.flat_value(right)
        {
            return Ok(Some(compare(*relation, left.into(), right.into()).into()));
        }
        self.any_node(node)
    }

    fn any_node(&mut self, node: &Node) -> Result<Option<i128>> {
        if let Op::And | Op::Or = node.op {
            let decisive = matches!(node.op, Op::Or);
            for argument in &node.arguments {
                if self.holds(argument)? == decisive {
                    return Ok(Some(decisive.into()));
                }
            }
            return Ok(Some((!decisive).into()));
        }
        if let Op::Real(op) = &node.op {
            return self.of_reals(op, node);
        }
        if let Op::Text(op) = &node.op {
            return self.of_strings(op, &node.arguments);
        }
        if let Op::Algebra(_) = node.op {
            return Ok(Some(self.equations.is_some_and(|all| all.contains(&std::ptr::from_ref(node).addr())).into()));
        }
        if let Op::Generic(op) = &node.op {
            let value = self.of_components(**op, &node.arguments)?;
            return Ok(self.noting_overflow(value));
        }
        if let Op::Prefer(_) = node.op {
            return Ok(Some(1));
        }
        if let Op::Call(call) = &node.op {
            let value = self.call(call, &node.arguments)?.map(|value| match value {
                Datum::Bool(value) => value.into(),
                Datum::Int(value) => i128::from(value),
                _ => unreachable!("expressions are typed"),
            });
            return Ok(self.noting_overflow(value));
        }
        if let Op::SameObject(wanted) = node.op {
            let pair = self.object(&node.arguments[0])?.zip(self.object(&node.arguments[1])?);
            return Ok(Some(pair.is_some_and(|(a, b)| (a == b) == wanted).into()));
        }
        if let Op::Element = node.op {
            return self.chosen(&node.arguments)?.map_or(Ok(None), |entry| self.value(entry));
        }
        let mut arguments: SmallVec<[i128; 4]> = SmallVec::with_capacity(node.arguments.len());
        for argument in &node.arguments {
            match self.value(argument)? {
                Some(value) => arguments.push(value),
                None if node.op.is_boolean() => return Ok(Some(0)),
                None => return Ok(None),
            }
        }
        let value = self.apply(&node.op, &arguments)?;
        Ok(self.noting_overflow(value))
    }

    /// The entry that the first of `arguments` picks among the others, from 1, unless it picks none.
    pub fn chosen<'t>(&mut self, arguments: &'t [Term]) -> Result<Option<&'t Term>> {
        let position = self.value(&arguments[0])?.and_then(|index| usize::try_from(index).ok());
        Ok(position.filter(|&position| position > 0).and_then(|position| arguments.get(position)))
    }

    fn noting_overflow(&mut self, value: Option<i128>) -> Option<i128> {
        self.huge = value.filter(|value| value.unsigned_abs() > MAX_INT as u128).or(self.huge);
        value
    }

    fn apply(&self, op: &Op, arguments: &[i128]) -> Result<Option<i128>> {
        let too_large = || Error::OutOfRange("an intermediate result".into());
        let value = match op {
            Op::Symbol(symbol) => self.interned.code(symbol).map_or(-1, i128::from),
            Op::Slot(slot, _) => self.interned.slot(arguments[0] as i64, *slot as usize).into(),
            Op::Add => arguments.iter().try_fold(0i128, |sum, &x| sum.checked_add(x)).ok_or_else(too_large)?,
            Op::Negate => arguments[0].checked_neg().ok_or_else(too_large)?,
            Op::Weighted(weights) => {
                let mut products = weights.iter().zip(arguments).map(|(&weight, x)| x.checked_mul(weight.into()));
                products.try_fold(0i128, |sum, product| sum.checked_add(product?)).ok_or_else(too_large)?
            }
            Op::Arithmetic(function) => return function.evaluate(arguments),
            Op::Compare(relation) => compare(*relation, arguments[0], arguments[1]).into(),
            Op::Precedes(delay) => (arguments[0] + i128::from(*delay) <= arguments[1]).into(),
            Op::Allen(relations, pair) => relations.contains(pair.relation_at(arguments[0], arguments[1])).into(),
            Op::In(set) => i64::try_from(arguments[0]).is_ok_and(|value| set.contains(value)).into(),
            Op::Not => 1 - arguments[0],
            Op::And
            | Op::Or
            | Op::Element
            | Op::Real(_)
            | Op::Text(_)
            | Op::Algebra(_)
            | Op::Generic(_)
            | Op::Call(_)
            | Op::SameObject(_)
            | Op::Prefer(_) => {
                unreachable!("they evaluate only the arguments that they need")
            }
            Op::Library(definition, shape) => {
                let mut values = in_range(arguments)?.into_iter();
                (definition.holds)(&shape.map(|()| values.next().unwrap_or_default())).into()
            }
            Op::Procedure(user) => procedure::accepts(user.as_ref(), &in_range(arguments)?)?.into(),
        };
        Ok(Some(value))
    }
}

fn compare(relation: Relation, left: i128, right: i128) -> bool {
    match relation {
        Relation::Eq => left == right,
        Relation::Ne => left != right,
        Relation::Le => left <= right,
        Relation::Lt => left < right,
        Relation::Ge => left >= right,
        Relation::Gt => left > right,
    }
}

/// The values as integers that a variable could hold.
pub(crate) fn in_range(values: &[i128]) -> Result<SmallVec<[i64; 8]>> {
    values.iter().map(|&value| narrow(value)).collect()
}

pub(crate) fn narrow(value: i128) -> Result<i64> {
    if value.unsigned_abs() <= MAX_INT as u128 { Ok(value as i64) } else { Err(Error::OutOfRange(value.to_string())) }
}
