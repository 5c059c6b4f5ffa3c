//! `rule` and `query`.

use super::parser::Parser;
use super::{Clause, Form, Goal, GoalForm, Node, RuleSyntax};
use crate::fault::Result;

impl<'s> Parser<'s> {
    /// `at` is where the statement starts.
    pub(super) fn rule(&mut self, at: usize) -> Result<RuleSyntax<'s>> {
        let name = self.name()?;
        let parameters = if self.peek().text == "(" { self.parenthesised(Self::expression)? } else { Vec::new() };
        let body = match (self.peek().text, self.ahead(1).text) {
            (":", "-") => {
                self.advance();
                self.advance();
                self.goals()?
            }
            (";" | "", _) => Vec::new(),
            _ => return Err(self.expected("`:-` or `;`").mend("write `rule name(X) :- goal, goal;`")),
        };
        Ok(RuleSyntax { name, parameters, body, text: &self.text[at..] })
    }

    pub(super) fn goals(&mut self) -> Result<Vec<Goal<'s>>> {
        self.list(|parser| Ok(Goal { at: parser.peek().at, form: parser.goal()? }))
    }

    fn goal(&mut self) -> Result<GoalForm<'s>> {
        if self.eat("prefer") {
            return Ok(GoalForm::Prefer(Box::new(self.preference()?)));
        } else if self.eat("var") {
            let declarators = self.list(Self::declarator)?;
            self.expect(":")?;
            return Ok(GoalForm::Var(declarators, super::TypeSyntax { values: self.type_values()?, condition: None }));
        }
        let node = self.expression()?;
        Ok(if self.eat("=") { GoalForm::Unify([node, self.expression()?]) } else { GoalForm::Holds(node) })
    }
}

impl Goal<'_> {
    /// The expressions that it is made of.
    pub fn nodes(&self) -> Vec<&Node<'_>> {
        match &self.form {
            GoalForm::Holds(node) => vec![node],
            GoalForm::Unify(sides) => sides.iter().collect(),
            GoalForm::Prefer(wish) => [&wish.level, &wish.condition].into_iter().chain(&wish.weight).collect(),
            GoalForm::Var(names, kind) => names.iter().flat_map(|name| &name.axes).chain([&kind.values]).collect(),
        }
    }
}

/// The names in `nodes` that no generator binds, each with its place.
pub(crate) fn free_names<'n>(nodes: impl IntoIterator<Item = &'n Node<'n>>) -> Vec<(&'n str, usize)> {
    let (mut pending, mut free) = (Vec::from_iter(nodes), Vec::new());
    while let Some(node) = pending.pop() {
        match &node.form {
            Form::Int(_) | Form::Huge(_) | Form::Bool(_) | Form::Real(_) | Form::String(..) => {}
            Form::Name(name) => free.push((&**name, node.at)),
            Form::Not(operand) | Form::Negate(operand) => pending.push(operand),
            Form::Chain(first, links) => pending.extend(links.iter().map(|link| &link.operand).chain([&**first])),
            Form::Range(ends) => pending.extend(ends.iter()),
            Form::If(arms, otherwise) => pending.extend(arms.iter().flatten().chain(otherwise.as_deref())),
            Form::Array(items) | Form::Set(items) | Form::Call(_, items) => pending.extend(items),
            Form::Cons(items, tail) => pending.extend(items.iter().chain([&**tail])),
            Form::Index(array, subscripts) => pending.extend(subscripts.iter().flatten().chain([&**array])),
            Form::Member(member) => pending.extend(member.arguments.iter().flatten().chain([&member.base])),
            Form::Comprehension(body, clauses) => free.extend(free_in_generator(body, clauses)),
        }
    }
    free.sort_unstable_by_key(|&(_, at)| at);
    free
}

fn free_in_generator<'n>(body: &'n Node<'n>, clauses: &'n [Clause<'n>]) -> Vec<(&'n str, usize)> {
    let mut free = free_names([body]);
    for clause in clauses.iter().rev() {
        if let Clause::For(bound, _) = clause {
            free.retain(|(name, _)| bound.iter().all(|bound| bound.text != *name));
        }
        let (Clause::For(_, part) | Clause::Where(part)) = clause;
        free.extend(free_names([part]));
    }
    free
}
