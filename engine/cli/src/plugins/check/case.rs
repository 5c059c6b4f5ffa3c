//! One sample of one method: what must hold of it, and how it is made smaller.

use std::time::Instant;

use tenon_network::declaration::Datum;

use super::findings::{Fault, Rule};
use super::probe::{Fact, Probe, Reply, inputs};
use super::spread::{Spread, simpler};
use crate::plugins::notation::Owner;

/// A counter-example is tried in no more smaller forms than this.
const MAX_ATTEMPTS: usize = 5000;

/// A method is asked twice: about narrow domains around some values, and about wider ones.
#[derive(Clone)]
pub(super) struct Case {
    pub method: usize,
    pub centre: Centre,
    /// One for each port that the method reads.
    pub narrow: Vec<Spread>,
    /// What the wider domains add to the narrow ones.
    pub further: Vec<Spread>,
}

#[derive(Clone)]
pub(super) enum Centre {
    /// A value for each variable of the method's owner, from which a fact is worked out that the method must keep.
    Variables(Vec<Datum>),
    /// A value for each port that the method reads, which need not go together.
    Ports(Vec<Option<Datum>>),
}

/// What a case without a fault showed.
#[derive(Default)]
pub(super) struct Outcome {
    pub points: Vec<Option<Datum>>,
    pub replies: Vec<Reply>,
    pub is_asked: bool,
    /// The fact that the method kept.
    pub fact: Option<Fact>,
}

impl Case {
    pub fn examine(&self, probe: &Probe) -> Result<Outcome, Fault> {
        let (owner, method) = probe.methods[self.method];
        let (points, fact) = match &self.centre {
            Centre::Ports(points) => (points.clone(), None),
            Centre::Variables(values) => {
                let fact = probe.establish(owner, values)?;
                let values = fact.as_ref().map_or(values, |fact| &fact.values);
                (method.reads.iter().map(|&port| probe.at(owner, port, values)).collect::<Result<_, _>>()?, fact)
            }
        };
        let wide: Vec<Spread> = self.narrow.iter().zip(&self.further).map(|(narrow, more)| narrow.join(more)).collect();
        let mut questions: Vec<_> =
            [&self.narrow, &wide].into_iter().filter_map(|spreads| inputs(&method.reads, &points, spreads)).collect();
        questions.dedup();
        let (is_asked, mut replies) = (!questions.is_empty(), Vec::new());
        for inputs in questions {
            replies.extend(probe.ask(self.method, inputs)?);
        }
        if let Some(fact) = &fact {
            replies.iter().try_for_each(|reply| keeps(probe, reply, fact))?;
        }
        if let [narrow, wide] = &replies[..]
            && let Some(value) = narrow.claim.beyond(&wide.claim)
        {
            let example = vec![probe.line(wide), probe.line(narrow), format!("only the second allows {value}")];
            return Err(Fault { rule: Rule::NotMonotone, method: self.method, example });
        }
        Ok(Outcome { points, replies, is_asked, fact })
    }

    /// The same fault, in the smallest case that is found before `deadline`.
    pub fn shrink(mut self, mut fault: Fault, probe: &Probe, deadline: Option<Instant>) -> Fault {
        let mut attempts = 0;
        'smaller: loop {
            for case in self.smaller() {
                attempts += 1;
                if attempts > MAX_ATTEMPTS || deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                    return fault;
                }
                if let Err(again) = case.examine(probe)
                    && (again.rule, again.method) == (fault.rule, fault.method)
                {
                    (self, fault) = (case, again);
                    continue 'smaller;
                }
            }
            return fault;
        }
    }

    fn smaller(&self) -> Vec<Self> {
        let mut cases = Vec::new();
        for port in 0..self.narrow.len() {
            let (narrow, further) = (self.narrow[port].narrower(), self.further[port].narrower());
            cases.extend(replacing(&self.further, port, further).map(|further| Self { further, ..self.clone() }));
            cases.extend(replacing(&self.narrow, port, narrow).map(|narrow| Self { narrow, ..self.clone() }));
        }
        let centres: Vec<Centre> = match &self.centre {
            Centre::Variables(values) => (0..values.len())
                .flat_map(|at| replacing(values, at, simpler(&values[at])))
                .map(Centre::Variables)
                .collect(),
            Centre::Ports(points) => {
                let simpler = |at: usize| points[at].iter().flat_map(simpler).map(Some).collect();
                (0..points.len()).flat_map(|at| replacing(points, at, simpler(at))).map(Centre::Ports).collect()
            }
        };
        cases.extend(centres.into_iter().map(|centre| Self { centre, ..self.clone() }));
        cases
    }
}

/// Copies of `items`, each with one of `replacements` at `position`.
fn replacing<T: Clone>(items: &[T], position: usize, replacements: Vec<T>) -> impl Iterator<Item = Vec<T>> {
    replacements.into_iter().map(move |replacement| {
        let mut items = items.to_vec();
        items[position] = replacement;
        items
    })
}

/// A method that was asked about domains around a fact must leave the fact's value.
fn keeps(probe: &Probe, reply: &Reply, fact: &Fact) -> Result<(), Fault> {
    let (notation, (owner, method)) = (probe.notation, probe.methods[reply.method]);
    let lost = probe.at(owner, method.gives, &fact.values)?.filter(|value| !reply.claim.allows(value));
    let Some(lost) = lost else { return Ok(()) };
    let mut example: Vec<String> = fact.witness.iter().map(|witness| probe.line(witness)).collect();
    for &port in method.reads.iter().chain([&method.gives]) {
        if let Some(attribute) = notation.attribute(owner, port) {
            let value = probe.at(owner, port, &fact.values)?.map_or("no value".into(), |value| value.to_string());
            example
                .push(format!("{} has {} = {value}", fact.values[port.variable], notation.0.relations[attribute].name));
        }
    }
    example.push(format!("{}, which leaves out {lost}", probe.line(reply)));
    let mut keys = notation.0.types.iter().filter_map(|of_type| Some(of_type.attributes[of_type.key?]));
    let is_key = method.gives.variable == 0 && keys.any(|key| owner == Owner::Relation(key));
    let is_own = fact.witness.as_ref().is_some_and(|witness| witness.method == reply.method);
    let rule = match () {
        () if is_key => Rule::Key,
        () if is_own => Rule::NotMonotone,
        () => Rule::LostValue,
    };
    Err(Fault { rule, method: reply.method, example })
}
