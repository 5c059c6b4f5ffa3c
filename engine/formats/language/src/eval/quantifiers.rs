//! `forall` and `exists`. They are unrolled, but over a set that is too large for that the network decides them.

use tenon_limits::Limit;
use tenon_network::for_all;

use super::Evaluator;
use super::binders::Reach;
use super::forecast::size;
use super::generators::Unrolling;
use super::logic::{Junction, all, any, not};
use crate::fault::{Fault, Located, Result, fault};
use crate::names::{Entry, Type};
use crate::syntax::{Clause, Form, Name, Node};
use crate::value::{Set, Value};

/// A pattern with more strings than this is not unrolled.
const MAX_UNROLLED_STRINGS: usize = 1_000;
/// Up to this many integers always are.
const FEW_INTEGERS: u64 = 10_000;

/// What a generator runs through.
pub(super) enum Source<'a> {
    Listed(Value),
    Vast(Vast<'a>),
}

pub(super) struct Vast<'a> {
    values: Set,
    /// A type and its name, if only those of the values count that meet its conditions.
    kind: Option<(&'a str, &'a Type)>,
    at: usize,
}

/// What follows the names of a generator in a quantifier.
#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    pub clauses: &'a [Clause<'a>],
    pub body: &'a Node<'a>,
    pub is_existential: bool,
}

/// Why the network gave no verdict.
enum Failure {
    Body(Box<Fault>),
    Network(tenon_network::Error),
}

impl From<tenon_network::Error> for Failure {
    fn from(error: tenon_network::Error) -> Self {
        Self::Network(error)
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn quantified(&mut self, conditions: &'a Node, is_existential: bool) -> Result<Value> {
        if let Form::Comprehension(body, clauses) = &conditions.form {
            return self.claim(Claim { clauses, body, is_existential });
        }
        let mut junction = Junction::new(is_existential);
        self.for_each_entry(conditions, &mut |entry, reach| {
            reach.quantify(entry.logical(conditions.at)?, is_existential, conditions.at).map(|part| junction.add(part))
        })?;
        Ok(junction.finish())
    }

    fn claim(&mut self, Claim { clauses, body, is_existential }: Claim<'a>) -> Result<Value> {
        let mut junction = Junction::new(is_existential);
        let mut add = |entry: Value, reach: &Reach| {
            reach.quantify(entry.logical(body.at)?, is_existential, body.at).map(|part| junction.add(part))
        };
        let mut sink = |item: Value, reach: &Reach| match item {
            Value::Array(_) => item.entries().into_iter().try_for_each(|entry| add(entry, reach)),
            _ => add(item, reach),
        };
        self.unroll(clauses, &mut Unrolling::new(body, Some(is_existential), &mut sink))?;
        Ok(junction.finish())
    }

    /// What a generator of a quantifier runs through, when `rest` and `body` follow it.
    pub(super) fn source(&mut self, node: &'a Node, rest: &[Clause], body: &Node) -> Result<Source<'a>> {
        let at = node.at;
        // A `where` may reject nearly every value, and then the body is seldom reached.
        let each = rest.iter().find_map(|clause| if let Clause::Where(test) = clause { Some(test) } else { None });
        let each = each.unwrap_or(body);
        if let Some((name, Entry::Type(kind))) = self.entry(node)
            && !kind.conditions.is_empty()
            && let Some((values, is_exact)) = self.bounds_of_type(kind, name, at)?
            && (is_vast(&values, each, at)? || matches!(&values, Set::Ints(set) if set.len() > Limit::ArraySize.get()))
        {
            return Ok(Source::Vast(Vast { values, kind: (!is_exact).then_some((name, kind)), at }));
        }
        Ok(match self.collection(node)? {
            Value::Set(values) if is_vast(&values, each, at)? => Source::Vast(Vast { values, kind: None, at }),
            listed => Source::Listed(listed),
        })
    }

    /// The verdict on `claim`, with each of `names` running through `vast`.
    pub(super) fn decide(&mut self, names: &'a [Name], vast: &Vast<'a>, claim: Claim<'a>) -> Result<Value> {
        let Some((name, others)) = names.split_first() else { return self.claim(claim) };
        let (at, dual) = (vast.at, |verdict| if claim.is_existential { not(verdict) } else { verdict });
        self.effort.descend(at)?;
        let mut instance = |x: Value| {
            self.effort.step(1, at)?;
            let guards =
                vast.kind.map(|(name, kind)| self.conditions_of(kind, name, vec![x.clone()], at)).transpose()?;
            self.locals.push((&name.text, x));
            let verdict = self.decide(others, vast, claim)?;
            self.locals.pop();
            dual(guarded(guards.into_iter().flatten(), verdict, claim.is_existential)).bool_term(at)
        };
        let mut body = |x| instance(x).map_err(Failure::Body);
        let verdict = match &vast.values {
            Set::Ints(set) => for_all::<i64, _>((**set).clone(), |x| body(Value::IntTerm(x))),
            Set::Pattern(pattern) => for_all::<String, _>(pattern.language.clone(), |x| body(Value::StringTerm(x))),
            reals => for_all::<f64, _>(reals.real_set(), |x| body(Value::RealTerm(x))),
        };
        self.effort.depth -= 1;
        match verdict {
            Ok(verdict) => Ok(dual(Value::BoolTerm(verdict))),
            Err(Failure::Body(fault)) => Err(fault),
            Err(Failure::Network(error @ tenon_network::Error::Invalid(_))) if matches!(vast.values, Set::Ints(_)) => {
                Err(fault(at, error.to_string()).mend(format!("to unroll it instead, {}", Limit::Unrolling.advice())))
            }
            Err(Failure::Network(error)) => Err(error).at(at),
        }
    }
}

/// `verdict`, which only counts if all of `guards` hold.
pub(super) fn guarded(guards: impl Iterator<Item = Value>, verdict: Value, is_existential: bool) -> Value {
    if is_existential { all(guards.chain([verdict])) } else { any(guards.map(not).chain([verdict])) }
}

/// Whether evaluating `each` for every member of `set` is too much.
pub(super) fn is_vast(set: &Set, each: &Node, at: usize) -> Result<bool> {
    Ok(match set {
        Set::Ints(set) => set.len() > FEW_INTEGERS && set.len().saturating_mul(1 + size(each)) > Limit::Unrolling.get(),
        Set::Pattern(pattern) => pattern.language.strings(MAX_UNROLLED_STRINGS).at(at)?.is_none(),
        _ => set.members(at).is_err(),
    })
}
