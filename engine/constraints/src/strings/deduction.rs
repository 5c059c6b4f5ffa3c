//! From premises to a language for each string.
//!
//! Equal strings share a slot. A concatenation tells its whole the product of its parts, and each part a quotient of
//! the whole. What a slot tells a concatenation leaves out what it heard from there, so terms stay small, and over a
//! tree the result is exact. Around a cycle it is only sound: search and `words` do the rest.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tenon_domains::language::Language;
use tenon_kernel::{Atom, View};

use super::oracle::{Effort, Oracle};
use super::premises::{Fact, Premise, atoms_of, spell};
use super::relation::{Occurrence, Place, Relation};
use super::texts::{MAX_SPELLED, Text};
use super::words::{self, leader};

/// How often the concatenations are swept, up and down.
const ROUNDS: usize = 2;
/// Among more premises than this, a reason is not made minimal.
const MAX_MINIMISED: usize = 48;

/// The premises cannot hold together.
pub(super) struct Refuted;

/// What is known of some strings that are equal.
pub(super) struct Slot {
    pub language: Language,
    pub text: Option<Text>,
    pub length: Option<u64>,
    /// Whether it is only what lies before or after a part, which nobody asks about.
    is_gap: bool,
    /// Which member of which chain it is.
    uses: SmallVec<[(usize, usize); 2]>,
}

/// A whole, and then the pieces that make it up.
pub(super) struct Chain {
    pub slots: Vec<usize>,
    /// What the chain has told each of them.
    told: Vec<Language>,
}

#[derive(Default)]
pub(super) struct Deduction {
    index: FxHashMap<View, usize>,
    pub slots: Vec<Slot>,
    pub chains: Vec<Chain>,
    /// Pairs of slots that differ.
    pub differences: Vec<[usize; 2]>,
    /// A whole, a part, and a place where that is not.
    pub absences: Vec<(usize, usize, Place)>,
    /// Whether the chains have a cycle, so that the languages are not exact.
    pub is_cyclic: bool,
}

