//! Objects in the kernel.
//!
//! An object variable is a passive integer: a code that a table gives to each object when a method first names it.
//! Codes past the table's end stand for the objects that nobody has named, so the domain is open until a method bounds
//! it. Each attribute is one more variable, made with the object, and tied to it by the constraints that use it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, Weak};

use rustc_hash::FxHashMap;
use tenon_constraints::clause;
use tenon_constraints::reals::doubles;
use tenon_constraints::strings::Strings;
use tenon_domains::MAX_INT;
use tenon_kernel::{Domains, HUGE, Lit, Solver, View};

use super::declaration::{Kind, Object};
use super::instance::{Instance, address};
use super::lock;
use super::slot::{Codec, Slot};

/// An attribute that is an object has its own attributes made with it, as long as that makes at most this many objects.
/// Beyond, each use makes its own.
const MAX_NESTED: usize = 16;
/// What an object counts as, when a solver's memory is estimated.
const BYTES_PER_OBJECT: usize = 256;

/// The objects of one type that one solver has met.
#[derive(Default)]
pub struct Table(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    objects: Vec<Object>,
    codes: FxHashMap<Object, i64>,
}

impl Table {
    pub fn object(&self, code: i64) -> Option<Object> {
        lock(&self.0).objects.get(usize::try_from(code).ok()?).cloned()
    }

    pub fn code(&self, object: &Object) -> i64 {
        let Entries { objects, codes } = &mut *lock(&self.0);
        *codes.entry(object.clone()).or_insert_with(|| {
            objects.push(object.clone());
            objects.len() as i64 - 1
        })
    }

    fn len(&self) -> usize {
        lock(&self.0).objects.len()
    }
}

/// What the objects of one solver share. The propagators of a variable keep its entries alive.
#[derive(Default)]
pub struct World {
    /// By instance, its epoch, and type.
    tables: FxHashMap<(usize, u64, usize), Weak<Table>>,
    things: FxHashMap<View, Weak<Thing>>,
}

impl World {
    /// The object variable whose code is `x`.
    pub fn thing(&self, x: View) -> Arc<Thing> {
        self.things.get(&x).and_then(Weak::upgrade).expect("a variable outlives its uses")
    }

    /// An estimate of the bytes of the objects that the solver keeps.
    pub fn memory(&self) -> usize {
        self.tables.values().filter_map(Weak::upgrade).map(|table| table.len() * BYTES_PER_OBJECT).sum()
    }
}

/// One object variable.
pub struct Thing {
    pub instance: Arc<Instance>,
    pub kind: usize,
    /// What messages call it.
    pub name: String,
    pub code: View,
    /// False where it is the result of a function that has none.
    pub exists: Lit,
    pub table: Arc<Table>,
    /// An attribute that is an object may be left out.
    pub attributes: Vec<Option<Attribute>>,
}

/// An attribute or a function's result.
#[derive(Clone)]
pub struct Attribute {
    pub slot: Slot,
    /// Whether it has a value.
    pub applies: Lit,
}

impl Thing {
    /// The code of an object that does not exist.
    pub const NONE: i64 = -1;

    /// Whether it has only named objects left.
    pub fn is_closed(&self, domains: &Domains) -> bool {
        domains.max(self.code) < self.table.len() as i64
    }

    pub fn slot(self: &Arc<Self>) -> Slot {
        Slot { view: self.code, codec: Codec::Object(self.clone()) }
    }
}

/// Makes kernel variables for a plugin's values. It posts no method.
pub struct Maker<'a> {
    solver: &'a mut Solver,
    instance: &'a Arc<Instance>,
    objects_left: usize,
}

impl<'a> Maker<'a> {
    pub fn new(solver: &'a mut Solver, instance: &'a Arc<Instance>) -> Self {
        Self { solver, instance, objects_left: MAX_NESTED }
    }

    /// A variable for the value of `relation`, whose arguments are defined where `is_asked` is true.
    pub fn result(&mut self, relation: usize, is_asked: Lit, name: &str) -> Attribute {
        let relation = &self.instance.declaration.relations[relation];
        let applies = if relation.is_total() { is_asked } else { self.solver.new_bool() };
        clause::post_all(self.solver, applies, [is_asked]);
        let slot = match relation.value_kind() {
            Kind::Bool => Slot { view: self.solver.new_bool().into(), codec: Codec::Bool },
            Kind::Int => Slot { view: self.solver.new_passive(&(-HUGE..=HUGE).into()), codec: Codec::Int },
            Kind::Real => Slot { view: doubles::variable(self.solver), codec: Codec::Real },
            Kind::Text => {
                let strings = Strings::of(self.solver);
                Slot { view: strings.result(self.solver), codec: Codec::Text(strings) }
            }
            Kind::Object(kind) => self.thing(kind, applies, name).slot(),
        };
        Attribute { slot, applies }
    }

    pub fn thing(&mut self, kind: usize, exists: Lit, name: &str) -> Arc<Thing> {
        let (instance, world) = (self.instance, self.solver.shared::<World>());
        let least = if exists == Lit::TRUE { 0 } else { Thing::NONE };
        let code = self.solver.new_passive(&(least..=MAX_INT).into());
        clause::post_all(self.solver, exists, [code.ge(0)]);
        let mut attributes = Vec::new();
        for &index in &instance.declaration.types[kind].attributes {
            let relation = &instance.declaration.relations[index];
            let is_object = matches!(relation.value_kind(), Kind::Object(_));
            let is_made = !is_object || self.objects_left > 0;
            self.objects_left -= usize::from(is_object && is_made);
            attributes.push(is_made.then(|| self.result(index, exists, &format!("{name}.{}", relation.name))));
        }
        let mut world = lock(&world);
        world.tables.retain(|_, table| table.strong_count() > 0);
        let known = world.tables.entry((address(instance), instance.epoch.load(Relaxed), kind)).or_default();
        let table = known.upgrade().unwrap_or_default();
        *known = Arc::downgrade(&table);
        let thing =
            Arc::new(Thing { instance: instance.clone(), kind, name: name.into(), code, exists, table, attributes });
        world.things.insert(code, Arc::downgrade(&thing));
        thing
    }
}
