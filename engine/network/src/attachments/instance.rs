//! An opened plugin, and calling its methods: through a cache, with counts, and with errors that say what was called.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::boundary::stop::was_stopped;
use super::cache::Cache;
use super::declaration::{Datum, Declaration, Input, Kind, Method, Port, Verdict};
use super::{PluginError, lock};

/// A method is timed for this many calls. If they average less than a look-up costs, it is no longer cached, and only
/// one call in this many is timed.
const SAMPLE: u64 = 64;
const LOOK_UP: Duration = Duration::from_nanos(400);
/// A message lists at most this many members of a set.
const MAX_SHOWN: usize = 8;

/// The work of one method of a plugin.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MethodStatistics {
    /// The method's name.
    pub name: String,
    /// How often it ran.
    pub calls: u64,
    /// How often a remembered result served instead.
    pub cache_hits: u64,
    /// The time that it took. For a very quick method it is estimated from a sample.
    pub time: Duration,
}

/// What a method belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    Relation(usize),
    Type(usize),
}

/// A method, by its owner and its position there.
pub type MethodId = (Owner, usize);

#[derive(Default)]
struct Meter {
    calls: AtomicU64,
    hits: AtomicU64,
    nanoseconds: AtomicU64,
    is_quick: AtomicBool,
}

pub struct Instance {
    pub name: String,
    pub declaration: Declaration,
    /// Those of the relations, and then those of the types.
    meters: Vec<Vec<Meter>>,
    pub cache: Mutex<Cache>,
    /// Counts the refreshes.
    pub epoch: AtomicU64,
}

impl Instance {
    pub fn new(name: &str, declaration: Declaration) -> Self {
        let meters = method_lists(&declaration).map(|methods| methods.iter().map(|_| Meter::default()).collect());
        Self { name: name.into(), meters: meters.collect(), declaration, cache: Mutex::default(), epoch: 0.into() }
    }

    pub fn methods(&self, owner: Owner) -> &[Method] {
        match owner {
            Owner::Relation(relation) => &self.declaration.relations[relation].methods,
            Owner::Type(kind) => &self.declaration.types[kind].methods,
        }
    }

    /// Calls a method with one input for each port that it reads.
    #[inline]
    pub fn invoke(&self, id @ (owner, index): MethodId, inputs: &[Input]) -> Result<Verdict, PluginError> {
        let list = match owner {
            Owner::Relation(relation) => relation,
            Owner::Type(kind) => self.declaration.relations.len() + kind,
        };
        let (meter, method) = (&self.meters[list][index], &self.methods(owner)[index]);
        let is_quick = meter.is_quick.load(Relaxed);
        if !is_quick && let Some(known) = lock(&self.cache).get(id, inputs) {
            meter.hits.fetch_add(1, Relaxed);
            return Ok(known);
        }
        // A locked addition would cost as much as a quick method. Threads that race may lose a count.
        let calls = meter.calls.load(Relaxed) + 1;
        meter.calls.store(calls, Relaxed);
        let began = (!is_quick || calls % SAMPLE == 0).then(Instant::now);
        let verdict = (method.code)(inputs).map_err(|cause| self.failure(id, inputs, cause));
        if let Some(began) = began {
            let spent = began.elapsed().as_nanos() as u64 * if is_quick { SAMPLE } else { 1 };
            let total = meter.nanoseconds.fetch_add(spent, Relaxed) + spent;
            meter.is_quick.store(calls >= SAMPLE && Duration::from_nanos(total / calls) < LOOK_UP, Relaxed);
        }
        if let (Ok(verdict), false) = (&verdict, is_quick || was_stopped()) {
            lock(&self.cache).insert(id, inputs, verdict.clone());
        }
        verdict
    }

    /// Forgets all that the plugin has said, and tells it to do the same.
    pub fn refresh(&self) -> Result<(), PluginError> {
        (self.declaration.refresh)().map_err(|cause| PluginError::Open { plugin: self.name.clone(), cause })?;
        *lock(&self.cache) = Cache::default();
        self.epoch.fetch_add(1, Relaxed);
        Ok(())
    }

    pub fn statistics(&self) -> Vec<MethodStatistics> {
        let methods = method_lists(&self.declaration).flatten().zip(self.meters.iter().flatten());
        let all = methods.map(|(method, meter)| MethodStatistics {
            name: method.name.clone(),
            calls: meter.calls.load(Relaxed),
            cache_hits: meter.hits.load(Relaxed),
            time: Duration::from_nanos(meter.nanoseconds.load(Relaxed)),
        });
        all.filter(|method| method.calls > 0).collect()
    }

    pub fn failure(&self, (owner, index): MethodId, inputs: &[Input], cause: String) -> PluginError {
        let method = &self.methods(owner)[index];
        let named = method.reads.iter().zip(inputs).map(|(&port, input)| match input {
            Input::Known(known) if **known == Default::default() => None,
            _ => Some(format!("{} = {}", self.port_name(owner, port), describe(input))),
        });
        let arguments = named.flatten().collect::<Vec<_>>().join(", ");
        PluginError::Failed { plugin: self.name.clone(), method: method.name.clone(), arguments, cause }
    }

    fn port_name(&self, owner: Owner, port: Port) -> String {
        let (name, kind) = match owner {
            Owner::Relation(relation) => self.declaration.relations[relation].variables[port.variable].clone(),
            Owner::Type(kind) => ("this".into(), Kind::Object(kind)),
        };
        match (port.attribute, kind) {
            (Some(attribute), Kind::Object(kind)) => format!("{name}.{}", self.attribute_name(kind, attribute)),
            _ => name,
        }
    }

    pub fn attribute_name(&self, kind: usize, attribute: usize) -> &str {
        &self.declaration.relations[self.declaration.types[kind].attributes[attribute]].name
    }

    /// What signatures call `kind`.
    pub fn kind_name(&self, kind: Kind) -> &str {
        match kind {
            Kind::Bool => "bool",
            Kind::Int => "int",
            Kind::Real => "real",
            Kind::Text => "string",
            Kind::Object(kind) => &self.declaration.types[kind].name,
        }
    }
}

/// What tells one instance from another.
pub fn address(instance: &Arc<Instance>) -> usize {
    Arc::as_ptr(instance).addr()
}

fn method_lists(declaration: &Declaration) -> impl Iterator<Item = &Vec<Method>> {
    let of_types = declaration.types.iter().map(|kind| &kind.methods);
    declaration.relations.iter().map(|relation| &relation.methods).chain(of_types)
}

fn describe(input: &Input) -> String {
    let set = |members: &[Datum]| {
        let shown: Vec<String> = members.iter().take(MAX_SHOWN).map(Datum::to_string).collect();
        format!("{{{}{}}}", shown.join(", "), if members.len() > MAX_SHOWN { ", …" } else { "" })
    };
    let end = |end: &Option<Datum>| end.as_ref().map_or(String::new(), Datum::to_string);
    match input {
        Input::One(value) => value.to_string(),
        Input::Set(members) => set(members),
        Input::Interval(min, max) => format!("{min}..{max}"),
        Input::Language(pattern) => pattern.all_of.join("&"),
        Input::Known(known) => match (&known.values, &known.pattern) {
            (Some(members), _) => set(members),
            (_, Some(pattern)) => pattern.all_of.join("&"),
            _ => format!("{}..{}", end(&known.min), end(&known.max)),
        },
    }
}
