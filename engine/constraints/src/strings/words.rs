//! What follows from a string being the same wherever it occurs, which a product of languages forgets.
//!
//! With lengths unknown, strings are spelled out as words over characters and open strings, and words are compared.
//! With lengths known, each position is a cell, and concatenations make cells the same.

use tenon_domains::language::Language;

use super::deduction::{Deduction, Refuted};
use super::oracle::Oracle;

/// Spelling a word stops after this many steps.
const MAX_STEPS: usize = 1 << 10;
const MAX_CELLS: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Character(char),
    /// A slot, or a cell.
    Open(usize),
}

pub(super) fn reason(deduction: &mut Deduction, oracle: &mut Oracle) -> Result<(), Refuted> {
    compare_spellings(deduction)?;
    let Some(mut cells) = Cells::new(deduction)? else { return Ok(()) };
    let words: Vec<_> = (0..deduction.slots.len()).map(|slot| cells.word(slot)).collect();
    check_negations(deduction, |slot| words[slot].clone())?;
    for (slot, word) in words.iter().enumerate() {
        let Some(word) = word.as_ref().filter(|_| deduction.slots[slot].text.is_none()) else { continue };
        if word.iter().any(|symbol| matches!(symbol, Symbol::Character(_))) {
            let store = oracle.store();
            let pattern = word.iter().rev().fold(Language::EMPTY_STRING, |tail, symbol| {
                let head = match *symbol {
                    Symbol::Character(character) => store.class([character..=character]),
                    Symbol::Open(_) => Language::ANY_CHARACTER,
                };
                store.concat(head, tail)
            });
            deduction.restrict(oracle, slot, pattern);
        }
    }
    Ok(())
}

/// The representative of an item in a union-find forest.
pub(super) fn leader(leaders: &mut [usize], mut item: usize) -> usize {
    while leaders[item] != item {
        leaders[item] = leaders[leaders[item]];
        item = leaders[item];
    }
    item
}

/// Whether the chains lead from some open slot back to it.
pub(super) fn has_cycle(deduction: &Deduction) -> bool {
    let mut leaders: Vec<_> = (0..deduction.slots.len() + deduction.chains.len()).collect();
    deduction.chains.iter().zip(deduction.slots.len()..).any(|(chain, id)| {
        chain.slots.iter().filter(|&&slot| deduction.slots[slot].text.is_none()).any(|&slot| {
            let (slot, id) = (leader(&mut leaders, slot), leader(&mut leaders, id));
            leaders[slot] = id;
            slot == id
        })
    })
}

fn check_negations(deduction: &Deduction, word: impl Fn(usize) -> Option<Vec<Symbol>>) -> Result<(), Refuted> {
    let same = |&[x, y]: &[usize; 2]| x == y || word(x).is_some_and(|x| Some(x) == word(y));
    let is_present = deduction.absences.iter().any(|&(whole, part, place)| {
        whole == part || word(whole).zip(word(part)).is_some_and(|(whole, part)| place.finds(&whole, &part))
    });
    if is_present || deduction.differences.iter().any(same) { Err(Refuted) } else { Ok(()) }
}

fn compare_spellings(deduction: &Deduction) -> Result<(), Refuted> {
    let mut definitions = vec![None; deduction.slots.len()];
    // A slot that is a piece already gets no definition, which keeps the definitions free of cycles.
    let mut is_piece = vec![false; deduction.slots.len()];
    for chain in &deduction.chains {
        chain.slots[1..].iter().for_each(|&piece| is_piece[piece] = true);
        if !is_piece[chain.slots[0]] {
            definitions[chain.slots[0]].get_or_insert(&chain.slots[1..]);
        }
    }
    let spell = |slots: &[usize]| {
        let (mut word, mut pending) = (Vec::new(), slots.iter().rev().copied().collect::<Vec<_>>());
        for _ in 0..MAX_STEPS {
            let Some(slot) = pending.pop() else { return Some(word) };
            match (&deduction.slots[slot].text, definitions[slot]) {
                (Some(text), _) if text.length <= MAX_STEPS as u64 => {
                    word.extend(text.content.chars().map(Symbol::Character));
                }
                (None, Some(pieces)) => pending.extend(pieces.iter().rev()),
                _ => word.push(Symbol::Open(slot)),
            }
        }
        None
    };
    for chain in &deduction.chains {
        if let (Some(left), Some(right)) = (spell(&chain.slots[..1]), spell(&chain.slots[1..])) {
            check_counts(left, right)?;
        }
    }
    check_negations(deduction, |slot| spell(&[slot]))
}

