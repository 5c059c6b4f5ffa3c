//! The decisions on strings: all lengths, each from the shortest up, and then the texts.

use rustc_hash::FxHashSet;
use tenon_domains::language::{Language, Unknown};
use tenon_kernel::{Atom, Branch, Domains, Halt, View};

use super::classes::{Sifted, sift};
use super::deduction::{Claim, Deduction, justify};
use super::evaluation::{MAX_TABLE_BYTES, Value};
use super::oracle::Effort;
use super::patience::{WIDE, is_wide};
use super::premises::{FEW_CODES, atoms_of};
use super::texts::MAX_LENGTH;
use super::theory::{Rule, Theory};

/// From this place in a listing on, texts are passed by raising the least code, which leaves no holes behind.
const LONG_LISTING: usize = 2 * FEW_CODES as usize;
/// Words of classes are tried when so many texts have been. A listing outlives its branch, so there is a second chance.
const SIFTED_AFTER: [usize; 2] = [8, 200];

impl Theory {
    /// A decision that comes before the kernel's own. It is asked at every step, so it also watches for divergence.
    pub fn shorten(&mut self, domains: &Domains) -> Branch {
        let may_decide = self.patience.may_decide_early(self.variables.len());
        let waiting = if may_decide { self.waiting(domains) } else { FxHashSet::default() };
        let nodes = self.variables.iter().map(|string| &self.nodes[string]);
        let lengths = nodes.map(|node| if node.has_waited { 0 } else { domains.min(node.length) });
        if self.patience.is_diverging(lengths)
            || self.patience.is_creeping(domains, self.nodes.values().map(|node| node.length))
        {
            return Branch::Stuck("the search over the lengths of strings does not come to an end".into());
        }
        if may_decide && let Some(decision) = self.length_decision(domains, &without(&self.variables, &waiting)) {
            self.patience.count_early_decision();
            return Branch::Decide(decision);
        }
        Branch::Settled
    }

    /// The next step towards fixed strings, once all ordinary variables are fixed.
    pub fn complete(&mut self, domains: &Domains) -> Branch {
        let waiting = self.waiting(domains);
        let (variables, functions) = (without(&self.variables, &waiting), without(&self.functions, &waiting));
        let (mut defined, free) = self.split_waiting(domains, &waiting);
        // Some string must be guessed, at best one that is an argument itself.
        defined.sort_by_key(|string| !self.arguments.contains(string));
        defined.truncate(1);
        self.fix(domains, &[variables, functions])
            .or_else(|| self.fix(domains, &[free]))
            .or_else(|| self.fix(domains, &[defined]))
            .unwrap_or_else(|| self.confirm(domains))
    }

    /// The same while some ordinary variables are open. Functions and results may hang on those, and so wait.
    pub fn choose_ahead(&mut self, domains: &Domains) -> Branch {
        let waiting = self.waiting(domains);
        self.fix(domains, &[without(&self.variables, &waiting)])
            .or_else(|| self.fix(domains, &[self.split_waiting(domains, &waiting).1]))
            .unwrap_or(Branch::Settled)
    }

    /// A step towards fixing all the lengths of `groups`, and then their texts, unless they are fixed.
    fn fix(&mut self, domains: &Domains, groups: &[Vec<View>]) -> Option<Branch> {
        if let Some(decision) = groups.iter().find_map(|strings| self.length_decision(domains, strings)) {
            return Some(Branch::Decide(decision));
        }
        // A part is fixed before a whole, whose language can then take it into account.
        let string = groups.iter().find_map(|strings| {
            let open = strings.iter().copied().filter(|&string| !domains.is_fixed(string));
            open.min_by_key(|string| domains.min(self.nodes[string].length))
        })?;
        Some(self.choose_text(domains, string).unwrap_or_else(|cause| match cause {
            Unknown::Interrupted => Branch::Halt(Halt::Interrupted),
            cause => Branch::Stuck(cause.to_string()),
        }))
    }

    /// With several strings, all get a ceiling first, so that none grows for ever while the others stay short.
    fn length_decision(&mut self, domains: &Domains, strings: &[View]) -> Option<Atom> {
        let mut open =
            strings.iter().map(|string| self.nodes[string].length).filter(|&length| !domains.is_fixed(length));
        let wide = open.clone().find(|&length| is_wide(domains, length));
        self.patience.is_unbounded |= wide.is_some();
        match wide.filter(|_| strings.len() > 1) {
            Some(length) => Some(length.le(domains.min(length) + domains.min(length).clamp(4, WIDE))),
            None => open.next().map(|length| length.le(domains.min(length))),
        }
    }

