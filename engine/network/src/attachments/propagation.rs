//! Methods as propagators.
//!
//! A method sees only what its signature asks for, so that is the reason for what it infers: a singleton's value, an
//! interval's bounds, a set's bounds and holes. Nothing more is needed for it to take part in learning and retraction.

use std::sync::Arc;

use tenon_domains::IntSet;
use tenon_kernel::{
    Atom, Branch, Context, Domains, Halt, Limits, Lit, Outcome, Priority, Propagator, Subscriptions, Turn, View,
};

use super::boundary::stop::watching;
use super::choice::{FIRST_TURN, LAST_TURN, decision_on};
use super::declaration::{Datum, Form, Input};
use super::filter::MAX_FILTERED;
use super::instance::{Instance, MethodId, Owner};
use super::judgement::Judgement;
use super::lock;
use super::objects::Attribute;
use super::slot::{Codec, Narrowing, Slot, confine, restrict};
use crate::{Error, Result};

/// Runs one method whenever its arguments have changed and can take their declared forms.
pub struct Attachment {
    instance: Arc<Instance>,
    method: MethodId,
    reads: Vec<(Attribute, Form)>,
    gives: Attribute,
    /// What it was last asked, and what it said.
    asked: Vec<Input>,
    said: Option<Narrowing>,
    inputs: Vec<Input>,
    reason: Vec<Atom>,
}

impl Attachment {
    pub fn new(instance: Arc<Instance>, method: MethodId, reads: Vec<(Attribute, Form)>, gives: Attribute) -> Self {
        Self { instance, method, reads, gives, asked: Vec::new(), said: None, inputs: Vec::new(), reason: Vec::new() }
    }

    /// Fills `inputs` and `reason`, and returns whether the method can run.
    fn read(&mut self, domains: &Domains) -> bool {
        self.inputs.clear();
        self.reason.clear();
        for (Attribute { slot, applies }, form) in &self.reads {
            let input = match domains.is_true(*applies) {
                true => slot.read(domains, *form, &mut self.reason),
                false => (*form == Form::Known).then(|| Input::Known(Arc::default())),
            };
            let Some(input) = input else { return false };
            self.inputs.push(input);
            self.reason.extend(Some(*applies).filter(|&lit| lit != Lit::TRUE && domains.is_true(lit)).map(Atom::Lit));
        }
        self.reason.extend(Some(self.gives.applies).filter(|&lit| lit != Lit::TRUE).map(Atom::Lit));
        domains.is_true(self.gives.applies)
    }

    /// A finder is not asked about objects that are few enough to be filtered.
    fn is_idle(&self, domains: &Domains) -> bool {
        matches!((self.method.0, &self.gives.slot.codec), (Owner::Type(_), Codec::Object(_)))
            && self.gives.slot.is_few(domains, MAX_FILTERED)
    }
}

impl Propagator for Attachment {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (Attribute { slot, applies }, form) in &self.reads {
            slot.subscribe(*form, on);
            on.min((*applies).into());
        }
        on.min(self.gives.applies.into());
        match self.instance.methods(self.method.0)[self.method.1].gives.form {
            Form::Set => on.bounds(self.gives.slot.view),
            _ => on.fixed(self.gives.slot.view),
        }
        if let Codec::Object(_) = self.gives.slot.codec {
            on.branches(Turn::Late(FIRST_TURN));
        }
        on.priority(Priority::Last);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if self.is_idle(context) || !self.read(context) {
            return Ok(());
        }
        if self.said.is_none() || self.inputs != self.asked {
            match watching(context.limits(), || self.instance.invoke(self.method, &self.inputs)) {
                Some(Ok(verdict)) => self.said = Some(self.gives.slot.narrowing(verdict)),
                Some(Err(error)) => return context.abort(Box::new(Error::from(error))),
                None => return context.check_limits(),
            }
            std::mem::swap(&mut self.inputs, &mut self.asked);
        }
        let (x, why) = (self.gives.slot.view, &self.reason[..]);
        match (&self.said, &self.gives.slot.codec) {
            (Some(Narrowing::Nothing), _) => context.fail(why),
            _ if !context.is_enforced() => Ok(()),
            (&Some(Narrowing::Range(min, max)), _) => confine(context, x, (min, max), why),
            (Some(Narrowing::Codes(codes)), _) => restrict(context, x, codes, why),
            (Some(Narrowing::Pattern(pattern)), Codec::Text(strings)) => {
                strings.restrict(context, x, pattern, why).unwrap_or_else(|cause| {
                    context.abort(Box::new(Error::from(self.instance.bad_pattern(self.method, &self.asked, cause))))
                })
            }
            _ => Ok(()),
        }
    }

    /// Decides what the method waits for, if it could then close an open object and all of that is finite.
    fn branch(&mut self, domains: &Domains, _: &Limits) -> Branch {
        if !matches!(&self.gives.slot.codec, Codec::Object(thing) if !thing.is_closed(domains)) {
            return Branch::Settled;
        }
        let missing =
            self.reads.iter().filter(|(read, form)| read.slot.read(domains, *form, &mut Vec::new()).is_none());
        let decisions: Option<Vec<Branch>> = missing.map(|(read, _)| decision_on(&read.slot, domains)).collect();
        decisions.and_then(|decisions| decisions.into_iter().next()).unwrap_or(Branch::Settled)
    }

    fn ruled_out(&self, domains: &Domains, x: View) -> IntSet {
        let is_current = self.reads.iter().zip(&self.asked).all(|((read, form), asked)| {
            domains.is_true(read.applies) && read.slot.read(domains, *form, &mut Vec::new()).as_ref() == Some(asked)
        });
        match &self.said {
            Some(Narrowing::Codes(codes)) if x == self.gives.slot.view && is_current => {
                IntSet::from(domains.min(x)..=domains.max(x)).difference(codes)
            }
            _ => IntSet::new(),
        }
    }
}

