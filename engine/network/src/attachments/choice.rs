//! Search over objects: choosing among those that are named, and saying so when a domain stays open.

use std::sync::Arc;

use tenon_kernel::{Branch, Context, Domains, Limits, Outcome, Propagator, Subscriptions, Turn};

use super::declaration::{Form, Kind, Method, Port};
use super::objects::Thing;
use super::slot::{Codec, MAX_SET, Slot};

/// Open objects are closed before strings and reals, which may hang on them.
pub const FIRST_TURN: u8 = 10;
/// Nothing is given up until strings and the arguments that are reals have been chosen.
pub const LAST_TURN: u8 = 25;

/// A step towards fixing `slot`, if it has finitely many values, and more than one.
pub fn decision_on(slot: &Slot, domains: &Domains) -> Option<Branch> {
    let x = slot.view;
    match &slot.codec {
        _ if domains.is_fixed(x) => None,
        _ if slot.is_few(domains, MAX_SET) => Some(Branch::Decide(x.le(domains.min(x)))),
        Codec::Text(strings) => {
            let mut reason = Vec::new();
            let texts = strings.describe(domains, x, MAX_SET, &mut reason).texts?;
            let mut left = texts.iter().map(|text| strings.code(text)).filter(|&code| domains.contains(x, code));
            Some(left.next().map_or_else(
                || {
                    domains.now().describe(x, &mut reason);
                    Branch::Fail(reason)
                },
                |code| Branch::Decide(x.eq(code)),
            ))
        }
        _ => None,
    }
}

/// Chooses an object as soon as its variable is closed. That settles its attributes, which search would otherwise guess.
pub struct Choice(pub Arc<Thing>);

impl Propagator for Choice {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.branches(Turn::Early);
    }

    fn propagate(&mut self, _: &mut Context<'_>) -> Outcome {
        Ok(())
    }

    fn branch(&mut self, domains: &Domains, _: &Limits) -> Branch {
        let x = self.0.code;
        let is_due = self.0.is_closed(domains) && !domains.is_fixed(x);
        if is_due { Branch::Decide(x.le(domains.min(x))) } else { Branch::Settled }
    }
}

/// Gives up on a variable that nothing has closed.
pub struct Unclosed(pub Arc<Thing>);

impl Propagator for Unclosed {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.branches(Turn::Late(LAST_TURN + 1));
    }

    fn propagate(&mut self, _: &mut Context<'_>) -> Outcome {
        Ok(())
    }

    fn branch(&mut self, domains: &Domains, _: &Limits) -> Branch {
        if self.0.is_closed(domains) { Branch::Settled } else { Branch::Stuck(self.cause()) }
    }
}

impl Unclosed {
    fn cause(&self) -> String {
        let Thing { instance, kind, name, .. } = &*self.0;
        let (declaration, of_type) = (&instance.declaration, &instance.declaration.types[*kind]);
        let attribute = |position| format!("`{name}.{}`", instance.attribute_name(*kind, position));
        let waits = |port: &&Port| matches!(port.form, Form::One | Form::Set);
        let needs = |method: &Method| -> Vec<String> {
            let own = method.reads.iter().filter(waits).filter(|port| port.variable == method.gives.variable);
            own.filter_map(|port| port.attribute.map(attribute)).collect()
        };
        let mut ways = Vec::new();
        for method in of_type.methods.iter().filter(|method| method.gives.attribute.is_none()) {
            ways.push(match needs(method) {
                needs if needs.is_empty() => format!("tighter limits on its attributes, for `{}`", method.name),
                needs => format!("at most {MAX_SET} values for {}", needs.join(", ")),
            });
        }
        for (index, relation) in declaration.relations.iter().enumerate() {
            let finds =
                |port: Port| port.attribute.is_none() && relation.variables[port.variable].1 == Kind::Object(*kind);
            let Some(method) = relation.methods.iter().find(|method| finds(method.gives)) else { continue };
            ways.push(match (of_type.attributes.iter().position(|&at| at == index), needs(method)) {
                (Some(position), _) if method.gives.variable == 0 => format!("a value for {}", attribute(position)),
                (_, needs) if needs.is_empty() => format!("a constraint with `{}`", relation.name),
                (_, needs) => format!("a constraint with `{}` and values for {}", relation.name, needs.join(", ")),
            });
        }
        let open = format!("the domain of `{name}` is open: nothing has named its {} objects", of_type.name);
        if ways.is_empty() { open } else { format!("{open}. It would be closed by {}", ways.join("; or by ")) }
    }
}
