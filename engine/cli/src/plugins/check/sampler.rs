//! Draws cases for each method in turn, and feeds what the methods give back into the pool.

use std::time::Instant;

use tenon_network::declaration::{Datum, Form, Kind, Port};

use super::case::{Case, Centre, Outcome};
use super::findings::{Fault, Rule, lock};
use super::pool::Pool;
use super::probe::{Probe, Reply};
use super::spread::Spread;
use crate::plugins::notation::Owner;

/// So many facts and so many replies are kept of each method.
const MEMORY: usize = 16;

pub(super) struct Sampler<'a> {
    probe: Probe<'a>,
    pool: Pool,
    deadline: Option<Instant>,
    /// Facts about which each method had something to say.
    facts: Vec<Vec<Vec<Datum>>>,
    /// Earlier calls of each method, which are made again to show side effects.
    history: Vec<Vec<Reply>>,
}

impl<'a> Sampler<'a> {
    pub fn new(probe: Probe<'a>, pool: Pool, deadline: Option<Instant>) -> Self {
        let count = probe.methods.len();
        Self { probe, pool, deadline, facts: vec![Vec::new(); count], history: vec![Vec::new(); count] }
    }

    /// Takes `samples` of each method, or stops at its first fault.
    pub fn run(&mut self, samples: u64) {
        let start = Instant::now();
        for round in 0..samples {
            // A slow plugin gets its large values before the time is up. A quick one's samples hang on the seed alone.
            let spent = self.deadline.map_or(0.0, |end| start.elapsed().div_duration_f64(end.duration_since(start)));
            self.pool.boldness = (round as f64 / samples as f64).max(2.0 * spent - 1.0).min(1.0);
            for method in 0..self.probe.methods.len() {
                if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                    lock(self.probe.findings).is_cut_short = true;
                    return;
                }
                if !self.is_faulty(method)
                    && let Err(fault) = self.sample(method)
                    && !self.is_faulty(fault.method)
                {
                    lock(self.probe.findings).faults.push(fault);
                }
            }
            if (0..self.probe.methods.len()).all(|method| self.is_faulty(method)) {
                return;
            }
        }
    }

    fn is_faulty(&self, method: usize) -> bool {
        lock(self.probe.findings).is_faulty(method)
    }

    fn sample(&mut self, method: usize) -> Result<(), Fault> {
        if let Some(earlier) = self.pool.random.choice(&self.history[method]) {
            self.probe.repeat(earlier, Rule::SideEffect)?;
        }
        let case = self.case(method)?;
        match case.examine(&self.probe) {
            Ok(outcome) => self.learn(method, outcome),
            Err(fault) if self.is_faulty(fault.method) => Ok(()),
            Err(fault) => {
                // Methods that seem to disagree may only have changed their minds.
                for earlier in self.history.iter().flatten().filter(|earlier| !self.is_faulty(earlier.method)) {
                    self.probe.repeat(earlier, Rule::SideEffect)?;
                }
                Err(case.shrink(fault, &self.probe, self.deadline))
            }
        }
    }

    /// What the pool calls the values at `port`, and their kind. A function's value goes by the function's name.
    fn label(&self, owner: Owner, port: Port) -> (&'a str, Kind) {
        let notation = self.probe.notation;
        let name = match (notation.attribute(owner, port), owner) {
            (Some(attribute), _) => &notation.0.relations[attribute].name,
            (None, Owner::Type(_)) => "this",
            (None, Owner::Relation(relation)) => match &notation.0.relations[relation] {
                relation if port.variable + 1 == relation.variables.len() => &relation.name,
                relation => &relation.variables[port.variable].0,
            },
        };
        (name, notation.port_kind(owner, port))
    }

    fn draw(&mut self, owner: Owner, port: Port) -> Option<Datum> {
        let (name, kind) = self.label(owner, port);
        self.pool.draw(name, kind)
    }

    fn case(&mut self, method: usize) -> Result<Case, Fault> {
        let (owner, declared) = self.probe.methods[method];
        let variables = if self.pool.random.u8(..4) > 0 { self.variables(method)? } else { None };
        let centre = match variables {
            Some(values) => Centre::Variables(values),
            None => Centre::Ports(declared.reads.iter().map(|&port| self.draw(owner, port)).collect()),
        };
        let [narrow, further] = [0.5, 1.0].map(|most| {
            let share = most * self.pool.random.f64().sqrt();
            let spread = |&port: &Port| {
                let (name, kind) = self.label(owner, port);
                if self.pool.random.f64() < share { self.pool.spread(name, kind, port.form) } else { Spread::default() }
            };
            declared.reads.iter().map(spread).collect()
        });
        Ok(Case { method, centre, narrow, further })
    }

    /// Values for the variables of a method's owner. Values drawn apart seldom go together, as a tile and a point in it do, so
    /// some are an earlier fact with one change, and some have one that a method chose to suit the others.
    fn variables(&mut self, method: usize) -> Result<Option<Vec<Datum>>, Fault> {
        let owner = self.probe.methods[method].0;
        let count =
            if let Owner::Relation(at) = owner { self.probe.notation.0.relations[at].variables.len() } else { 1 };
        let port = |variable| Port { variable, attribute: None, form: Form::One };
        let drawn: Option<Vec<Datum>> = (0..count).map(|variable| self.draw(owner, port(variable))).collect();
        let Some(mut values) = drawn else { return Ok(None) };
        let mut peers: Vec<usize> = self.probe.methods_of(owner).map(|(peer, _)| peer).collect();
        self.pool.random.shuffle(&mut peers);
        let mut lenders = [&method].into_iter().chain(&peers).map(|&peer| &self.facts[peer]);
        let earlier = lenders.find_map(|facts| self.pool.random.choice(facts));
        match (self.pool.random.u8(..3), earlier) {
            (0, Some(fact)) => {
                let changed = self.pool.random.usize(..count);
                let new =
                    if self.pool.random.bool() { self.pool.near(&fact[changed]) } else { values[changed].clone() };
                values.clone_from(fact);
                values[changed] = new;
            }
            (1, _) => self.suit_an_argument(&peers, &mut values)?,
            _ => {}
        }
        Ok(Some(values))
    }

    /// Lets the first of `methods` that can choose an argument to suit the other `values` do so.
    fn suit_an_argument(&mut self, methods: &[usize], values: &mut [Datum]) -> Result<(), Fault> {
        for &method in methods {
            let (owner, declared) = self.probe.methods[method];
            // A fault of the method is left to its own turn, in which it is shrunk.
            if declared.gives.attribute.is_none()
                && declared.gives.variable + 1 < values.len()
                && !self.is_faulty(method)
                && let Ok(Some(reply)) = self.probe.ask_at(method, values)
                && let Some(value) = reply.claim.pick(&mut self.pool.random)
                && self.admit(self.label(owner, declared.gives), &value)?
            {
                values[declared.gives.variable] = value;
                break;
            }
        }
        Ok(())
    }

    fn learn(&mut self, method: usize, Outcome { points, replies, is_asked, fact }: Outcome) -> Result<(), Fault> {
        let (notation, (owner, declared)) = (self.probe.notation, self.probe.methods[method]);
        let is_answered = replies.iter().any(|reply| reply.claim.is_answer());
        let mut findings = lock(self.probe.findings);
        let tally = &mut findings.methods[method];
        tally.samples += u64::from(is_asked);
        tally.answers += u64::from(is_answered);
        tally.comparisons += u64::from(is_answered && fact.is_some());
        if let Some((&port, _)) = declared.reads.iter().zip(&points).find(|(_, point)| point.is_none()) {
            tally.lacks = Some(notation.kind_name(notation.port_kind(owner, port)).into());
        }
        drop(findings);

        if let Some(fact) = fact.filter(|_| is_answered) {
            remember(&mut self.facts[method], fact.values, &mut self.pool);
        }
        // Arguments that a method can answer, such as a well-formed date, are worth using again.
        if replies.first().is_some_and(|narrow| narrow.claim.is_answer()) {
            for (&port, point) in declared.reads.iter().zip(&points).filter(|(port, _)| port.form != Form::Known) {
                let (name, kind) = self.label(owner, port);
                point.iter().for_each(|value| self.pool.keep(name, kind, value));
            }
        }
        for reply in replies {
            if let Some(value) = reply.claim.pick(&mut self.pool.random) {
                self.admit(self.label(owner, declared.gives), &value)?;
            }
            remember(&mut self.history[method], reply, &mut self.pool);
        }
        Ok(())
    }

    /// Adds `value` to the pool, and an object's attributes with it, unless it is an object that breaks its type.
    fn admit(&mut self, (name, kind): (&str, Kind), value: &Datum) -> Result<bool, Fault> {
        if let (Kind::Object(position), Datum::Object(object)) = (kind, value) {
            if !self.probe.fits(position, value)? {
                return Ok(false);
            }
            let (declaration, namesake) = (self.probe.notation.0, self.pool.namesake(kind, object));
            for &attribute in &declaration.types[position].attributes {
                let (relation, method) = (&declaration.relations[attribute], self.probe.getter(attribute));
                if self.is_faulty(method) {
                    continue;
                }
                let own = self.probe.attribute(attribute, value)?;
                if let Some(namesake) = &namesake
                    && let earlier = self.probe.attribute(attribute, namesake)?
                    && earlier != own
                {
                    let [earlier, own] = [earlier, own].map(|x| x.map_or("no value".into(), |x| x.to_string()));
                    let example =
                        format!("two objects have the key {value}, with {} = {earlier} and {own}", relation.name);
                    return Err(Fault { rule: Rule::Key, method, example: vec![example] });
                }
                // An attribute that is an object comes in by its own method's turn, so that a cycle ends.
                if let Some(own) = own.filter(|own| !matches!(own, Datum::Object(_))) {
                    self.pool.keep(&relation.name, relation.variables[1].1, &own);
                }
            }
        }
        self.pool.keep(name, kind, value);
        Ok(true)
    }
}

/// Adds `item`. Once there are enough it replaces one, but never the first, which is the oldest witness.
fn remember<T>(items: &mut Vec<T>, item: T, pool: &mut Pool) {
    if items.len() < MEMORY { items.push(item) } else { items[pool.random.usize(1..MEMORY)] = item }
}
