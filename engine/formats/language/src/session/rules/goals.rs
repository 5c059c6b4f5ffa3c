//! The goals that are no calls, and the terms that expressions stand for.

use tenon_network::{Error, hidden_name};
use tenon_text::quoted;

use super::Stop;
use super::search::{Frame, Search};
use super::terms::Term;
use crate::fault::{Located, Result, undeclared};
use crate::names::Type;
use crate::syntax::{Form, Goal, GoalForm, Link, Name, Node, Operator, free_names};
use crate::value::{Axis, Sort, Value};

impl<'p> Search<'p, '_, '_> {
    /// False if the goal fails at once.
    pub fn impose(&mut self, goal: &'p Goal<'p>, frame: Frame<'p>) -> Result<bool, Stop> {
        match &goal.form {
            GoalForm::Unify(sides) => {
                let sides = self.arguments(sides, frame)?;
                self.unify([sides[0], sides[1]], frame, goal.at)
            }
            GoalForm::Holds(node) => {
                if let Form::Name(name) | Form::Call(name, _) = &node.form
                    && self.is_constructor(node, frame)
                {
                    let mut unknown = undeclared(node.at, name).mend("declare it before the query, with `rule`");
                    unknown.cause = format!("no rule or constraint is named {}", quoted(name));
                    Err(unknown.suggesting(name, self.program.rules.keys().copied()))?;
                }
                let locals = self.locals(vec![node], frame)?;
                let condition = self.editor.evaluator().with(&locals).condition(node)?;
                self.require(condition, frame, goal.at)
            }
            GoalForm::Prefer(syntax) => {
                let locals = self.values(goal.nodes(), frame)?;
                let place = self.program.place(frame.clause, goal.at);
                let stem = syntax.name.as_ref().map_or(&*place, |name| &name.text);
                for (level, weight, condition) in self.editor.wishes_of(syntax, &locals)? {
                    let name = self.unused(|number| format!("{stem}[{number}]"));
                    posted(self.editor.network.prefer_weighted(&name, level, weight, condition), &place, goal.at)?;
                }
                Ok(true)
            }
            GoalForm::Var(declarators, syntax) => {
                let locals = self.locals(goal.nodes(), frame)?;
                let kind = self.editor.evaluator().with(&locals).type_of(syntax)?;
                for declarator in declarators {
                    let axes = self.editor.evaluator().with(&locals).axes(&declarator.axes)?;
                    let value = self.variables(&declarator.name, &axes, &kind)?;
                    let label = if let Form::Name(name) = &syntax.values.form { name } else { "where" };
                    for condition in self.editor.evaluator().conditions_of(&kind, label, value.entries(), goal.at)? {
                        if !self.require(condition, frame, goal.at)? {
                            return Ok(false);
                        }
                    }
                    let own = frame.first_variable + frame.clause.slots[&*declarator.name.text];
                    let sides = [own, self.terms.value(value)];
                    if !self.unify(sides, frame, declarator.name.at)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    /// A hidden variable, or an array of them.
    fn variables(&mut self, name: &Name, axes: &[Axis], kind: &Type) -> Result<Value, Stop> {
        self.budget.spend(1)?;
        let Some((axis, inner)) = axes.split_first() else {
            let hidden = self.unused(|number| hidden_name(&format!("{}#{number}", name.text)));
            self.is_stale = true;
            return Ok(self.editor.add_variable(&hidden, kind).at(name.at)?.value());
        };
        let items = (0..axis.len()).map(|_| self.variables(name, inner, kind)).collect::<Result<_, _>>()?;
        Ok(Value::array(axis.clone(), items, name.at)?)
    }

    /// The name with the number after the last one in use, which is found by bisection.
    fn unused(&self, name: impl Fn(u64) -> String) -> String {
        let network = &self.editor.network;
        let is_taken =
            |name: String| network.constraint_named(&name).is_some() || network.variable_named(&name).is_some();
        let (mut taken, mut free) = (0, 1);
        while is_taken(name(free)) {
            (taken, free) = (free, 2 * free);
        }
        while free - taken > 1 {
            let middle = taken.midpoint(free);
            if is_taken(name(middle)) { taken = middle } else { free = middle }
        }
        name(free)
    }

    fn require(&mut self, condition: Value, frame: Frame<'p>, at: usize) -> Result<bool, Stop> {
        if let Value::Bool(holds) = condition {
            return Ok(holds);
        }
        let place = self.program.place(frame.clause, at);
        let name = self.unused(|number| if number == 1 { place.clone() } else { format!("{place}#{number}") });
        posted(self.editor.network.post_named(&name, condition.bool_term(at)?), &place, at)?;
        self.is_stale = true;
        Ok(true)
    }

    /// Where values meet that are not both constants, their equality becomes a constraint.
    pub fn unify(&mut self, sides: [Term; 2], frame: Frame<'p>, at: usize) -> Result<bool, Stop> {
        let Some(equations) = self.terms.unify(sides, &mut self.budget)? else { return Ok(false) };
        for [left, right] in equations {
            let are_equal = match left.sort().zip(right.sort()).and_then(|(left, right)| left.common(right)) {
                None => return Ok(false),
                Some(Sort::Set) => Value::Bool(left.to_string() == right.to_string()),
                Some(_) => {
                    let side = |name: &'static str| Node { at, form: Form::Name(name.into()) };
                    let link = Link { at, operator: Operator::Eq, operand: side("right") };
                    let equation = Node { at, form: Form::Chain(Box::new(side("left")), vec![link]) };
                    self.editor.evaluator().with(&[("left", left), ("right", right)]).condition(&equation)?
                }
            };
            if !self.require(are_equal, frame, at)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn terms_of(&mut self, nodes: &'p [Node<'p>], frame: Frame<'p>) -> Result<Vec<Term>, Stop> {
        self.budget.spend(nodes.len())?;
        nodes.iter().map(|node| self.term(node, frame)).collect()
    }

    /// The arguments of a call. Beside a polynomial, `1/2` is a half.
    pub fn arguments(&mut self, nodes: &'p [Node<'p>], frame: Frame<'p>) -> Result<Vec<Term>, Stop> {
        let mut terms = self.terms_of(nodes, frame)?;
        if terms.iter().any(|&term| self.terms.is_algebraic(term)) {
            for (term, node) in terms.iter_mut().zip(nodes).filter(|(_, node)| is_written_out(node)) {
                *term = self.beside(node, true, frame)?;
            }
        }
        Ok(terms)
    }

    /// The term for `node`, beside one that may be algebraic.
    pub fn beside(&mut self, node: &'p Node<'p>, is_algebraic: bool, frame: Frame<'p>) -> Result<Term, Stop> {
        if is_algebraic && is_written_out(node) {
            return Ok(self.terms.value(self.editor.evaluator().exact(node)?));
        }
        self.term(node, frame)
    }

    pub fn term(&mut self, node: &'p Node<'p>, frame: Frame<'p>) -> Result<Term, Stop> {
        Ok(match &node.form {
            Form::Name(name) if name == "_" => self.terms.fresh(1),
            Form::Name(name) if let Some(slot) = frame.clause.slots.get(&**name) => frame.first_variable + slot,
            Form::Name(name) if self.is_constructor(node, frame) => self.terms.value(Value::Symbol((&**name).into())),
            Form::Call(name, arguments) if self.is_constructor(node, frame) => {
                let parts = self.terms_of(arguments, frame)?;
                self.terms.compound(name, &parts)
            }
            Form::Array(items) => {
                let items = self.terms_of(items, frame)?;
                self.terms.list(&items, None)
            }
            Form::Cons(items, tail) => {
                let (items, tail) = (self.terms_of(items, frame)?, self.term(tail, frame)?);
                self.terms.list(&items, Some(tail))
            }
            _ => {
                let locals = self.locals(vec![node], frame)?;
                let value = self.editor.evaluator().with(&locals).argument(node)?;
                // In the text of another clause, the place of its cause would mean nothing.
                if let Some(Value::Undefined(cause)) = value.entries().iter().find(|entry| entry.sort().is_none()) {
                    Err(Box::new((**cause).clone()))?;
                }
                self.terms.value(value)
            }
        })
    }

    /// Whether `node` is a name, or the call of one, that means nothing but itself.
    fn is_constructor(&mut self, node: &Node, frame: Frame<'p>) -> bool {
        match &node.form {
            Form::Name(name) => !frame.clause.slots.contains_key(&**name) && !self.editor.evaluator().is_known(name),
            Form::Call(name, _) => !self.editor.evaluator().is_callable(name),
            _ => false,
        }
    }

    /// The values of the clause's variables in `nodes`. Fails if any other name in them means nothing.
    fn locals(&mut self, nodes: Vec<&'p Node<'p>>, frame: Frame<'p>) -> Result<Vec<(&'p str, Value)>, Stop> {
        let locals = self.values(nodes.clone(), frame)?;
        self.editor.evaluator().with(&locals).resolve(nodes, None)?;
        Ok(locals)
    }

    fn values(&self, nodes: Vec<&'p Node<'p>>, frame: Frame<'p>) -> Result<Vec<(&'p str, Value)>> {
        let value = |(name, at): (&'p str, usize)| {
            let term = frame.first_variable + frame.clause.slots.get(name)?;
            Some(self.terms.evaluated(term, (name, at), 0).map(|value| (name, value)))
        };
        free_names(nodes).into_iter().filter_map(value).collect()
    }
}

/// Whether `node` is made of nothing but numbers, operators and lists.
fn is_written_out(node: &Node) -> bool {
    match &node.form {
        Form::Int(_) | Form::Real(_) => true,
        Form::Negate(operand) => is_written_out(operand),
        Form::Chain(first, links) => is_written_out(first) && links.iter().all(|link| is_written_out(&link.operand)),
        Form::Array(items) => items.iter().all(is_written_out),
        _ => false,
    }
}

/// An argument that grows with each call ends up too deep for the network, which is a limit of the recursion.
fn posted<T>(outcome: tenon_network::Result<T>, place: &str, at: usize) -> Result<T, Stop> {
    match outcome {
        Err(error @ Error::Limit(_)) => Err(Stop::Limit(format!("{error}, in {place}"))),
        other => Ok(other.at(at)?),
    }
}
