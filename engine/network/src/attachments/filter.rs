//! Keeping a closed object variable and one of its attributes consistent.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_domains::IntSet;
use tenon_kernel::{Atom, Context, Outcome, Priority, Propagator, Subscriptions};

use super::declaration::{Datum, Form};
use super::objects::{Attribute, Thing};
use super::slot::{Codec, restrict};
use crate::Result;
use crate::value::check_range;

/// Among more objects than this, only finders narrow.
pub const MAX_FILTERED: u64 = 1 << 15;
/// An attribute with more different values than this has only its bounds narrowed.
const MAX_LISTED: usize = 256;

/// Up to this many objects are filtered after every change.
const ALWAYS_FILTERED: u64 = 32;
const CELLS: usize = 4;

/// The code of an attribute, if it has a value.
type Code = Option<i64>;

pub struct Filter {
    thing: Arc<Thing>,
    relation: usize,
    attribute: Attribute,
    /// By the code of the object.
    known: FxHashMap<i64, Code>,
}

impl Filter {
    pub fn new(thing: Arc<Thing>, relation: usize, attribute: Attribute) -> Self {
        Self { thing, relation, attribute, known: FxHashMap::default() }
    }

    fn code_of(&mut self, code: i64) -> Result<Code> {
        if let Some(&known) = self.known.get(&code) {
            return Ok(known);
        }
        let object = Datum::Object(self.thing.table.object(code).expect("the variable is closed"));
        let value = self.thing.instance.attribute(self.relation, &object)?;
        if let Some(Datum::Int(value)) = value {
            check_range(value)?;
        }
        let own = value.map(|value| self.attribute.slot.encode(&value));
        self.known.insert(code, own);
        Ok(own)
    }

    /// Removes the objects whose attribute cannot be what it is, and returns the attribute's codes for the others.
    fn remove_misfits(
        &self,
        context: &mut Context<'_>,
        objects: &[(i64, Code)],
    ) -> Result<Vec<Code>, tenon_kernel::Stop> {
        let (Attribute { slot, applies }, has_value) = (&self.attribute, context.is_true(self.attribute.applies));
        let (x, mut in_language) = (slot.view, vec![Atom::Lit(*applies)]);
        let admitted = match &slot.codec {
            Codec::Text(strings) if has_value => {
                let codes: Vec<i64> = objects.iter().map(|(_, own)| own.unwrap_or(0)).collect();
                strings.admits(context, x, &codes, &mut in_language)
            }
            _ => Vec::new(),
        };
        let mut kept = Vec::with_capacity(objects.len());
        for (position, &(object, own)) in objects.iter().enumerate() {
            // At the least code, a bound is cheaper than a hole.
            let (code, least) = (self.thing.code, context.min(self.thing.code));
            let cause = match own {
                None if has_value => Atom::Lit(*applies),
                Some(_) if context.is_false(*applies) => Atom::Lit(!*applies),
                Some(value) if has_value && value < context.min(x) => x.ge(value + 1),
                Some(value) if has_value && value > context.max(x) => x.le(value - 1),
                Some(value) if has_value && !context.contains(x, value) => x.ne(value),
                _ if admitted.get(position) == Some(&false) => {
                    context.set(code.ne(object), &in_language[..])?;
                    continue;
                }
                _ => {
                    kept.push(own);
                    continue;
                }
            };
            let decided = Atom::Lit(applies.is(has_value));
            match object == least {
                true => context.set(code.ge(object + 1), [cause, decided, code.ge(object)])?,
                false => context.set(code.ne(object), [cause, decided])?,
            }
        }
        Ok(kept)
    }

    /// The span of the objects' codes, and the bounds of the attribute and of whether it applies.
    fn state(&self, context: &Context<'_>) -> [u64; CELLS] {
        let (code, x, applies) = (self.thing.code, self.attribute.slot.view, self.attribute.applies.into());
        let span = context.max(code) - context.min(code) + 1;
        [span, context.min(x), context.max(x), context.min(applies) + context.max(applies)].map(i64::cast_unsigned)
    }

    /// A walk through many objects would take quadratic time if each step filtered the rest.
    fn is_needless(&self, context: &Context<'_>) -> bool {
        let (now, last) = (self.state(context), context.cells());
        context.may_skip()
            && now[0] > ALWAYS_FILTERED
            && (last[0] / 2..=last[0]).contains(&now[0])
            && now[1..] == last[1..]
    }

    fn narrow_attribute(&self, context: &mut Context<'_>, kept: Vec<Code>) -> Outcome {
        let (code, Attribute { slot, applies }) = (self.thing.code, &self.attribute);
        let mut why = Vec::new();
        context.now().describe(code, &mut why);
        if kept.iter().all(|own| own.is_some() == kept[0].is_some()) {
            context.set(applies.is(kept[0].is_some()).into(), &why[..])?;
        }
        if !context.is_true(*applies) {
            return Ok(());
        }
        let values: IntSet = kept.into_iter().flatten().collect();
        let (Some(min), Some(max)) = (values.min(), values.max()) else { return Ok(()) };
        let is_listed = values.ranges().len() <= MAX_LISTED && why.len() <= MAX_LISTED;
        restrict(context, slot.view, &if is_listed { values } else { (min..=max).into() }, &why)
    }
}

impl Propagator for Filter {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.change(self.thing.code);
        self.attribute.slot.subscribe(Form::Set, on);
        on.fixed(self.attribute.applies.into());
        on.cells(CELLS);
        on.priority(Priority::Last);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let code = self.thing.code;
        if self.is_needless(context) || !self.thing.slot().is_few(context, MAX_FILTERED) {
            return Ok(());
        }
        let objects: Result<Vec<_>> = context.values(code).map(|object| Ok((object, self.code_of(object)?))).collect();
        let kept = match objects {
            Ok(objects) => self.remove_misfits(context, &objects)?,
            Err(error) => return context.abort(Box::new(error)),
        };
        self.narrow_attribute(context, kept)?;
        self.state(context).into_iter().enumerate().for_each(|(cell, word)| context.set_cell(cell, word));
        Ok(())
    }
}
