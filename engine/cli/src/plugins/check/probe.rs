//! Calls a plugin's methods, and works out from them what is true of single values.

use std::sync::Mutex;

use tenon_network::declaration::{Datum, Form, Input, Kind, Method, Port};

use super::claim::{Claim, is_possible};
use super::findings::{Fault, Findings, Rule, Tally, lock};
use super::spread::{Spread, written};
use crate::plugins::notation::{Notation, Owner};

pub(super) struct Probe<'a> {
    pub notation: Notation<'a>,
    /// Every method of the plugin. A position here stands for the method everywhere in the check.
    pub methods: Vec<(Owner, &'a Method)>,
    pub findings: &'a Mutex<Findings>,
}

/// A call, and what came of it.
#[derive(Clone)]
pub(super) struct Reply {
    pub method: usize,
    pub inputs: Vec<Input>,
    pub claim: Claim,
}

/// Values for all variables of a function or a type that are known to go together.
pub(super) struct Fact {
    pub values: Vec<Datum>,
    /// The call that computed one of them. An object of a type needs none.
    pub witness: Option<Reply>,
}

impl<'a> Probe<'a> {
    pub fn new(notation: Notation<'a>, findings: &'a Mutex<Findings>) -> Self {
        let owners = (0..notation.0.types.len()).map(Owner::Type);
        let owners = owners.chain((0..notation.0.relations.len()).map(Owner::Relation));
        let methods: Vec<_> =
            owners.flat_map(|owner| notation.methods(owner).iter().map(move |method| (owner, method))).collect();
        let tally = |&(owner, method): &(Owner, &Method)| Tally {
            name: method.name.clone(),
            owner: notation.owner_name(owner),
            has_peers: matches!(owner, Owner::Type(_)) || notation.methods(owner).len() > 1,
            ..Tally::default()
        };
        lock(findings).methods = methods.iter().map(tally).collect();
        Self { notation, methods, findings }
    }

    pub fn methods_of(&self, owner: Owner) -> impl Iterator<Item = (usize, &'a Method)> {
        let all = self.methods.iter().enumerate();
        all.filter(move |(_, (own, _))| *own == owner).map(|(position, &(_, method))| (position, method))
    }

    /// Such as `fee_range(weight = 3..9)`.
    fn call(&self, method: usize, inputs: &[Input]) -> String {
        let (owner, Method { name, reads, .. }) = self.methods[method];
        let named = |(&port, input)| Some(format!("{} = {}", self.notation.port_name(owner, port), written(input)?));
        format!("{name}({})", reads.iter().zip(inputs).filter_map(named).collect::<Vec<_>>().join(", "))
    }

    /// Such as `fee_range(weight = 3..9) gives value = 5..7`.
    pub fn line(&self, Reply { method, inputs, claim }: &Reply) -> String {
        let (call, (owner, Method { gives, .. })) = (self.call(*method, inputs), self.methods[*method]);
        match claim.is_answer() {
            true => format!("{call} gives {} = {claim}", self.notation.port_name(owner, *gives)),
            false => format!("{call} says {claim}"),
        }
    }

    /// Calls a method once. There is no reply if it returns an error, as it may.
    pub fn ask_once(&self, method: usize, inputs: Vec<Input>) -> Result<Option<Reply>, Fault> {
        let (call, (owner, declared)) = (self.call(method, &inputs), self.methods[method]);
        lock(self.findings).running = Some(call.clone());
        let verdict = (declared.code)(&inputs);
        lock(self.findings).running = None;
        let claim =
            match verdict.and_then(|verdict| Claim::new(verdict, self.notation.port_kind(owner, declared.gives))) {
                Ok(claim) => claim,
                Err(cause) if cause.starts_with("failed") => {
                    lock(self.findings).methods[method].error.get_or_insert(format!("{call} {cause}"));
                    return Ok(None);
                }
                Err(cause) => {
                    let rule = match () {
                        () if cause.starts_with("panicked") => Rule::Panic,
                        () if cause.contains("promise") => Rule::Promise,
                        () => Rule::BadResult,
                    };
                    return Err(Fault { rule, method, example: vec![format!("{call} {cause}")] });
                }
            };
        Ok(Some(Reply { method, inputs, claim }))
    }

    /// Calls a method twice, and expects the same both times.
    pub fn ask(&self, method: usize, inputs: Vec<Input>) -> Result<Option<Reply>, Fault> {
        let Some(reply) = self.ask_once(method, inputs)? else { return Ok(None) };
        self.repeat(&reply, Rule::Unrepeatable)?;
        Ok(Some(reply))
    }

    /// Makes the call of `first` again. Another answer breaks `rule`.
    pub fn repeat(&self, first: &Reply, rule: Rule) -> Result<(), Fault> {
        let second = match self.ask_once(first.method, first.inputs.clone())? {
            Some(second) if second.claim.agrees_with(&first.claim) => return Ok(()),
            Some(second) => self.line(&second),
            None => "it returns an error".into(),
        };
        Err(Fault { rule, method: first.method, example: vec![self.line(first), format!("and later {second}")] })
    }

