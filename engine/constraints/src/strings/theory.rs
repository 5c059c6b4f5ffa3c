//! The strings of one solver, and the rules on them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_kernel::{Atom, Domains, Lit, View};

use super::oracle::Oracle;
use super::patience::Patience;
use super::relation::Relation;
use super::texts::{Text, Texts};

/// Where the text of a string comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Search chooses it.
    Variable,
    /// It follows from other strings and integers.
    Function,
    /// Code outside the theory computes it.
    Result,
}

/// A string that is not a constant.
pub(super) struct Node {
    pub length: View,
    /// Goes into every reason that speaks of the string.
    pub alive: Lit,
    pub role: Role,
    /// Whether constraints outside the theory read its length.
    pub is_measured: bool,
    /// Whether a result has been seen to bear on it, so that it may be long with no choice of search.
    pub has_waited: bool,
    pub rules: Vec<RuleId>,
    /// The patterns that propagation has found for it, each with a literal that says that it matches.
    pub found: FxHashMap<Arc<str>, Lit>,
}

impl Node {
    pub fn new(length: View, alive: Lit, role: Role) -> Self {
        Self {
            length,
            alive,
            role,
            is_measured: false,
            has_waited: false,
            rules: Vec::new(),
            found: FxHashMap::default(),
        }
    }
}

/// Rules are numbered in the order of their making, so a function comes after those of its arguments.
pub(super) type RuleId = u64;

/// A relation that holds when a condition does.
pub(super) struct Rule {
    pub alive: Lit,
    pub condition: Lit,
    pub relation: Relation,
}

impl Rule {
    pub fn is_in_force(&self, domains: &Domains) -> bool {
        domains.is_true(self.condition) && domains.is_true(self.alive)
    }

    pub fn is_undecided(&self, domains: &Domains) -> bool {
        !domains.is_true(self.condition) && !domains.is_false(self.condition)
    }

    /// What a reason needs in order to use the relation.
    pub fn atoms(&self) -> [Atom; 2] {
        [self.alive.into(), self.condition.into()]
    }
}

/// Nothing here depends on the current domains.
#[derive(Default)]
pub(super) struct Theory {
    pub texts: Texts,
    pub oracle: Oracle,
    /// By their codes.
    pub nodes: FxHashMap<View, Node>,
    /// The nodes of each role, in the order of their making.
    pub variables: Vec<View>,
    pub functions: Vec<View>,
    pub results: Vec<View>,
    /// The nodes whose texts code outside the theory has waited for.
    pub arguments: FxHashSet<View>,
    /// What the literals and patterns of all that was ever [`Node::found`] take.
    pub found_bytes: usize,
    pub rules: FxHashMap<RuleId, Rule>,
    next_rule: RuleId,
    pub patience: Patience,
    /// The string and the code that search chose last, and the sorted rules whose language it chose from.
    pub last_choice: Option<(View, i64, Vec<RuleId>)>,
    /// Whether a rule has ever been left unchecked although its strings were fixed.
    pub has_passed_over: bool,
}

impl Theory {
    pub fn add_node(&mut self, code: View, node: Node) {
        self.with_role(node.role).push(code);
        self.nodes.insert(code, node);
        self.start_afresh();
    }

    pub fn remove_node(&mut self, code: View) {
        self.arguments.remove(&code);
        if let Some(node) = self.nodes.remove(&code) {
            remove_last(self.with_role(node.role), &code);
        }
        self.start_afresh();
    }

    fn with_role(&mut self, role: Role) -> &mut Vec<View> {
        match role {
            Role::Variable => &mut self.variables,
            Role::Function => &mut self.functions,
            Role::Result => &mut self.results,
        }
    }

    pub fn add_rule(&mut self, rule: Rule) -> RuleId {
        let id = self.next_rule;
        self.next_rule += 1;
        for string in rule.relation.strings() {
            if let Some(node) = self.nodes.get_mut(&string).filter(|node| node.rules.last() != Some(&id)) {
                node.rules.push(id);
            }
        }
        self.rules.insert(id, rule);
        self.start_afresh();
        id
    }

    pub fn remove_rule(&mut self, id: RuleId) {
        for string in self.rules.remove(&id).into_iter().flat_map(|rule| rule.relation.strings()) {
            if let Some(node) = self.nodes.get_mut(&string) {
                remove_last(&mut node.rules, &id);
            }
        }
        self.start_afresh();
    }

    /// Gives search its full patience again, after an edit or a solution.
    pub fn start_afresh(&mut self) {
        self.patience = Patience::default();
        self.oracle.forgive();
    }

    /// The text of `string`, if it is fixed.
    pub fn text(&self, domains: &Domains, string: View) -> Option<&Text> {
        self.texts.get(domains.value(string)?)
    }

    pub fn length(&self, domains: &Domains, string: View) -> View {
        match self.nodes.get(&string) {
            Some(node) => node.length,
            None => View::constant(self.text(domains, string).expect("a constant string has a text").length as i64),
        }
    }

    /// What a reason needs in order to speak of `string`.
    pub fn alive(&self, string: View) -> Atom {
        self.nodes.get(&string).map_or(Lit::TRUE, |node| node.alive).into()
    }
}

fn remove_last<T: PartialEq>(list: &mut Vec<T>, item: &T) {
    if let Some(index) = list.iter().rposition(|other| other == item) {
        list.remove(index);
    }
}
