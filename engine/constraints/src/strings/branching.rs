//! The decisions on strings: all lengths, each from the shortest up, and then the texts.

use tenon_domains::language::{Language, Unknown};
use tenon_kernel::{Atom, Branch, Domains, Halt, View};

use super::deduction::{Claim, Deduction, justify};
use super::evaluation::{MAX_TABLE_BYTES, Value};
use super::oracle::Effort;
use super::premises::{FEW_CODES, atoms_of};
use super::texts::MAX_LENGTH;
use super::theory::Theory;

/// Lengths are decided before all else this often, and a few times more for each variable.
const EARLY_DECISIONS: usize = 200;
/// Among unbounded lengths, no more gaps are skipped, and no more decisions made, than these.
const MAX_GAPS: usize = 4_000;
const MAX_LENGTH_DECISIONS: usize = 2_000;
/// What trying a text costs, alone and when other strings hang on it, and what all tries may cost.
const COST_ALONE: usize = 1;
const COST_LINKED: usize = 10;
const MAX_COST: usize = 500_000;
/// After a leaf is given up, the next gets one part in this many of the patience.
const LATER_SHARE: usize = 100;
/// A length whose bounds are further apart than this cannot be walked through.
const WIDE: i64 = 1 << 16;
/// From this place in a listing on, texts are passed by raising the least code, which leaves no holes behind.
const LONG_LISTING: usize = 2 * FEW_CODES as usize;

const ENDLESS: &str = "the search over the lengths of strings does not come to an end";

/// The work since the last solution or edit that might never end.
#[derive(Default)]
pub(super) struct Spent {
    pub gaps: usize,
    early_decisions: usize,
    length_decisions: usize,
    cost: usize,
}

impl Spent {
    /// Whether the language and other constraints seem to push `length` up by turns for ever.
    pub fn is_creeping(&self, domains: &Domains, length: View) -> bool {
        self.gaps > MAX_GAPS && is_wide(domains, length)
    }
}

fn is_wide(domains: &Domains, length: View) -> bool {
    domains.max(length) - domains.min(length) > WIDE
}

/// Counts `amount`, and returns whether that passes `limit`. If it does, a little is left for the next leaf.
fn exhausts(spent: &mut usize, amount: usize, limit: usize) -> bool {
    *spent += amount;
    let is_exhausted = *spent > limit;
    if is_exhausted {
        *spent = limit - limit / LATER_SHARE;
    }
    is_exhausted
}

impl Theory {
    /// A decision that comes before the kernel's own.
    pub fn shorten(&mut self, domains: &Domains) -> Branch {
        if self.spent.gaps > MAX_GAPS && self.nodes.values().any(|node| is_wide(domains, node.length)) {
            self.spent.gaps = MAX_GAPS - MAX_GAPS / LATER_SHARE;
            return Branch::Stuck(ENDLESS.into());
        }
        if self.spent.early_decisions > EARLY_DECISIONS + 4 * self.variables.len() {
            return Branch::Settled;
        }
        let decision = self.length_decision(domains, &self.variables);
        self.spent.early_decisions += usize::from(decision.is_some());
        decision.map_or(Branch::Settled, Branch::Decide)
    }

    /// The next step towards fixed strings, once all ordinary variables are fixed.
    pub fn complete(&mut self, domains: &Domains) -> Branch {
        let decision =
            self.length_decision(domains, &self.variables).or_else(|| self.length_decision(domains, &self.functions));
        if let Some(decision) = decision {
            let is_endless = self.nodes.values().any(|node| is_wide(domains, node.length));
            let limit = MAX_LENGTH_DECISIONS + 4 * self.nodes.len();
            if is_endless && exhausts(&mut self.spent.length_decisions, 1, limit) {
                return Branch::Stuck(ENDLESS.into());
            }
            return Branch::Decide(decision);
        }
        // A part is fixed before a whole, whose language can then take it into account.
        let shortest_open = |strings: &[View]| {
            let open = strings.iter().copied().filter(|&string| !domains.is_fixed(string));
            open.min_by_key(|string| domains.min(self.nodes[string].length))
        };
        match shortest_open(&self.variables).or_else(|| shortest_open(&self.functions)) {
            Some(string) => self.choose_text(domains, string).unwrap_or_else(|cause| match cause {
                Unknown::Interrupted => Branch::Halt(Halt::Interrupted),
                cause => Branch::Stuck(cause.to_string()),
            }),
            None => self.confirm(domains),
        }
    }

    /// With several strings, all get a ceiling first, so that none grows for ever while the others stay short.
    fn length_decision(&self, domains: &Domains, strings: &[View]) -> Option<Atom> {
        let mut open =
            strings.iter().map(|string| self.nodes[string].length).filter(|&length| !domains.is_fixed(length));
        let mut wide = open.clone().filter(|&length| strings.len() > 1 && is_wide(domains, length));
        match wide.next() {
            Some(length) => Some(length.le(domains.min(length) + domains.min(length).clamp(4, WIDE))),
            None => open.next().map(|length| length.le(domains.min(length))),
        }
    }

