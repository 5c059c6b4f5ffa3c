//! Bytes as a sequence of the shell's edits and questions. The edited network must answer as one that is built fresh.

use std::collections::BTreeSet;

use tenon_language::{Domain, Reply, Session, Tree, Verdict};
use tenon_network::Status;

use super::readers::replies;

const MAX_STEPS: usize = 60;
const PRELUDE: &str = "type Colour = {red, green, blue};";
const INTEGERS: &[&str] = &["-2", "0", "1", "2", "3", "5000"];

/// Each variable, with the values that it may be given.
const VARIABLES: [(&str, &[&str]); 7] = [
    ("x", INTEGERS),
    ("y", INTEGERS),
    ("z", INTEGERS),
    ("p", &["false", "true"]),
    ("c", &["red", "green", "blue"]),
    ("s", &["\"\"", "\"1\"", "\"ab\""]),
    ("r", &["-0.5", "1.0", "2.5"]),
];

/// `A`, `B` and `C` stand for the integer variables in some order, and `K` for a number.
const CONDITIONS: &[&str] = &[
    "A < B",
    "A <= B + K",
    "A != B",
    "A == B + K",
    "A != K",
    "A >= K",
    "A + B == C",
    "2 * A - 3 * B <= C + K",
    "A * B == C",
    "A / B == C",
    "A % B != K",
    "abs(A - B) > K",
    "max(A, B) == C",
    "[B, 2, C][A] > K",
    "A in {0, 2..3}",
    "A < K or B > C",
    "all_different([A, B, C])",
    "not all_different([A, B, C])",
    "table([A, B], [[0, 1], [1, 2], [2, 0], [3, 3], [K, 5000]])",
    "count([A, B, C], K) == 1",
    "p",
    "p <-> A > K",
    "p -> A + B < C",
    "(if p then A else B) == K",
    "c != red",
    "c == green xor A == B",
    "len(s) == A",
    "s == to_string(A) or p",
    "matches(s, r\"[a-z]*\")",
    "r < A",
    "r * A >= K",
];

const OBJECTIVES: &[&str] = &["minimize A", "maximize A - 2 * B", "minimize abs(A) + p", "maximize A * B"];

/// Each fails, most of them after a part that would work.
const FAULTS: &[&str] = &[
    "retract A, nobody",
    "narrow A, nobody: {K}",
    "var fresh, fresh: 1..2",
    "widen A, c: {7}",
    "constraint A < nobody",
];

/// A statement, with the variables that it mentions.
#[derive(Clone)]
struct Statement {
    text: String,
    mentions: Vec<usize>,
}

/// What the edits so far amount to.
#[derive(Clone, Default)]
struct Model {
    /// For each variable that is declared, a bit for each of its values.
    domains: [Option<u8>; VARIABLES.len()],
    /// Constraints and preferences, with their names.
    constraints: Vec<(String, Statement)>,
    objective: Option<Statement>,
}

struct Dialogue<'a> {
    bytes: std::slice::Iter<'a, u8>,
    session: Session,
    /// All that the session was told.
    log: String,
    model: Model,
    pushed: Vec<Model>,
}

pub fn run(bytes: &[u8]) -> bool {
    let (session, model) = (Session::new(), Model::default());
    let mut dialogue = Dialogue { bytes: bytes.iter(), session, log: String::new(), model, pushed: Vec::new() };
    dialogue.edit(PRELUDE.trim_end_matches(';'), true);
    (0..4).for_each(|variable| dialogue.declare(variable));
    for step in 0..MAX_STEPS {
        if dialogue.bytes.len() > 0 {
            dialogue.step(step);
        }
    }
    dialogue.compare("solve all");
    true
}

fn set(variable: usize, bits: u8) -> String {
    let members = VARIABLES[variable].1.iter().zip(0..).filter(|&(_, bit)| bits >> bit & 1 == 1);
    format!("{{{}}}", members.map(|(&value, _)| value).collect::<Vec<_>>().join(", "))
}

