//! Depth-first search for a derivation. Its stacks are vectors, and each choice is a `push` of the network.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;
use tenon_network::{Consistency, Explain, Options, Status};
use tenon_text::quoted;

use super::Stop;
use super::program::{Clause, Program};
use super::terms::{Budget, Mark, Term, Terms};
use crate::fault::{Fault, Located, Result, fault};
use crate::session::Editor;
use crate::syntax::{Form, Goal, GoalForm, Node};

/// How deeply calls nest.
const MAX_DEPTH: usize = 10_000;

/// One use of a clause, with variables of its own.
#[derive(Clone, Copy)]
pub(super) struct Frame<'p> {
    pub clause: &'p Clause<'p>,
    pub first_variable: Term,
}

/// What is left to do: `goals`, and then what the caller has left.
#[derive(Clone, Copy)]
struct Agenda<'p> {
    frame: Frame<'p>,
    goals: &'p [Goal<'p>],
    caller: Option<usize>,
    depth: usize,
}

#[derive(Clone)]
struct Call<'p> {
    /// The clauses that are yet to be tried.
    clauses: &'p [Clause<'p>],
    arguments: Rc<[Term]>,
    caller: usize,
}

/// A call to go back to, and how far everything had come then.
struct Choice<'p> {
    call: Call<'p>,
    terms: Mark,
    callers: usize,
    path: usize,
}

pub(super) struct Search<'p, 'e, 'n> {
    pub editor: &'e mut Editor<'n>,
    pub program: &'p Program<'p>,
    pub terms: Terms<'p>,
    pub budget: Budget,
    /// Whether constraints were added since the last propagation.
    pub is_stale: bool,
    options: Box<dyn Fn() -> Options>,
    callers: Vec<Agenda<'p>>,
    choices: Vec<Choice<'p>>,
    /// The clause that each call so far has taken.
    path: Vec<&'p Clause<'p>>,
    /// While a derivation is repeated, the rest of its path.
    script: Option<std::vec::IntoIter<&'p Clause<'p>>>,
    undefined: Option<Arc<Fault>>,
}

impl<'p, 'e, 'n> Search<'p, 'e, 'n> {
    /// Adds the first derivation with a solution to the network, and gives the values of the query's variables.
    pub fn derive(editor: &'e mut Editor<'n>, program: &'p Program<'p>) -> Result<Option<Vec<(String, String)>>, Stop> {
        let cancel = editor.state.effort.cancel.clone();
        let deadline = editor.settings.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let mut search = Self {
            options: Box::new(editor.settings.options(&cancel)),
            editor,
            program,
            terms: Terms::default(),
            budget: Budget { steps: 0, deadline, cancel },
            is_stale: false,
            callers: Vec::new(),
            choices: Vec::new(),
            path: Vec::new(),
            script: None,
            undefined: None,
        };
        search.editor.network.push();
        let is_found = search.run();
        for _ in 0..=search.choices.drain(..).len() {
            search.editor.network.pop().at(program.at)?;
        }
        let bindings = if is_found? { Some(search.repeat()?) } else { None };
        search.editor.state.effort.undefined = search.undefined;
        Ok(bindings)
    }

    /// Only `pop` takes a mark off the network, so the derivation that was found is made once more, without marks.
    fn repeat(&mut self) -> Result<Vec<(String, String)>> {
        self.terms.restore(Mark::default());
        self.callers.clear();
        self.script = Some(std::mem::take(&mut self.path).into_iter());
        (self.budget.steps, self.budget.deadline, self.undefined) = (0, None, None);
        match self.run() {
            Ok(true) => {}
            Ok(false) => return Err(fault(self.program.at, "a function of this query did not answer the same twice")),
            Err(Stop::Limit(cause)) => return Err(fault(self.program.at, cause)),
            Err(Stop::Fault(fault)) => return Err(fault),
        }
        let mut variables: Vec<_> =
            self.program.query.slots.iter().filter(|(name, _)| !name.starts_with('_')).collect();
        variables.sort_unstable_by_key(|&(_, slot)| slot);
        let shown = |(name, &slot): (&&str, &Term)| {
            let mut text = String::new();
            self.terms.show(slot, 0, &mut text);
            (name.to_string(), text)
        };
        Ok(variables.into_iter().map(shown).collect())
    }

    fn run(&mut self) -> Result<bool, Stop> {
        let frame = self.frame(&self.program.query);
        let mut next = Some(Agenda { frame, goals: frame.clause.body, caller: None, depth: 0 });
        loop {
            self.budget.spend(1)?;
            next = match next {
                Some(agenda @ Agenda { goals: [goal, goals @ ..], .. }) => {
                    self.step(goal, Agenda { goals, ..agenda }).map_err(|stop| self.judged(stop, agenda))?
                }
                Some(Agenda { caller: Some(caller), .. }) => Some(self.callers[caller]),
                Some(_) if self.script.is_some() || self.has_solution()? => return Ok(true),
                _ => {
                    let Some(choice) = self.choices.pop() else { return Ok(false) };
                    self.editor.network.pop().at(self.program.at)?;
                    self.terms.restore(choice.terms);
                    self.callers.truncate(choice.callers);
                    self.path.truncate(choice.path);
                    self.is_stale = false;
                    let caller = self.callers[choice.call.caller];
                    self.enter(choice.call).map_err(|stop| self.judged(stop, caller))?
                }
            };
        }
    }