    /// Calls a method where its owner's variables have these values, unless it needs an attribute that has none.
    pub fn ask_at(&self, method: usize, values: &[Datum]) -> Result<Option<Reply>, Fault> {
        let (owner, Method { reads, .. }) = self.methods[method];
        let points = reads.iter().map(|&port| self.at(owner, port, values)).collect::<Result<Vec<_>, _>>()?;
        inputs(reads, &points, &vec![Spread::default(); reads.len()])
            .map_or(Ok(None), |inputs| self.ask(method, inputs))
    }

    /// The value at `port`. An attribute may have none.
    pub fn at(&self, owner: Owner, port: Port, values: &[Datum]) -> Result<Option<Datum>, Fault> {
        match self.notation.attribute(owner, port) {
            Some(relation) => self.attribute(relation, &values[port.variable]),
            None => Ok(Some(values[port.variable].clone())),
        }
    }

    /// The method that gives an attribute from its object.
    pub fn getter(&self, relation: usize) -> usize {
        let plain = |variable| Port { variable, attribute: None, form: Form::One };
        let mut methods = self.methods_of(Owner::Relation(relation));
        let getter = methods.find(|(_, method)| method.reads == [plain(0)] && method.gives == plain(1));
        getter.expect("an attribute has a method for its value").0
    }

    pub fn attribute(&self, relation: usize, object: &Datum) -> Result<Option<Datum>, Fault> {
        match self.ask(self.getter(relation), vec![Input::One(object.clone())])? {
            Some(reply @ Reply { claim: Claim::CannotTell, method, .. }) => {
                let example = vec![self.line(&reply), "an attribute has a value, or has none".into()];
                Err(Fault { rule: Rule::Promise, method, example })
            }
            reply => Ok(reply.and_then(|reply| reply.claim.only()).filter(is_possible)),
        }
    }

    /// Whether `object` meets the constraints of its type. The engine drops one that does not.
    pub fn fits(&self, kind: usize, object: &Datum) -> Result<bool, Fault> {
        let (owner, values) = (Owner::Type(kind), std::slice::from_ref(object));
        for (position, method) in self.methods_of(owner).filter(|(_, method)| method.gives.attribute.is_some()) {
            if let Some(value) = self.at(owner, method.gives, values)?
                && let Some(reply) = self.ask_at(position, values)?
                && !reply.claim.allows(&value)
            {
                let misfit = format!("{object}, with {value}, can be in no solution, because {}", self.line(&reply));
                lock(self.findings).misfit.get_or_insert(misfit);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The fact that comes of `values` when a method replaces one of them with what it computes from the others.
    ///
    /// The function's own value is trusted first. A set or an interval of several values may be a superset, and so
    /// proves nothing.
    pub fn establish(&self, owner: Owner, values: &[Datum]) -> Result<Option<Fact>, Fault> {
        let Owner::Relation(relation) = owner else { return Ok(Some(Fact { values: values.into(), witness: None })) };
        let last = values.len() - 1;
        let mut witnesses: Vec<_> = self.methods_of(owner).collect();
        witnesses.retain(|(_, Method { reads, gives, .. })| {
            let is_read = |variable| reads.iter().any(|port| port.variable == variable);
            let is_inverse =
                gives.form == Form::One && (0..=last).all(|other| other == gives.variable || is_read(other));
            gives.attribute.is_none() && !is_read(gives.variable) && (gives.variable == last || is_inverse)
        });
        witnesses.sort_by_key(|(_, method)| (method.gives.variable != last, method.gives.form != Form::One));
        let is_computed = witnesses.first().is_some_and(|(_, method)| method.gives.variable == last);
        for (position, method) in
            witnesses.into_iter().filter(|(_, method)| (method.gives.variable == last) == is_computed)
        {
            let Some(reply) = self.ask_at(position, values)? else { return Ok(None) };
            let value = match reply.claim.only() {
                Some(value) if is_possible(&value) => value,
                None if !matches!(reply.claim, Claim::NoValue) => continue,
                _ => return Ok(None),
            };
            if let Kind::Object(kind) = self.notation.0.relations[relation].variables[method.gives.variable].1
                && !self.fits(kind, &value)?
            {
                return Ok(None);
            }
            let mut values = values.to_vec();
            values[method.gives.variable] = value;
            return Ok(Some(Fact { values, witness: Some(reply) }));
        }
        Ok(None)
    }
}

/// The domains around `points`, unless a port would wait for a value that is missing.
pub(super) fn inputs(ports: &[Port], points: &[Option<Datum>], spreads: &[Spread]) -> Option<Vec<Input>> {
    let input = |((port, point), spread): ((&Port, &Option<Datum>), &Spread)| match point {
        Some(value) => Some(spread.input(value, port.form)),
        None => (port.form == Form::Known).then(|| Input::Known(Default::default())),
    };
    ports.iter().zip(points).zip(spreads).map(input).collect()
}