/// Of two equal words, the one that has all the open strings of the other has no character more often.
fn check_counts(mut left: Vec<Symbol>, mut right: Vec<Symbol>) -> Result<(), Refuted> {
    let [left, right] = [&mut left, &mut right].map(|word| {
        word.sort_unstable();
        word.split_at(word.partition_point(|symbol| matches!(symbol, Symbol::Character(_))))
    });
    let includes = |more: &[Symbol], fewer: &[Symbol]| {
        let mut rest = more.iter();
        fewer.iter().all(|symbol| rest.any(|other| other == symbol))
    };
    let is_uneven =
        [(left, right), (right, left)].iter().any(|(one, other)| includes(one.1, other.1) && !includes(other.0, one.0));
    if is_uneven { Err(Refuted) } else { Ok(()) }
}

/// The positions of the slots whose length is known.
struct Cells {
    spans: Vec<Option<std::ops::Range<usize>>>,
    leaders: Vec<usize>,
    /// What a leader is known to be.
    characters: Vec<Option<char>>,
}

impl Cells {
    /// `None` if there are too many, or no open string has a length.
    fn new(deduction: &Deduction) -> Result<Option<Self>, Refuted> {
        if !deduction.slots.iter().any(|slot| slot.length.is_some() && slot.text.is_none()) {
            return Ok(None);
        }
        let mut lengths: Vec<_> = deduction.slots.iter().map(|slot| slot.length).collect();
        let total = |lengths: &mut dyn Iterator<Item = Option<u64>>| lengths.flatten().fold(0, u64::saturating_add);
        for chain in &deduction.chains {
            let Some(whole) = lengths[chain.slots[0]] else { continue };
            let taken = total(&mut chain.slots[1..].iter().map(|&slot| lengths[slot]));
            let left = whole.checked_sub(taken).ok_or(Refuted)?;
            let open: Vec<_> = chain.slots[1..].iter().filter(|&&slot| lengths[slot].is_none()).collect();
            if open.len() == 1 || left == 0 {
                open.into_iter().for_each(|&slot| lengths[slot] = Some(left));
            }
        }
        if total(&mut lengths.iter().copied()) > MAX_CELLS {
            return Ok(None);
        }
        let (mut spans, mut characters) = (Vec::new(), Vec::new());
        for (slot, length) in deduction.slots.iter().zip(lengths) {
            let start = characters.len();
            characters.extend(slot.text.iter().flat_map(|text| text.content.chars().map(Some)));
            characters.resize(start + length.unwrap_or(0) as usize, None);
            spans.push(length.map(|_| start..characters.len()));
        }
        let mut cells = Self { spans, leaders: (0..characters.len()).collect(), characters };
        for chain in &deduction.chains {
            let spans: Option<Vec<_>> = chain.slots.iter().map(|&slot| cells.spans[slot].clone()).collect();
            let Some(spans) = spans else { continue };
            let pieces = spans[1..].iter().cloned().flatten();
            spans[0].clone().zip(pieces).try_for_each(|(first, second)| cells.unite(first, second))?;
        }
        Ok(Some(cells))
    }

    fn unite(&mut self, first: usize, second: usize) -> Result<(), Refuted> {
        let (first, second) = (leader(&mut self.leaders, first), leader(&mut self.leaders, second));
        self.leaders[first] = second;
        self.characters[second] = match (self.characters[first], self.characters[second]) {
            (Some(one), Some(other)) if one != other => return Err(Refuted),
            (one, other) => one.or(other),
        };
        Ok(())
    }

    fn word(&mut self, slot: usize) -> Option<Vec<Symbol>> {
        let cells = self.spans[slot].clone()?.map(|cell| leader(&mut self.leaders, cell));
        Some(cells.map(|cell| self.characters[cell].map_or(Symbol::Open(cell), Symbol::Character)).collect())
    }
}
