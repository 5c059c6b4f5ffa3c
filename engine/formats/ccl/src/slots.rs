//! What each slot of a variable can hold.

use std::sync::Arc;

use tenon_domains::IntSet;

use crate::order::Kind;
use crate::problem::Slot;
use crate::{Offer, Ontology, Terms, Values};

/// Sums up the offers of one problem's variables, slot by slot.
#[derive(Default)]
pub(crate) struct Summariser {
    /// For each term, the number of the last slot that was seen to list it.
    last_listed_in: Vec<usize>,
    slots: usize,
}

impl Summariser {
    pub fn slots(&mut self, terms: &Terms, ontology: &Ontology, types: &[String], offers: &[Offer]) -> Vec<Slot> {
        self.last_listed_in.resize(terms.len(), 0);
        let slots = types.iter().enumerate().map(|(index, name)| {
            let slot = self.slot(terms, offers, index, types.len());
            match ontology.order(name) {
                // Its terms are names, even those that look like numbers: the versions `1.1` and `1.10` differ.
                Some(order) => Slot { order: Some(Arc::clone(order)), kinds: slot.kinds.with(Kind::Word), ..slot },
                None => slot,
            }
        });
        slots.collect()
    }

    fn slot(&mut self, terms: &Terms, offers: &[Offer], index: usize, arity: usize) -> Slot {
        self.slots += 1;
        let (number, last_listed_in) = (self.slots, &mut self.last_listed_in[..]);
        let (mut slot, mut ranges) = (Slot::default(), Vec::new());
        for offer in offers {
            match &offer.values {
                Values::Ranges(by_slot) => {
                    ranges.push(by_slot[index]);
                    slot.kinds = slot.kinds.with(Kind::Number);
                }
                Values::Listed(list) => {
                    for &id in list[index..].iter().step_by(arity) {
                        if last_listed_in[id.index()] != number {
                            last_listed_in[id.index()] = number;
                            slot.listed.push(id);
                            slot.kinds = slot.kinds.with(terms.kind(terms.term(id)));
                        }
                    }
                }
            }
        }
        Slot { ranged: IntSet::from_ranges(ranges), ..slot }
    }
}
