//! A call in the kernel: a variable for its value, and a propagator for each method.
//!
//! A method sees only what its signature asks for, so that is the reason for what it infers: a singleton's value, an
//! interval's bounds. Nothing more is needed for it to take part in learning and retraction.

use smallvec::SmallVec;
use tenon_abi::{Datum, Form, Method};
use tenon_constraints::clause;
use tenon_domains::{MAX_INT, MIN_INT};
use tenon_kernel::{Atom, Context, Domains, HUGE, Lit, Outcome, Priority, Propagator, Solver, Subscriptions, View};

use super::function::{Data, Function, Verdict};
use crate::check::in_range;
use crate::{Error, Result, expr};

impl expr::Function for Function {
    fn identity(&self) -> expr::Identity {
        expr::Identity::Attachment(self.plugin, self.relation)
    }

    fn evaluate(&self, arguments: &[i128]) -> Result<Option<i128>> {
        Ok(self.value_at(&in_range(arguments)?)?.map(i128::from))
    }

    fn lower(&self, solver: &mut Solver, arguments: &[View], given: &[Lit]) -> (View, Lit) {
        let value = solver.new_int(&if self.is_boolean() { 0..=1 } else { -HUGE..=HUGE }.into());
        // The plugin is not asked about an argument that is undefined, or has overflowed.
        let in_range = arguments.iter().flat_map(|x| [x.ge(MIN_INT), x.le(MAX_INT)]);
        let is_asked = clause::all(solver, in_range.chain(given.iter().map(|&lit| lit.into())));
        let defined = if self.is_total() { Lit::TRUE } else { solver.new_bool() };
        let applies = clause::all(solver, [is_asked, defined]);
        // Left free, a value that means nothing could pass for an overflow, and so waive its constraint.
        clause::post_all(solver, !applies, [value.ge(0), value.le(0)]);
        let view = |variable: u32| arguments.get(variable as usize).copied().unwrap_or(value);
        for method in self.methods() {
            let reads = method.reads.get().iter().map(|port| (view(port.variable), port.form)).collect();
            solver.post_if(applies, Attachment { function: *self, method, reads, gives: view(method.gives.variable) });
        }
        if !self.is_total() {
            solver.post_if(is_asked, Definedness { function: *self, arguments: arguments.into(), defined, value });
        }
        (value, defined)
    }
}

/// Runs one method whenever its arguments have changed and can take their declared forms.
struct Attachment {
    function: Function,
    method: &'static Method,
    reads: Box<[(View, Form)]>,
    gives: View,
}

impl Attachment {
    fn arguments(&self, domains: &Domains) -> Option<Data> {
        let argument = |&(x, form): &(View, Form)| {
            let (min, max) = (domains.min(x), domains.max(x));
            let fits = MIN_INT <= min && max <= MAX_INT && (form == Form::INTERVAL || min == max);
            fits.then_some(Datum::from_words([min, max]))
        };
        self.reads.iter().map(argument).collect()
    }
}

impl Propagator for Attachment {
    fn subscribe(&self, on: &mut Subscriptions) {
        for &(x, form) in &self.reads {
            if form == Form::SINGLETON { on.fixed(x) } else { on.bounds(x) }
        }
        on.fixed(self.gives);
        on.priority(Priority::Last);
        on.while_undecided();
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let Some(arguments) = self.arguments(context) else { return Ok(()) };
        let why = |_: &Domains, reason: &mut Vec<Atom>| {
            for (&(x, form), &Datum { words: [min, max], .. }) in self.reads.iter().zip(&arguments) {
                if form == Form::SINGLETON { reason.push(x.eq(min)) } else { reason.extend([x.ge(min), x.le(max)]) }
            }
        };
        match self.function.invoke(self.method, &arguments) {
            Ok(Verdict::Within([min, max])) if context.is_enforced() => {
                context.set(self.gives.ge(min.min(HUGE)), why)?;
                context.set(self.gives.le(max.max(-HUGE)), why)
            }
            Ok(Verdict::Within(_) | Verdict::CannotTell) => Ok(()),
            Ok(Verdict::NoValue) => context.fail(why),
            Err(error) => context.abort(Box::new(Error::from(error))),
        }
    }
}

/// Settles whether a function that may have no value has one, once its arguments are fixed.
struct Definedness {
    function: Function,
    arguments: Box<[View]>,
    defined: Lit,
    value: View,
}

impl Propagator for Definedness {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.arguments.iter().chain([&self.defined.into(), &self.value]).for_each(|&x| on.fixed(x));
        on.priority(Priority::Last);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let values: Option<SmallVec<[i64; 8]>> = self.arguments.iter().map(|&x| context.value(x)).collect();
        let Some(values) = values else { return Ok(()) };
        let why = |_: &Domains, reason: &mut Vec<Atom>| {
            reason.extend(self.arguments.iter().zip(&values).map(|(x, &value)| x.eq(value)));
        };
        match self.function.value_at(&values) {
            Ok(Some(value)) => {
                context.set(self.defined.into(), why)?;
                context.set(self.value.ge(value.min(HUGE)), why)?;
                context.set(self.value.le(value.max(-HUGE)), why)?;
            }
            Ok(None) => context.set((!self.defined).into(), why)?,
            Err(error) => return context.abort(Box::new(Error::from(error))),
        }
        context.retire()
    }
}