impl Deduction {
    pub fn new<'a>(
        oracle: &mut Oracle,
        premises: impl Iterator<Item = &'a Premise> + Clone,
        effort: Effort,
    ) -> Result<Self, Refuted> {
        let facts = premises.map(|premise| &premise.fact);
        let mut this = Self::default();
        this.merge_equals(facts.clone());
        this.read(oracle, facts)?;
        if this.chains.is_empty() && this.differences.is_empty() && this.absences.is_empty() {
            let is_refuted = this.slots.iter().any(|slot| oracle.is_empty(slot.language, effort));
            return if is_refuted { Err(Refuted) } else { Ok(this) };
        }
        let is_cyclic = words::has_cycle(&this);
        this.is_cyclic = is_cyclic;
        if is_cyclic || !this.differences.is_empty() || !this.absences.is_empty() {
            words::reason(&mut this, oracle)?;
            this.exclude(oracle);
        }
        // Around a cycle terms feed on themselves, and soon cost more than they prune.
        let effort = effort.min(if is_cyclic { Effort::Glance } else { Effort::Fair });
        this.sweep(oracle, if is_cyclic { 1 } else { ROUNDS }, effort);
        for slot in 0..this.slots.len() {
            let language = this.heard(oracle, slot, None);
            match oracle.emptiness(language, effort) {
                Some(true) => return Err(Refuted),
                Some(false) => this.slots[slot].language = language,
                None if oracle.is_empty(this.slots[slot].language, effort) => return Err(Refuted),
                None => {}
            }
        }
        Ok(this)
    }

    pub fn language(&self, string: View) -> Language {
        self.index.get(&string).map_or(Language::ALL, |&slot| self.slots[slot].language)
    }

    fn new_gap(&mut self, language: Language, length: Option<u64>) -> usize {
        self.slots.push(Slot { language, text: None, length, is_gap: true, uses: SmallVec::new() });
        self.slots.len() - 1
    }

    fn slot(&mut self, string: View) -> usize {
        *self.index.entry(string).or_insert_with(|| {
            let uses = SmallVec::new();
            self.slots.push(Slot { language: Language::ALL, text: None, length: None, is_gap: false, uses });
            self.slots.len() - 1
        })
    }

    pub fn restrict(&mut self, oracle: &mut Oracle, slot: usize, language: Language) {
        let known = &mut self.slots[slot].language;
        *known = if *known == Language::ALL { language } else { oracle.store().intersection([*known, language]) };
    }

    fn merge_equals<'a>(&mut self, facts: impl Iterator<Item = &'a Fact>) {
        let mut leaders = Vec::new();
        for fact in facts {
            if let Fact::Holds(Relation::Equal(x, y)) = *fact {
                let sides = [self.slot(x), self.slot(y)];
                leaders.extend(leaders.len()..self.slots.len());
                let [x, y] = sides.map(|side| leader(&mut leaders, side));
                leaders[x.max(y)] = x.min(y);
            }
        }
        self.index.values_mut().for_each(|slot| *slot = leader(&mut leaders, *slot));
    }

    fn read<'a>(&mut self, oracle: &mut Oracle, facts: impl Iterator<Item = &'a Fact>) -> Result<(), Refuted> {
        let (mut ranges, mut presences) = (FxHashMap::default(), Vec::new());
        let mut languages: SmallVec<[(usize, Language); 8]> = SmallVec::new();
        for fact in facts {
            let store = oracle.store();
            match *fact {
                Fact::Holds(Relation::Member(string, language)) | Fact::Among(string, language) => {
                    languages.push((self.slot(string), language));
                }
                Fact::Text(string, ref text) => {
                    let slot = self.slot(string);
                    (self.slots[slot].text, self.slots[slot].length) = (Some(text.clone()), Some(text.length));
                    languages.push((slot, spell(store, text)));
                }
                Fact::Length(string, length) => {
                    let slot = self.slot(string);
                    self.slots[slot].length.get_or_insert(length);
                    languages.push((slot, store.lengths(length..=length)));
                }
                // A range comes before the relation that reads it.
                Fact::Range(integer, min, max) => _ = ranges.insert(integer, min..=max),
                Fact::Holds(Relation::Decimal { text, number, width }) => {
                    let range = ranges.get(&number).cloned().unwrap_or(i64::MIN..=i64::MAX);
                    languages.push((self.slot(text), store.numerals(range, width)));
                }
                Fact::Holds(Relation::Equal(..)) => {}
                Fact::Holds(Relation::Differ(x, y)) => {
                    let sides = [self.slot(x), self.slot(y)];
                    self.differences.push(sides);
                }
                Fact::Holds(Relation::Lacks(Occurrence { whole, part, place })) => {
                    let absence = (self.slot(whole), self.slot(part), place);
                    self.absences.push(absence);
                }
                Fact::Holds(Relation::Concat { whole, ref parts }) => {
                    let slots = [whole].iter().chain(&**parts).map(|&string| self.slot(string)).collect();
                    self.add_chain(slots);
                }
                Fact::Holds(Relation::Has(Occurrence { whole, part, place })) => {
                    let (whole, part) = (self.slot(whole), self.slot(part));
                    presences.extend([(whole, part, place), (whole, part, Place::Anywhere)]);
                    let before = match place {
                        Place::Start => None,
                        Place::At(start) if ranges.contains_key(&start) => {
                            let [min, max] = [ranges[&start].start(), ranges[&start].end()].map(|&n| n.max(0) as u64);
                            // A huge count would be unrolled by a quotient.
                            let skipped = if max < Effort::Fair as u64 { min..=max } else { min..=u64::MAX };
                            Some(self.new_gap(store.lengths(skipped), (min == max).then_some(min)))
                        }
                        _ => Some(self.new_gap(Language::ALL, None)),
                    };
                    let after = (place != Place::End).then(|| self.new_gap(Language::ALL, None));
                    self.add_chain([Some(whole), before, Some(part), after].into_iter().flatten().collect());
                }
            }
        }
        languages.sort_unstable();
        for same in languages.chunk_by(|one, next| one.0 == next.0) {
            self.slots[same[0].0].language = oracle.store().intersection(same.iter().map(|entry| entry.1));
        }
        if self.absences.iter().any(|absence| presences.contains(absence)) { Err(Refuted) } else { Ok(()) }
    }

    fn add_chain(&mut self, slots: Vec<usize>) {
        for (member, &slot) in slots.iter().enumerate() {
            self.slots[slot].uses.push((self.chains.len(), member));
        }
        self.chains.push(Chain { told: vec![Language::ALL; slots.len()], slots });
    }

    /// Turns each difference and absence that has a fixed side into a language for the other.
    fn exclude(&mut self, oracle: &mut Oracle) {
        let text = |slot: usize| self.slots[slot].text.as_ref().map(|text| &*text.content);
        let text = |slot| text(slot).filter(|text| text.len() <= MAX_SPELLED);
        let (store, mut excluded) = (oracle.store(), Vec::new());
        for (slot, other) in self.differences.iter().flat_map(|&[x, y]| [(x, y), (y, x)]) {
            excluded.extend(text(other).map(|other| (slot, store.literal(other))));
        }
        for &(whole, part, place) in &self.absences {
            match (text(whole), text(part)) {
                (_, Some(part)) => excluded.push((whole, place.wholes_with(store, part))),
                (Some(whole), None) => excluded.push((part, place.parts_of(store, whole))),
                (None, None) => {}
            }
        }
        for (slot, language) in excluded {
            let allowed = oracle.store().complement(language);
            self.restrict(oracle, slot, allowed);
        }
    }

    /// The language of a slot by all that it was told, but for one use.
    fn heard(&self, oracle: &mut Oracle, slot: usize, except: Option<(usize, usize)>) -> Language {
        let slot = &self.slots[slot];
        if slot.uses.is_empty() || (slot.text.is_some() && except.is_some()) {
            return slot.language;
        }
        let told = slot.uses.iter().filter(|&&used| Some(used) != except);
        oracle.store().intersection(told.map(|&(chain, member)| self.chains[chain].told[member]).chain([slot.language]))
    }

    fn sweep(&mut self, oracle: &mut Oracle, rounds: usize, effort: Effort) {
        for _ in 0..rounds.min(self.chains.len()) {
            (0..self.chains.len()).for_each(|chain| self.tell(oracle, chain, None));
            (0..self.chains.len()).rev().for_each(|chain| self.tell(oracle, chain, Some(effort)));
        }
    }

    /// Tells the whole, and with an effort to spend also the pieces, what the others allow.
    fn tell(&mut self, oracle: &mut Oracle, chain: usize, effort: Option<Effort>) {
        let members = self.chains[chain].slots.iter().enumerate();
        let heard: SmallVec<[_; 8]> =
            members.map(|(member, &slot)| self.heard(oracle, slot, Some((chain, member)))).collect();
        // For each member, the product of the pieces after it.
        let mut following = vec![Language::EMPTY_STRING; heard.len()];
        for member in (1..heard.len()).rev() {
            following[member - 1] = oracle.store().concat(heard[member], following[member]);
        }
        let Chain { slots, told } = &mut self.chains[chain];
        told[0] = following[0];
        let Some(effort) = effort else { return };
        let is_wanted = |&member: &usize| self.slots[slots[member]].text.is_none() && !self.slots[slots[member]].is_gap;
        let (mut rest, mut passed) = (heard[0], 1);
        for member in (1..heard.len()).filter(is_wanted) {
            rest = heard[passed..member].iter().fold(rest, |rest, &piece| oracle.after(rest, piece, effort));
            passed = member;
            told[member] = oracle.before(rest, following[member], effort);
        }
    }
}