/// Settles the value of a function once its arguments are fixed, and says so if no method can.
pub struct Judge {
    instance: Arc<Instance>,
    relation: usize,
    arguments: Vec<Slot>,
    result: Attribute,
}

impl Judge {
    pub fn new(instance: Arc<Instance>, relation: usize, arguments: Vec<Slot>, result: Attribute) -> Self {
        Self { instance, relation, arguments, result }
    }

    fn last_word(&self, domains: &Domains) -> Result<Branch> {
        let (instance, name) = (&self.instance, &self.instance.declaration.relations[self.relation].name);
        let values: Option<Vec<Datum>> = self.arguments.iter().map(|slot| slot.value(domains)).collect();
        let beyond = |what: &str| Branch::Stuck(format!("{what} of `{}.{name}` is out of reach", instance.name));
        let Some(values) = values else {
            // Whoever owns an argument that is not fixed says why.
            let are_fixed = self.arguments.iter().all(|slot| domains.is_fixed(slot.view));
            return Ok(if are_fixed { beyond("a very large or small argument") } else { Branch::Settled });
        };
        let value = self.result.slot.value(domains).filter(|_| domains.is_true(self.result.applies));
        Ok(match (instance.judge(self.relation, &values)?, value) {
            (Judgement::Value(Datum::Real(_)), None) => beyond("the very large or small value"),
            (Judgement::Value(_) | Judgement::NoValue, _) => Branch::Settled,
            (Judgement::Open, Some(value)) if instance.confirms(self.relation, &values, &value)? => {
                lock(&instance.cache).propose(self.relation, values, value);
                Branch::Settled
            }
            (Judgement::Open, _) => decision_on(&self.result.slot, domains)
                .unwrap_or_else(|| Branch::Stuck(instance.unjudged(self.relation, &values))),
        })
    }
}

impl Propagator for Judge {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.arguments.iter().chain([&self.result.slot]).for_each(|slot| on.fixed(slot.view));
        on.fixed(self.result.applies.into());
        on.priority(Priority::Last);
        on.branches(Turn::Late(LAST_TURN));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let values: Option<Vec<Datum>> = self.arguments.iter().map(|slot| slot.value(context)).collect();
        let Some(values) = values else { return Ok(()) };
        let why: Vec<Atom> = self.arguments.iter().map(|slot| slot.view.eq(context.min(slot.view))).collect();
        let Attribute { slot, applies } = &self.result;
        let Some(judgement) = watching(context.limits(), || self.instance.judge(self.relation, &values)) else {
            return context.check_limits();
        };
        match judgement {
            Ok(Judgement::Value(value)) => {
                let code = slot.encode(&value);
                context.set((*applies).into(), &why[..])?;
                confine(context, slot.view, (code, code), &why)
            }
            Ok(Judgement::NoValue) => context.set((!*applies).into(), &why[..]),
            Ok(Judgement::Open) => Ok(()),
            Err(error) => context.abort(Box::new(error)),
        }
    }

    fn branch(&mut self, domains: &Domains, _: &Limits) -> Branch {
        self.last_word(domains).unwrap_or_else(|error| Branch::Halt(Halt::Fault(Box::new(error))))
    }
}
