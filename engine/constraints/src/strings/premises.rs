//! What is in force around a string, as premises that can be left out one by one.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use tenon_domains::language::{Language, Store};
use tenon_kernel::{Atom, Domains, View};

use super::relation::Relation;
use super::texts::{MAX_SPELLED, Text};
use super::theory::{RuleId, Theory};

/// Codes that span fewer values than this are looked at one by one.
pub(super) const FEW_CODES: i64 = 128;

#[derive(Clone)]
pub(super) enum Fact {
    Holds(Relation),
    /// The string's code leaves it only these texts.
    Among(View, Language),
    Text(View, Text),
    Length(View, u64),
    /// The bounds of an integer.
    Range(View, i64, i64),
}

#[derive(Clone)]
pub(super) struct Premise {
    pub fact: Fact,
    pub atoms: SmallVec<[Atom; 4]>,
}

impl Premise {
    fn new(fact: Fact, atoms: impl IntoIterator<Item = Atom>) -> Self {
        Self { fact, atoms: atoms.into_iter().filter(|&atom| atom != Atom::TRUE).collect() }
    }
}

/// Open strings that rules in force tie together. A fixed string ties nothing: it is as good as a constant.
pub(super) struct Component {
    pub strings: Vec<View>,
    /// The rules in force, in order.
    pub rules: Vec<RuleId>,
    pub premises: Vec<Premise>,
    /// Whether any rule is more than a membership.
    pub is_linked: bool,
}

impl Theory {
    /// The component of the open string `start`, with the premises that its rules and fixed strings give.
    pub fn component(&mut self, domains: &Domains, start: View) -> Component {
        let (mut strings, mut rules, mut differences) = (vec![start], Vec::new(), Vec::new());
        let (mut seen, mut premises) = (FxHashSet::default(), Vec::new());
        let mut visited = 0;
        while let Some(string) = strings.get(visited) {
            visited += 1;
            for &id in &self.nodes[string].rules {
                let rule = &self.rules[&id];
                match rule.relation {
                    _ if !rule.is_in_force(domains) => {}
                    Relation::Member(..) => rules.push(id),
                    Relation::Differ(x, y) => differences.push((id, [x, y])),
                    _ => {
                        rules.push(id);
                        seen.insert(start);
                        for other in rule.relation.strings().into_iter().filter(|&other| seen.insert(other)) {
                            match self.text_premise(domains, other) {
                                Some(premise) => premises.push(premise),
                                None => strings.push(other),
                            }
                        }
                    }
                }
            }
        }
        // A difference ties nothing together, and a lone string feels it as a hole in its code.
        let is_linked = !seen.is_empty();
        for (id, sides) in differences.into_iter().filter(|_| is_linked) {
            if sides.iter().all(|&side| seen.contains(&side) || domains.is_fixed(side)) {
                rules.push(id);
                let new = sides.into_iter().filter(|&side| seen.insert(side));
                premises.extend(new.filter_map(|side| self.text_premise(domains, side)));
            }
        }
        rules.sort_unstable();
        rules.dedup();
        for rule in rules.iter().map(|id| &self.rules[id]) {
            if let Some(integer) = rule.relation.integer() {
                let (min, max) = (domains.min(integer), domains.max(integer));
                let atoms = [rule.alive.into(), integer.ge(min), integer.le(max)];
                premises.push(Premise::new(Fact::Range(integer, min, max), atoms));
            }
            premises.push(Premise::new(Fact::Holds(rule.relation.clone()), rule.atoms()));
        }
        for &string in &strings {
            let node = &self.nodes[&string];
            for (pattern, &matches) in node.found.iter().filter(|found| domains.is_true(*found.1)) {
                let language = self.oracle.parse(pattern).expect("a pattern is kept only once it has been read");
                let fact = Fact::Holds(Relation::Member(string, language));
                premises.push(Premise::new(fact, [node.alive.into(), matches.into()]));
            }
        }
        Component { strings, rules, premises, is_linked }
    }

    fn text_premise(&self, domains: &Domains, string: View) -> Option<Premise> {
        let fact = Fact::Text(string, self.text(domains, string)?.clone());
        Some(Premise::new(fact, [self.alive(string), string.eq(domains.min(string))]))
    }

    /// What the code of `string` says, if it leaves only named texts: which, if it spans fewer than `few`, and
    /// otherwise how long they are.
    pub fn code_premise(&mut self, domains: &Domains, string: View, few: i64) -> Option<Premise> {
        let (min, max) = (domains.min(string), domains.max(string));
        let longest = self.texts.get(max)?.longest_so_far;
        let mut atoms = vec![self.alive(string), string.le(max)];
        let store = self.oracle.store();
        let language = if max - min < few {
            atoms.push(string.ge(min));
            atoms.extend((min..max).filter(|&code| !domains.contains(string, code)).map(|code| string.ne(code)));
            let texts = domains.values(string).filter_map(|code| self.texts.get(code));
            let literals: Vec<_> = texts.map(|text| spell(store, text)).collect();
            store.union(literals)
        } else {
            store.lengths(..=longest)
        };
        Some(Premise::new(Fact::Among(string, language), atoms))
    }

    /// The length of `string`, which is fixed.
    pub fn length_premise(&self, domains: &Domains, string: View) -> Premise {
        let length = self.nodes[&string].length;
        let value = domains.min(length);
        Premise::new(Fact::Length(string, value as u64), [self.alive(string), length.ge(value), length.le(value)])
    }
}

/// A language with the text in it, and with nothing else unless the text is huge.
pub(super) fn spell(store: &mut Store, text: &Text) -> Language {
    if text.content.len() <= MAX_SPELLED {
        store.literal(&text.content)
    } else {
        store.lengths(text.length..=text.length)
    }
}

/// The atoms of all the premises.
pub(super) fn atoms_of<'a>(premises: impl IntoIterator<Item = &'a Premise>) -> Vec<Atom> {
    premises.into_iter().flat_map(|premise| premise.atoms.iter().copied()).collect()
}
