//! The language of a string, for those outside the theory.

use tenon_domains::language::Language;
use tenon_domains::{IntSet, MAX_INT};
use tenon_kernel::{Domains, View};

use super::deduction::Deduction;
use super::oracle::Effort;
use super::premises::spell;
use super::texts::MAX_SPELLED;
use super::theory::Theory;

/// No more texts than this are listed, as possible or as excluded.
const MAX_LISTED: i64 = 1 << 14;

impl Theory {
    pub fn language(&mut self, domains: &Domains, string: View) -> Language {
        self.oracle.release();
        let language = self.current_language(domains, string);
        self.oracle.keep();
        language
    }

    fn current_language(&mut self, domains: &Domains, string: View) -> Language {
        let codes = domains.domain(string);
        let is_bounded = self.texts.get(domains.max(string)).is_some();
        let listed = if is_bounded { codes } else { IntSet::from(0..=MAX_INT).difference(&codes) };
        let mut by_code = Language::ALL;
        if listed.len() <= MAX_LISTED as u64 {
            let store = self.oracle.store();
            let texts = listed.iter().filter_map(|code| self.texts.get(code));
            let literals: Vec<_> = texts
                .filter(|text| is_bounded || text.content.len() <= MAX_SPELLED)
                .map(|text| spell(store, text))
                .collect();
            let listed = store.union(literals);
            by_code = if is_bounded { listed } else { store.complement(listed) };
        }
        let Some(node) = self.nodes.get(&string).filter(|_| !domains.is_fixed(string)) else { return by_code };
        let (min, max) = (domains.min(node.length) as u64, domains.max(node.length) as u64);

        let mut component = self.component(domains, string);
        for &other in component.strings.iter().filter(|&&other| other != string) {
            component.premises.extend(self.code_premise(domains, other, MAX_LISTED));
        }
        let deduction = Deduction::new(&mut self.oracle, component.premises.iter(), Effort::Fair);
        let language = deduction.map_or(Language::EMPTY, |deduction| deduction.language(string));

        // What the language says already would only clutter its pattern.
        let says_min = self.oracle.next_length(language, 0, Effort::Fair).is_none_or(|least| least >= min);
        let says_max = max > MAX_INT as u64 / 2 || self.oracle.greatest_length(language) <= max;
        let store = self.oracle.store();
        let window = store.lengths(if says_min { 0 } else { min }..=if says_max { u64::MAX } else { max });
        let language = store.intersection([language, window]);
        let excluded = store.complement(by_code);
        if self.oracle.are_disjoint(language, excluded, Effort::Fair) {
            return language;
        }
        let outside = self.oracle.store().complement(language);
        if is_bounded && self.oracle.are_disjoint(by_code, outside, Effort::Fair) {
            return by_code;
        }
        self.oracle.store().intersection([language, by_code])
    }
}