impl Model {
    fn has(&self, statement: &Statement) -> bool {
        statement.mentions.iter().all(|&variable| self.domains[variable].is_some())
    }

    fn text(&self) -> String {
        let mut text = PRELUDE.to_owned();
        for (variable, (&(name, _), bits)) in VARIABLES.iter().zip(self.domains).enumerate() {
            let kind = |bits| if name == "p" { "bool".into() } else { set(variable, bits) };
            text += &match bits {
                None => continue,
                Some(0) => format!("var {name}: {}; constraint false;", kind(1)),
                Some(bits) if name == "p" => format!("var p: bool; narrow p: {};", set(variable, bits)),
                Some(bits) => format!("var {name}: {};", kind(bits)),
            };
        }
        let statements = self.constraints.iter().map(|(_, statement)| statement).chain(&self.objective);
        statements.fold(text, |text, statement| text + &statement.text + ";")
    }
}

impl Dialogue<'_> {
    fn pick(&mut self, count: usize) -> usize {
        usize::from(self.bytes.next().copied().unwrap_or_default()) % count
    }

    /// Some of the values of `variable`, at least one.
    fn values(&mut self, variable: usize) -> u8 {
        1 + self.pick((1 << VARIABLES[variable].1.len()) - 1) as u8
    }

    fn statement(&mut self, lead: &str, patterns: &[&str]) -> Statement {
        let (pattern, order) = (patterns[self.pick(patterns.len())], self.pick(36));
        let [a, b, c] =
            [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]][order % 6].map(|x| VARIABLES[x].0);
        let text =
            pattern.replace('A', a).replace('B', b).replace('C', c).replace('K', &(order as i64 / 6 - 2).to_string());
        // The `z` of a pattern in quotes and the `r` before it are no variables.
        let code = text.split("r\"").next().unwrap_or_default();
        let is_mentioned =
            |&variable: &usize| code.split(|c: char| !c.is_alphabetic()).any(|word| word == VARIABLES[variable].0);
        Statement { mentions: (0..VARIABLES.len()).filter(is_mentioned).collect(), text: format!("{lead}{text}") }
    }

    /// Runs one statement, which must work if and only if it `is_valid`.
    fn say(&mut self, text: &str, is_valid: bool) -> Option<Reply> {
        self.log += &format!("{text};\n");
        let reply = replies(&mut self.session, &format!("{text};")).remove(0);
        assert_eq!(reply.is_ok(), is_valid, "{reply:?}\n{}", self.log);
        reply.ok()
    }

    fn edit(&mut self, text: &str, is_valid: bool) -> bool {
        self.say(text, is_valid).is_some()
    }

    fn declare(&mut self, variable: usize) {
        let (name, bits) = (VARIABLES[variable].0, self.values(variable));
        let (kind, bits) = if name == "p" { ("bool".into(), 0b11) } else { (set(variable, bits), bits) };
        if self.edit(&format!("var {name}: {kind}"), self.model.domains[variable].is_none()) {
            self.model.domains[variable] = Some(bits);
        }
    }

    fn step(&mut self, step: usize) {
        let (action, variable) = (self.pick(32), self.pick(VARIABLES.len()));
        let (name, declared) = (VARIABLES[variable].0, self.model.domains[variable]);
        match action {
            0..=7 => {
                let lead = if action == 0 { format!("prefer {}", variable % 2) } else { "constraint".into() };
                let statement = self.statement(&format!("{lead} k{step}: "), CONDITIONS);
                if self.edit(&statement.text, self.model.has(&statement)) {
                    self.model.constraints.push((format!("k{step}"), statement));
                }
            }
            8..=11 if !self.model.constraints.is_empty() => {
                let (name, _) = self.model.constraints.remove(variable % self.model.constraints.len());
                self.edit(&format!("retract {name}"), true);
            }
            8..=13 => self.declare(variable),
            14 => {
                self.edit(&format!("retract {name}"), declared.is_some());
                self.model.domains[variable] = None;
                self.model.constraints.retain(|(_, statement)| !statement.mentions.contains(&variable));
                self.model.objective.take_if(|statement| statement.mentions.contains(&variable));
            }
            15..=18 => {
                let (bits, widens) = (self.values(variable), action < 18);
                let verb = if widens { "widen" } else { "narrow" };
                self.edit(&format!("{verb} {name}: {}", set(variable, bits)), declared.is_some());
                self.model.domains[variable] = declared.map(|old| if widens { old | bits } else { old & bits });
            }
            19 => {
                self.edit("push", true);
                self.pushed.push(self.model.clone());
            }
            20 => {
                self.edit("pop", !self.pushed.is_empty());
                self.pushed.pop().into_iter().for_each(|earlier| self.model = earlier);
            }
            21 if self.model.objective.take().is_some() => _ = self.edit("retract objective", true),
            21 | 22 => {
                let statement = self.statement("", OBJECTIVES);
                if self.edit(&statement.text, self.model.has(&statement)) {
                    self.model.objective = Some(statement);
                }
            }
            23 => {
                let fault = self.statement("", FAULTS);
                self.edit(&fault.text, false);
            }
            24 => _ = self.edit(["propagate", "changed"][variable % 2], true),
            25 => self.compare("solve"),
            26 => self.compare("count"),
            27 | 28 if declared.is_some() => self.compare(&format!("show {name}")),
            29 if declared.is_some() => self.compare(&format!("options {name}")),
            _ => {
                let question = self.statement(["why ", "solve all assuming "][action % 2], CONDITIONS);
                if self.model.has(&question) {
                    self.compare(&question.text);
                }
            }
        }
    }

    fn compare(&mut self, question: &str) {
        let edited = self.say(question, true).expect("it is valid");
        let text = format!("{} {question};", self.model.text());
        let fresh = replies(&mut Session::new(), &text).into_iter().collect::<Result<Vec<_>, _>>();
        let fresh = fresh.unwrap_or_else(|fault| panic!("{fault}\n{text}")).pop().expect("there is a question");
        let agree = match (&edited, &fresh) {
            (
                Reply::Domain { domain: Tree::Leaf(Domain::Ints(edited)), complete: None, .. },
                Reply::Domain { domain: Tree::Leaf(Domain::Ints(fresh)), .. },
            ) => edited.iter().all(|value| fresh.contains(value)),
            _ => gist(&edited, question) == gist(&fresh, question),
        };
        assert!(agree, "edited: {edited:?}\nfresh: {fresh:?}\n{}\n{text}", self.log);
    }
}

/// What must not depend on the way in which the network came about, or on the order of search.
fn gist(reply: &Reply, question: &str) -> BTreeSet<String> {
    match reply {
        Reply::Answer(solved) => {
            assert_ne!(solved.status, Status::Unknown, "{solved:?}");
            // Best solutions under preferences need not agree on the objective, so any one of them may come first.
            let objective = solved.objective.as_ref().filter(|_| solved.violated.is_none());
            let head = format!("{} {} {objective:?}", solved.status, solved.count);
            let line = |bindings: &tenon_language::Bindings| {
                format!("{:?}", bindings.iter().map(|(name, value)| format!("{name}={value}")).collect::<BTreeSet<_>>())
            };
            solved.solutions.iter().flatten().filter(|_| question != "solve").map(line).chain([head]).collect()
        }
        Reply::Domain { domain: Tree::Leaf(Domain::Values(values)), complete: Some(_), .. } => {
            values.iter().map(ToString::to_string).collect()
        }
        Reply::Domain { domain, complete: Some(_), .. } => [domain.to_string()].into(),
        Reply::Why(verdict) => [matches!(verdict, Verdict::Forced(_)).to_string()].into(),
        _ => BTreeSet::new(),
    }
}