    /// An integer that overflows within a recursion is a limit of that recursion. Anywhere else it is a fault.
    fn judged(&self, stop: Stop, agenda: Agenda<'p>) -> Stop {
        let mut seen = FxHashSet::default();
        let mut open = std::iter::successors(Some(agenda), |agenda| Some(self.callers[agenda.caller?]));
        match stop {
            Stop::Fault(fault)
                if fault.is_overflow && open.any(|agenda| !seen.insert(std::ptr::from_ref(agenda.frame.clause))) =>
            {
                Stop::Limit(format!("with calls nested {} deep, {}", agenda.depth, fault.cause))
            }
            other => other,
        }
    }

    fn frame(&mut self, clause: &'p Clause<'p>) -> Frame<'p> {
        Frame { clause, first_variable: self.terms.fresh(clause.slots.len()) }
    }

    /// What is left to do after one step towards `goal`, or `None` if it fails.
    fn step(&mut self, goal: &'p Goal<'p>, rest: Agenda<'p>) -> Result<Option<Agenda<'p>>, Stop> {
        let frame = rest.frame;
        let Some((name, nodes)) = self.callee(goal, frame) else {
            return Ok(self.within(frame, |search| search.impose(goal, frame))?.then_some(rest));
        };
        let clauses = &self.program.rules[name][..];
        let arguments = self.within(frame, |search| {
            if clauses.iter().all(|clause| clause.head.len() != nodes.len()) {
                let (wanted, given) = (clauses[0].head.len(), nodes.len());
                let plural = if wanted == 1 { "" } else { "s" };
                Err(fault(goal.at, format!("the rule {} takes {wanted} argument{plural}, not {given}", quoted(name))))?;
            }
            search.arguments(nodes, frame)
        })?;
        if !self.propagates()? {
            return Ok(None);
        } else if rest.depth >= MAX_DEPTH {
            let place = self.program.place(frame.clause, goal.at);
            return Err(Stop::Limit(format!("calls nest more than {MAX_DEPTH} deep, at {} in {place}", quoted(name))));
        }
        self.callers.push(rest);
        let scripted = self.script.as_mut().and_then(Iterator::next).map(std::slice::from_ref);
        let caller = self.callers.len() - 1;
        self.enter(Call { clauses: scripted.unwrap_or(clauses), arguments: arguments.into(), caller })
    }

    /// The rule that `goal` calls, with the arguments.
    fn callee(&self, goal: &'p Goal<'p>, frame: Frame<'p>) -> Option<(&'p str, &'p [Node<'p>])> {
        let GoalForm::Holds(node) = &goal.form else { return None };
        let (name, arguments) = match &node.form {
            Form::Name(name) if !frame.clause.slots.contains_key(&**name) => (&**name, &[][..]),
            Form::Call(name, arguments) => (&**name, &arguments[..]),
            _ => return None,
        };
        self.program.rules.contains_key(name).then_some((name, arguments))
    }

    /// Tries the first clause of `call`, and leaves the others as a choice.
    fn enter(&mut self, call: Call<'p>) -> Result<Option<Agenda<'p>>, Stop> {
        let [clause, others @ ..] = call.clauses else { return Ok(None) };
        if !others.is_empty() {
            let (terms, callers, path) = (self.terms.mark(), self.callers.len(), self.path.len());
            self.choices.push(Choice { call: Call { clauses: others, ..call.clone() }, terms, callers, path });
            self.editor.network.push();
        }
        if clause.head.len() != call.arguments.len() {
            return Ok(None);
        }
        self.path.push(clause);
        let frame = self.frame(clause);
        for (node, &argument) in clause.head.iter().zip(call.arguments.iter()) {
            let matches = self.within(frame, |search| {
                let parameter = search.beside(node, search.terms.is_algebraic(argument), frame)?;
                search.unify([parameter, argument], frame, node.at)
            })?;
            if !matches {
                return Ok(None);
            }
        }
        let depth = self.callers[call.caller].depth + 1;
        Ok(Some(Agenda { frame, goals: clause.body, caller: Some(call.caller), depth }))
    }

    /// Does `work` on the text of a frame's clause, and gives its faults and warnings their place.
    fn within<T>(&mut self, frame: Frame<'p>, work: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.editor.state.effort.reset();
        let outcome = work(self);
        if let Some(cause) = self.editor.state.effort.undefined.take().filter(|_| self.undefined.is_none()) {
            self.undefined = Some(self.program.placed(frame.clause, Box::new((*cause).clone())).into());
        }
        match outcome {
            Err(Stop::Fault(fault)) => self.budget.spend(0).and(Err(self.program.placed(frame.clause, fault).into())),
            other => other,
        }
    }

    /// False if propagation refutes the branch.
    fn propagates(&mut self) -> Result<bool, Stop> {
        if !std::mem::take(&mut self.is_stale) || self.script.is_some() {
            return Ok(true);
        }
        Ok(self.editor.network.propagate_with(&(self.options)()).at(self.program.at)? != Consistency::Unsatisfiable)
    }

    fn has_solution(&mut self) -> Result<bool, Stop> {
        let options = (self.options)().ignore_objective().ignore_preferences().explain(Explain::No);
        let answer = self.editor.network.solve_with(&options).at(self.program.at)?;
        if answer.status() == Status::Unknown {
            self.budget.spend(0)?;
            return Err(Stop::Limit(answer.cause().unwrap_or("the search for a solution was stopped").into()));
        }
        Ok(answer.status() != Status::Unsatisfiable)
    }
}