/// What a set of premises was found to show.
#[derive(Clone, Copy)]
pub(super) enum Claim {
    Contradiction,
    /// The string is not in the language.
    Outside(View, Language),
}

/// The atoms of some premises that still show `claim`. It tries to do without each that is `doubtful`: first lengths,
/// then values, since a reason with those holds for one branch only, and then rules.
pub(super) fn justify(
    oracle: &mut Oracle,
    premises: &[Premise],
    claim: Claim,
    doubtful: impl Fn(&Fact) -> bool,
) -> Vec<Atom> {
    let mut kept = vec![true; premises.len()];
    let mut try_without = |left_out: &[usize]| {
        left_out.iter().for_each(|&index| kept[index] = false);
        let rest = premises.iter().zip(&kept).filter_map(|(premise, &kept)| kept.then_some(premise));
        let is_shown = match (Deduction::new(oracle, rest, Effort::Glance), claim) {
            (Err(Refuted), _) => true,
            (Ok(_), Claim::Contradiction) => false,
            (Ok(deduction), Claim::Outside(string, language)) => {
                oracle.are_disjoint(deduction.language(string), language, Effort::Glance)
            }
        };
        left_out.iter().for_each(|&index| kept[index] = !is_shown);
        is_shown
    };
    let kind = |fact: &Fact| match fact {
        Fact::Length(..) => 0,
        Fact::Text(..) | Fact::Among(..) | Fact::Range(..) => 1,
        Fact::Holds(_) => 2,
    };
    for wanted in 0..3 {
        let is_candidate =
            |premise: &Premise| kind(&premise.fact) == wanted && !premise.atoms.is_empty() && doubtful(&premise.fact);
        let candidates: Vec<_> = (0..premises.len()).filter(|&index| is_candidate(&premises[index])).collect();
        if (candidates.len() < 2 || !try_without(&candidates)) && premises.len() <= MAX_MINIMISED {
            candidates.chunks(1).for_each(|one| _ = try_without(one));
        }
    }
    atoms_of(premises.iter().zip(kept).filter_map(|(premise, kept)| kept.then_some(premise)))
}
