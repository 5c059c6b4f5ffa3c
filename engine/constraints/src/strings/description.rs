//! What code outside the theory is told of a string during search, with the atoms that it rests on.

use std::sync::Arc;

use tenon_domains::language::Language;
use tenon_kernel::{Atom, Domains, Limits, View};

use super::Strings;
use super::deduction::Deduction;
use super::oracle::Effort;
use super::patience::is_wide;
use super::premises::{FEW_CODES, Fact, atoms_of, spell};
use super::theory::Theory;

/// What every text that a string may still be is like.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    /// One or more patterns of the `regex` crate, each of which matches the whole text.
    pub all_of: Vec<String>,
    /// What it starts with.
    pub prefix: String,
    /// All the texts, if they are few enough.
    pub texts: Option<Vec<Arc<str>>>,
    /// Whether the patterns rule nothing out.
    pub is_anything: bool,
}

impl Strings {
    /// Describes `s`, with its texts if there are at most `max_texts`. Adds the atoms that this rests on to `reason`.
    pub fn describe(&self, domains: &Domains, s: View, max_texts: u64, reason: &mut Vec<Atom>) -> Description {
        let mut theory = self.lock();
        theory.oracle.begin(&Limits::default());
        let language = theory.full_language(domains, s, reason);
        let texts = (max_texts > 0).then(|| theory.list(domains, s, language, max_texts, reason)).flatten();
        let prefix = theory.oracle.prefix(language).as_deref().unwrap_or_default().into();
        Description {
            all_of: theory.oracle.patterns(language).into(),
            prefix,
            texts,
            is_anything: language == Language::ALL,
        }
    }

    /// For each of `codes`, whether the language and the length of `s` allow its text. Adds the atoms that the
    /// refusals rest on to `reason`.
    pub fn admits(&self, domains: &Domains, s: View, codes: &[i64], reason: &mut Vec<Atom>) -> Vec<bool> {
        let theory = &mut *self.lock();
        if let Some(only) = domains.value(s) {
            reason.push(s.eq(only));
            return codes.iter().map(|&code| code == only).collect();
        }
        theory.oracle.begin(&Limits::default());
        let (language, length) = (theory.ruled_language(domains, s, reason), theory.length(domains, s));
        let (min, max) = (domains.min(length) as u64, domains.max(length) as u64);
        let (mut is_any_short, mut is_any_long) = (false, false);
        let admitted = codes.iter().map(|&code| {
            let own = theory.texts.get(code).map_or(min, |text| text.length);
            let fits = language == Language::ALL || theory.oracle.admits(language, code, &theory.texts);
            is_any_short |= fits && own < min;
            is_any_long |= fits && own > max;
            fits && (min..=max).contains(&own)
        });
        let admitted = admitted.collect();
        reason.extend(is_any_short.then(|| length.ge(min as i64)));
        reason.extend(is_any_long.then(|| length.le(max as i64)));
        admitted
    }
}

impl Theory {
    /// The language of the open string `s` by its rules and the codes of the others.
    fn ruled_language(&mut self, domains: &Domains, s: View, reason: &mut Vec<Atom>) -> Language {
        let mut component = self.component(domains, s);
        for &other in component.strings.iter().filter(|&&other| other != s) {
            let premise = self.code_premise(domains, other, FEW_CODES);
            let is_listed = domains.max(other) - domains.min(other) < FEW_CODES;
            component.premises.extend(premise.filter(|_| is_listed));
        }
        let deduction = Deduction::new(&mut self.oracle, component.premises.iter(), Effort::Fair);
        let language = deduction.map_or(Language::EMPTY, |deduction| deduction.language(s));
        reason.push(self.alive(s));
        if language != Language::ALL {
            reason.extend(atoms_of(&component.premises));
        }
        language
    }

    /// The same with what its own code and length add.
    fn full_language(&mut self, domains: &Domains, s: View, reason: &mut Vec<Atom>) -> Language {
        if let Some(text) = self.text(domains, s).cloned() {
            reason.push(s.eq(domains.min(s)));
            return spell(self.oracle.store(), &text);
        }
        let (language, length) = (self.ruled_language(domains, s, reason), self.length(domains, s));
        let mut parts = vec![language];
        if domains.max(s) - domains.min(s) < FEW_CODES
            && let Some(premise) = self.code_premise(domains, s, FEW_CODES)
            && let Fact::Among(_, listed) = premise.fact
        {
            reason.extend(premise.atoms);
            parts.push(listed);
        }
        let language = self.oracle.store().intersection(parts);
        let (min, max) = (domains.min(length), domains.max(length));
        let adds_min = self.oracle.next_length(language, 0, Effort::Fair).is_some_and(|least| least < min as u64);
        let adds_max = !is_wide(domains, length) && self.oracle.greatest_length(language) > max as u64;
        reason.extend(adds_min.then(|| length.ge(min)).into_iter().chain(adds_max.then(|| length.le(max))));
        let store = self.oracle.store();
        let window =
            store.lengths(if adds_min { min as u64 } else { 0 }..=if adds_max { max as u64 } else { u64::MAX });
        store.intersection([language, window])
    }

    /// The texts of `language` that the code of `s` allows, if one of the two has at most `limit`.
    fn list(
        &mut self,
        domains: &Domains,
        s: View,
        language: Language,
        limit: u64,
        reason: &mut Vec<Atom>,
    ) -> Option<Vec<Arc<str>>> {
        let is_bounded = self.texts.get(domains.max(s)).is_some();
        let texts = if is_bounded && domains.size(s) <= limit {
            let codes = domains.values(s).filter(|&code| self.oracle.admits(language, code, &self.texts));
            codes.filter_map(|code| Some(self.texts.get(code)?.content.clone())).collect()
        } else {
            let is_allowed =
                |text: &&Arc<str>| self.texts.find(text).map_or(!is_bounded, |code| domains.contains(s, code));
            self.oracle.members(language, limit)?.iter().filter(is_allowed).cloned().collect()
        };
        domains.now().describe(s, reason);
        Some(texts)
    }
}
