//! Posting a call: a propagator for each method, and one that judges.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tenon_kernel::{Lit, Solver, View};

use super::choice::{Choice, Unclosed};
use super::declaration::{Form, Kind, Port};
use super::filter::Filter;
use super::instance::{Instance, Owner};
use super::objects::{Attribute, Maker, Thing};
use super::propagation::{Attachment, Judge};
use super::slot::{Codec, Slot};

/// Posts into the open group, which ties each attribute to its object once.
pub struct Poster<'a> {
    pub solver: &'a mut Solver,
    /// The views of the attributes that are tied.
    pub tied: &'a mut FxHashSet<View>,
}

impl Poster<'_> {
    /// The value of a function, whose arguments are defined where `is_asked` is true.
    pub fn call(
        &mut self,
        instance: &Arc<Instance>,
        relation: usize,
        arguments: Vec<Slot>,
        is_asked: Lit,
    ) -> Attribute {
        if let [Slot { codec: Codec::Object(thing), .. }] = &arguments[..]
            && let Some(position) =
                instance.declaration.types[thing.kind].attributes.iter().position(|&at| at == relation)
        {
            return self.attribute(thing, position);
        }
        let name = format!("the value of {}", instance.declaration.relations[relation].name);
        let result = Maker::new(self.solver, instance).result(relation, is_asked, &name);
        self.relate(instance, relation, arguments, is_asked, &result);
        result
    }

    /// Posts all that holds for every variable of a type.
    pub fn activate(&mut self, thing: &Arc<Thing>) {
        self.solver.post_if(thing.exists, Choice(thing.clone()));
        self.solver.post_if(thing.exists, Unclosed(thing.clone()));
        let variables = [Attribute { slot: thing.slot(), applies: Lit::TRUE }];
        self.post_methods(&thing.instance, Owner::Type(thing.kind), &variables, thing.exists);
    }

    fn attribute(&mut self, thing: &Arc<Thing>, position: usize) -> Attribute {
        let instance = &thing.instance;
        let relation = instance.declaration.types[thing.kind].attributes[position];
        let name = format!("{}.{}", thing.name, instance.attribute_name(thing.kind, position));
        let made = thing.attributes[position].clone();
        let attribute = made.unwrap_or_else(|| Maker::new(self.solver, instance).result(relation, thing.exists, &name));
        if self.tied.insert(attribute.slot.view) {
            self.solver.post_if(thing.exists, Filter::new(thing.clone(), relation, attribute.clone()));
            self.relate(instance, relation, vec![thing.slot()], thing.exists, &attribute);
        }
        attribute
    }

    /// Posts that `result` is the value of a function.
    pub fn relate(
        &mut self,
        instance: &Arc<Instance>,
        index: usize,
        arguments: Vec<Slot>,
        is_asked: Lit,
        result: &Attribute,
    ) {
        let relation = &instance.declaration.relations[index];
        result.slot.pin(self.solver, !result.applies);
        if let Codec::Object(thing) = &result.slot.codec {
            self.activate(thing);
        }
        let slots = arguments.iter().chain([&result.slot]);
        let variables: Vec<_> = slots.map(|slot| Attribute { slot: slot.clone(), applies: Lit::TRUE }).collect();
        self.post_methods(instance, Owner::Relation(index), &variables, result.applies);
        let is_plain = relation.variables.iter().all(|(_, kind)| matches!(kind, Kind::Bool | Kind::Int));
        if !relation.is_total() || !is_plain {
            self.solver.post_if(is_asked, Judge::new(instance.clone(), index, arguments, result.clone()));
        }
    }

    fn post_methods(&mut self, instance: &Arc<Instance>, owner: Owner, variables: &[Attribute], condition: Lit) {
        for (position, method) in instance.methods(owner).iter().enumerate() {
            let reads: Option<Vec<_>> =
                method.reads.iter().map(|&port| Some((self.port(variables, port)?, port.form))).collect();
            if let (Some(reads), Some(gives)) = (reads, self.port(variables, method.gives)) {
                self.solver.post_if(condition, Attachment::new(instance.clone(), (owner, position), reads, gives));
            }
        }
    }

    /// The variable at `port`, unless it is an attribute that was left out.
    fn port(&mut self, variables: &[Attribute], port: Port) -> Option<Attribute> {
        let variable = &variables[port.variable];
        let (Some(position), Codec::Object(thing)) = (port.attribute, &variable.slot.codec) else {
            return Some(variable.clone());
        };
        let made = thing.attributes[position].clone()?;
        // Only a constraint that uses an attribute makes anything known of it, and that one ties it.
        Some(if port.form == Form::Known { made } else { self.attribute(thing, position) })
    }
}