    /// Propagation passes over a rule that is past its budget, so a leaf is a solution only if it has not.
    fn confirm(&mut self, domains: &Domains) -> Branch {
        if self.has_passed_over {
            let in_force: Vec<_> =
                self.rules.iter().filter_map(|(&id, rule)| rule.is_in_force(domains).then_some(id)).collect();
            if in_force.into_iter().any(|id| matches!(self.value(domains, id), Value::Open)) {
                return match self.oracle.was_interrupted() {
                    true => Branch::Halt(Halt::Interrupted),
                    false => Branch::Stuck("a string is too large to check".into()),
                };
            }
        }
        self.start_afresh();
        Branch::Settled
    }

    fn choose_text(&mut self, domains: &Domains, string: View) -> Result<Branch, Unknown> {
        let mut component = self.component(domains, string);
        if component.is_linked {
            for &member in &component.strings {
                component.premises.push(self.length_premise(domains, member));
                component.premises.extend(self.code_premise(domains, member, FEW_CODES).filter(|_| member != string));
            }
        }
        let Ok(deduction) = Deduction::new(&mut self.oracle, component.premises.iter(), Effort::Full) else {
            return Ok(Branch::Fail(justify(&mut self.oracle, &component.premises, Claim::Contradiction, |_| true)));
        };
        let length = domains.min(self.nodes[&string].length) as u64;
        if length > MAX_LENGTH {
            return Ok(Branch::Stuck(format!("a string of {length} characters is too long to build")));
        }
        if self.texts.memory() > MAX_TABLE_BYTES {
            return Ok(Branch::Stuck("the strings that were tried take too much memory".into()));
        }
        let cost = if component.is_linked { COST_LINKED } else { COST_ALONE };
        if exhausts(&mut self.spent.cost, cost, MAX_COST + 4 * COST_LINKED * self.nodes.len()) {
            return Ok(Branch::Stuck("too many strings were tried in vain".into()));
        }
        let language = deduction.language(string);
        let is_bounded = self.texts.get(domains.max(string)).is_some();
        let choice = match is_bounded && !self.oracle.listing(language, length).is_complete {
            true => self.choose_named(domains, string, language, length)?,
            false => self.choose_listed(domains, string, language, length)?,
        };
        Ok(match choice {
            Choice::Try(decision) => Branch::Decide(decision),
            Choice::NoneLeft(mut atoms) => {
                atoms.extend(atoms_of(&component.premises));
                atoms.extend(self.length_premise(domains, string).atoms);
                Branch::Fail(atoms)
            }
        })
    }

    /// Chooses among the codes of `string`, which all have a text.
    fn choose_named(
        &mut self,
        domains: &Domains,
        string: View,
        language: Language,
        length: u64,
    ) -> Result<Choice, Unknown> {
        let (min, max) = (domains.min(string), domains.max(string));
        let mut atoms = vec![string.ge(min), string.le(max)];
        for code in min..=max {
            let Some(text) = self.texts.get(code).filter(|text| text.length == length) else { continue };
            if !domains.contains(string, code) {
                atoms.push(string.ne(code));
            } else if self.oracle.contains(language, &text.content)? {
                return Ok(Choice::Try(by_bounds(domains, string, code)));
            }
        }
        Ok(Choice::NoneLeft(atoms))
    }

    /// Chooses the first text of the language's listing that the code of `string` allows.
    fn choose_listed(
        &mut self,
        domains: &Domains,
        string: View,
        language: Language,
        length: u64,
    ) -> Result<Choice, Unknown> {
        let is_open = |code: &i64| domains.contains(string, *code);
        // Those that were tried are usually the first few, and a binary search then finds their end.
        let codes = &self.oracle.listing(language, length).codes;
        let mut index =
            if codes.first().is_none_or(is_open) { 0 } else { codes.partition_point(|code| !is_open(code)) };
        let index = loop {
            let listing = self.oracle.listing(language, length);
            match listing.codes.get(index) {
                Some(code) if is_open(code) => break Some(index),
                Some(_) => index += 1,
                None if listing.is_complete => break listing.codes.iter().position(is_open),
                None => self.oracle.list_another(language, length, &mut self.texts)?,
            }
        };
        let codes = &self.oracle.listing(language, length).codes;
        if let Some(index) = index {
            let code = codes[index];
            return Ok(Choice::Try(if index < LONG_LISTING {
                string.eq(code)
            } else {
                by_bounds(domains, string, code)
            }));
        }
        let (min, max) = (domains.min(string), domains.max(string));
        let holes = codes.iter().filter(|code| (min..=max).contains(code)).map(|&code| string.ne(code));
        let below = codes.iter().filter(|&&code| code < min).max().map(|code| string.ge(code + 1));
        let above = codes.iter().filter(|&&code| code > max).min().map(|code| string.le(code - 1));
        Ok(Choice::NoneLeft(holes.chain(below).chain(above).collect()))
    }
}

enum Choice {
    Try(Atom),
    /// These atoms on the code exclude every text of the language that has the length.
    NoneLeft(Vec<Atom>),
}

/// The next of the two decisions that fix `string` to `code`.
fn by_bounds(domains: &Domains, string: View, code: i64) -> Atom {
    if domains.min(string) < code { string.ge(code) } else { string.le(code) }
}
