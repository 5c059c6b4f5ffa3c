//! One slot of a variable as a variable of the network.

use rustc_hash::FxHashMap;
use tenon_network::{AnyVar, Error, Expr, IntSet, Network, Real, RealSet, Result, Value, Var, hidden_name};
use tenon_text::quoted;

use crate::order::{Kind, Magnitude, Rule};
use crate::problem::Slot;
use crate::{Term, TermId, Terms};

/// The most whole numbers that the ranges of a slot may have if it holds other terms too.
const MAX_SPELLED_OUT: u64 = 100_000;

/// A slot with more words holds symbols. Tying a string to its position takes time that grows faster than their number.
const MAX_STRINGS: usize = 100;

pub(super) struct Column<'a> {
    pub slot: &'a Slot,
    pub terms: &'a Terms,
    /// What the user sees.
    pub variable: AnyVar,
    /// What constraints are about: a whole number itself, or else a hidden position in `listing`, from 1.
    pub code: Var<i64>,
    /// Unless they are all whole numbers: its terms, by [`Magnitude`].
    pub listing: Option<Vec<Term>>,
    positions: FxHashMap<Term, i64>,
}

impl<'a> Column<'a> {
    pub fn declare(network: &mut Network, name: &str, slot: &'a Slot, terms: &'a Terms) -> Result<Self> {
        let listed = slot.listed.iter().map(|&id| terms.term(id));
        let whole = |term| if let Term::Whole(whole) = term { Some(whole) } else { None };
        let wholes = slot.ranged.union(&listed.clone().filter_map(whole).collect());
        let mut listing: Vec<Term> = listed.filter(|&term| whole(term).is_none()).collect();
        if listing.is_empty() && (slot.order.is_none() || wholes.is_empty()) {
            let code = network.int(name, wholes)?;
            return Ok(Self {
                slot,
                terms,
                variable: code.into(),
                code,
                listing: None,
                positions: FxHashMap::default(),
            });
        } else if slot.ranged.len() > MAX_SPELLED_OUT {
            return Err(Error::Invalid(format!(
                "{} holds more than plain whole numbers, so its ranges are listed, and they have over {MAX_SPELLED_OUT} values",
                quoted(name)
            )));
        }
        listing.extend(wholes.iter().map(Term::Whole));
        let texts: Vec<_> = listing.iter().map(|&term| terms.text(term)).collect();
        let mut sorted: Vec<_> =
            texts.iter().zip(listing).map(|(text, term)| (Magnitude::of(text), &**text, term)).collect();
        sorted.sort_unstable();

        let is_numeric = slot.kinds.rule() == Rule::Number && !slot.kinds.has(Kind::Unused);
        let are_reals = is_numeric && sorted.windows(2).all(|pair| pair[0].0 != pair[1].0);
        let texts = sorted.iter().map(|entry| entry.1);
        let reals: Option<Vec<Real>> =
            are_reals.then(|| texts.clone().map(|text| text.parse().ok()).collect()).flatten();
        let position = |network: &mut Network| network.int(&hidden_name(name), 1..=sorted.len() as i64);
        let (variable, code, link) = match reals {
            Some(reals) => {
                let (real, code) = (network.real(name, points(&reals))?, position(network)?);
                (real.into(), code, real.eq(Expr::<f64>::element(code, reals)))
            }
            None if sorted.len() > MAX_STRINGS => {
                let (symbol, code) = (network.symbol(name, texts.clone())?, position(network)?);
                let rows = texts.zip(1..).map(|(text, position)| [Value::from(text), Value::Int(position)]);
                let pair = network.tuple(&hidden_name(&hidden_name(name)), rows)?;
                (symbol.into(), code, pair.symbol(0).eq(symbol) & pair.int(1).eq(code))
            }
            None => {
                let (text, code) = (network.string(name, texts.clone())?, position(network)?);
                (text.into(), code, text.eq(Expr::<String>::element(code, texts)))
            }
        };
        network.post_named(&format!("terms({name})"), link)?;
        let listing: Vec<Term> = sorted.iter().map(|entry| entry.2).collect();
        let positions = listing.iter().copied().zip(1..).collect();
        Ok(Self { slot, terms, variable, code, listing: Some(listing), positions })
    }

    /// The code of a term that the slot lists.
    pub fn code_of(&self, id: TermId) -> i64 {
        match (self.terms.term(id), &self.listing) {
            (Term::Whole(whole), None) => whole,
            (term, _) => self.positions[&term],
        }
    }

    /// That it holds a whole number of one of its ranges.
    pub fn within(&self, (low, high): (i64, i64)) -> Expr<bool> {
        match self.listing {
            None => self.code.is_in(low..=high),
            Some(_) => self.code.is_in((low..=high).map(|n| self.positions[&Term::Whole(n)]).collect::<IntSet>()),
        }
    }

    /// That it holds `*`, if it can. No term comes after that.
    pub fn is_unused(&self) -> Option<Expr<bool>> {
        let listing = self.listing.as_ref().filter(|_| self.slot.kinds.has(Kind::Unused))?;
        Some(self.code.ge(listing.len() as i64))
    }

    /// The codes that an excluded term stands for.
    pub fn matching(&self, id: TermId) -> Vec<i64> {
        let (term, magnitude) = (self.terms.term(id), Magnitude::of(self.terms.spelling(id)));
        let Some(listing) = &self.listing else {
            let Magnitude::Number(number) = magnitude else { return Vec::new() };
            return number.as_whole().into_iter().collect();
        };
        if self.slot.kinds.with(self.terms.kind(term)).rule() == Rule::Text {
            return self.positions.get(&term).copied().into_iter().collect();
        }
        let below = listing.partition_point(|&own| Magnitude::of(&self.terms.text(own)) < magnitude);
        let up_to = listing.partition_point(|&own| Magnitude::of(&self.terms.text(own)) <= magnitude);
        (below as i64 + 1..=up_to as i64).collect()
    }
}

/// There is at least one.
fn points(reals: &[Real]) -> RealSet {
    match reals.split_at(reals.len() / 2) {
        ([], [only]) => (only.clone()..=only.clone()).into(),
        (lower, upper) => points(lower).union(&points(upper)),
    }
}