    /// Propagation passes over a rule that is past its budget, so a leaf is a solution only if it has not.
    fn confirm(&mut self, domains: &Domains) -> Branch {
        if self.has_passed_over {
            let is_due = |rule: &Rule| {
                rule.is_in_force(domains) && rule.relation.strings().into_iter().all(|string| domains.is_fixed(string))
            };
            let due: Vec<_> = self.rules.iter().filter_map(|(&id, rule)| is_due(rule).then_some(id)).collect();
            if due.into_iter().any(|id| matches!(self.value(domains, id), Value::Open)) {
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
        let length = domains.min(self.nodes[&string].length) as u64;
        if length > MAX_LENGTH {
            return Ok(Branch::Stuck(format!("a string of {length} characters is too long to build")));
        }
        let mut component = self.component(domains, string);
        if component.is_linked {
            for &member in &component.strings {
                // What hangs on an open result or integer may have no length yet.
                let has_length = domains.is_fixed(self.nodes[&member].length);
                component.premises.extend(has_length.then(|| self.length_premise(domains, member)));
                component.premises.extend(self.code_premise(domains, member, FEW_CODES).filter(|_| member != string));
            }
        }
        let Ok(deduction) = Deduction::new(&mut self.oracle, component.premises.iter(), Effort::Full) else {
            return Ok(Branch::Fail(justify(&mut self.oracle, &component.premises, Claim::Contradiction, |_| true)));
        };
        if self.texts.memory() > MAX_TABLE_BYTES {
            return Ok(Branch::Stuck("the strings that were tried take too much memory".into()));
        }
        let language = deduction.language(string);
        let listed = self.oracle.listing(language, length).codes.len();
        if !self.patience.tries_text(component.is_linked, listed, self.nodes.len()) {
            return Ok(Branch::Stuck("too many strings were tried in vain".into()));
        }
        let is_bounded = self.texts.get(domains.max(string)).is_some();
        let listing = self.oracle.listing(language, length);
        let (is_complete, should_sift) = (listing.is_complete, SIFTED_AFTER.contains(&listed) && deduction.is_cyclic);
        let promising = match should_sift.then(|| sift(&mut self.oracle, &component.premises, string, length)) {
            Some(Sifted::Refuted) => return Ok(Branch::Fail(atoms_of(&component.premises))),
            Some(Sifted::Promising(word)) => {
                let narrowed = self.oracle.store().intersection([language, word]);
                self.first_listed(narrowed, length)?.filter(|&code| domains.contains(string, code))
            }
            _ => None,
        };
        let choice = match promising {
            Some(code) => Choice::Try { code, by_bounds: false },
            None if is_bounded && !is_complete => self.choose_named(domains, string, language, length)?,
            None => self.choose_listed(domains, string, language, length)?,
        };
        Ok(match choice {
            Choice::Try { code, by_bounds } => {
                self.last_choice = Some((string, code, component.rules));
                Branch::Decide(match by_bounds {
                    false => string.eq(code),
                    true if domains.min(string) < code => string.ge(code),
                    true => string.le(code),
                })
            }
            Choice::NoneLeft(mut atoms) => {
                atoms.extend(atoms_of(&component.premises));
                atoms.extend(self.length_premise(domains, string).atoms);
                Branch::Fail(atoms)
            }
        })
    }

    fn first_listed(&mut self, language: Language, length: u64) -> Result<Option<i64>, Unknown> {
        if self.oracle.listing(language, length).codes.is_empty() {
            self.oracle.list_another(language, length, &mut self.texts)?;
        }
        Ok(self.oracle.listing(language, length).codes.first().copied())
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
                return Ok(Choice::Try { code, by_bounds: true });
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
            return Ok(Choice::Try { code: codes[index], by_bounds: index >= LONG_LISTING });
        }
        let (min, max) = (domains.min(string), domains.max(string));
        let holes = codes.iter().filter(|code| (min..=max).contains(code)).map(|&code| string.ne(code));
        let below = codes.iter().filter(|&&code| code < min).max().map(|code| string.ge(code + 1));
        let above = codes.iter().filter(|&&code| code > max).min().map(|code| string.le(code - 1));
        Ok(Choice::NoneLeft(holes.chain(below).chain(above).collect()))
    }
}

fn without(strings: &[View], left_out: &FxHashSet<View>) -> Vec<View> {
    strings.iter().copied().filter(|string| !left_out.contains(string)).collect()
}

enum Choice {
    /// Fixing by bounds takes two decisions.
    Try { code: i64, by_bounds: bool },
    /// These atoms on the code exclude every text of the language that has the length.
    NoneLeft(Vec<Atom>),
}
