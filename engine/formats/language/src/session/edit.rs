//! The statements that change the network.

use tenon_network::{AnyVar, Expr, RealSet};
use tenon_text::quoted;

use super::Editor;
use super::algebra::is_algebraic;
use super::outputs::variables_at;
use crate::Source;
use crate::eval::{Variable, candidates};
use crate::fault::{Faults, Located, Result, fault, undeclared};
use crate::names::{Entry, Path, Selection};
use crate::syntax::{Edit, Form, Node};
use crate::value::{Set, Sort, Value};

impl Editor<'_> {
    /// `at` is where the statement starts.
    pub(super) fn edit(&mut self, edit: &Edit, at: usize, source: &Source) -> Result<(), Faults> {
        if let Edit::Constraint(..) | Edit::Prefer(_) | Edit::Minimize(_) | Edit::Maximize(_) | Edit::Query(_) = edit {
            self.add_fields(false, at)?;
        }
        match edit {
            Edit::Nothing => {}
            Edit::Component(syntax) => self.declare_component(syntax, source)?,
            Edit::Use(syntax) => self.use_plugin(syntax, source)?,
            Edit::Function(syntax) => self.declare_function(syntax, source)?,
            Edit::Const(declarator, kind, default) => {
                self.state.given.0.get_mut(&*declarator.name.text).into_iter().for_each(|gift| gift.is_used = true);
                self.declare_constant(declarator, kind.as_ref(), default.as_ref())?;
            }
            Edit::Type(name, syntax) => self.declare_type(name, syntax)?,
            Edit::Var(declarators, syntax) => self.declare_variables(declarators, syntax)?,
            Edit::Event(declarators, window) => self.declare_events(declarators, window)?,
            Edit::Import(syntax) => self.import(syntax, source)?,
            Edit::Prefer(syntax) => self.prefer(syntax, format!("{}:{}", source.file(), source.position(at)))?,
            Edit::Rule(rule) => self.declare_rule(rule, at, source)?,
            Edit::Query(goals) => self.query_of_model(goals, at, source)?,
            Edit::Comparator(comparator) => self.network.set_comparator(*comparator),
            Edit::Order(order) => self.network.set_monomial_order(*order),
            Edit::Constraint(name, node) => {
                name.iter().try_for_each(|name| self.check_unused(name))?;
                self.evaluator().resolve([node], None)?;
                let condition = self.evaluator().condition(node)?.bool_term(node.at)?;
                match name {
                    Some(name) => _ = self.network.post_named(&name.text, condition).at(node.at)?,
                    None => self.post(format!("{}:{}", source.file(), source.position(at)), condition, node.at)?,
                }
            }
            Edit::Minimize(node) | Edit::Maximize(node) => {
                self.evaluator().resolve([node], None)?;
                let (at, minimizes) = (node.at, matches!(edit, Edit::Minimize(_)));
                let objective = self.evaluator().value(node)?;
                if let Value::Polynomial(_) = objective {
                    Err(fault(at, "an algebraic value cannot be an objective: complex numbers have no order")
                        .mend("declare its variables as `real`, or `prefer` an equation"))?;
                }
                match objective.number(at)? {
                    undefined @ Value::Undefined(_) => Err(undefined.mismatch("a number", at))?,
                    real @ (Value::Real(_) | Value::RealTerm(_)) if minimizes => {
                        self.network.minimize_real(real.real_term(at)?)
                    }
                    real @ (Value::Real(_) | Value::RealTerm(_)) => self.network.maximize_real(real.real_term(at)?),
                    integer if minimizes => self.network.minimize(integer.int_term(at)?),
                    integer => self.network.maximize(integer.int_term(at)?),
                }
                .at(at)?;
            }
            Edit::Output(nodes) => {
                self.evaluator().resolve(nodes, None)?;
                for node in nodes {
                    if let Some((name, _)) = self.evaluator().component(node) {
                        let path = Path { name: name.into(), indices: Vec::new() };
                        self.state.scope.add_output(Selection { path, attributes: Vec::new() });
                        continue;
                    }
                    let selection = self.evaluator().selection(node)?;
                    if !selection.attributes.is_empty()
                        && let Some(&var) = self.variables(&selection.path).first()
                    {
                        self.evaluator().attribute(var, &selection.attributes, true, node.at)?;
                    }
                    self.state.scope.add_output(selection);
                }
            }
            Edit::Retract(nodes) => nodes.iter().try_for_each(|node| self.retract(node))?,
            Edit::Widen(nodes, values) | Edit::Narrow(nodes, values) => {
                let widens = matches!(edit, Edit::Widen(..));
                if widens {
                    self.declare_symbols(values);
                }
                self.evaluator().resolve(nodes.iter().chain([values]), None)?;
                self.redeclare(nodes, values, widens)?;
            }
        }
        Ok(())
    }

    /// Posts a constraint under a name that the user did not choose, and that may be taken.
    pub(super) fn post(&mut self, name: String, condition: Expr<bool>, at: usize) -> Result<()> {
        self.network.post_named(&self.numbered_if_taken(name), condition).map(drop).at(at)
    }

    pub(super) fn numbered_if_taken(&self, mut name: String) -> String {
        let (stem, mut number) = (name.len(), 1);
        while self.network.constraint_named(&name).is_some() {
            number += 1;
            name.replace_range(stem.., &format!("#{number}"));
        }
        name
    }

    fn retract(&mut self, node: &Node) -> Result<()> {
        let at = node.at;
        if let Form::Name(name) | Form::String(name, _) = &node.form {
            if let Some(constraint) = self.network.constraint_named(name) {
                if name.ends_with(')') {
                    return Err(fault(at, "the condition of a type holds for as long as its variable is there"));
                }
                return self.network.retract(constraint).at(at);
            } else if let Some(component) = self.network.component_named(name) {
                return self.retract_component(name, component, at);
            }
            match (self.state.scope.get(name), &**name) {
                (Some(Entry::Array(..)), _) => {}
                (Some(entry), _) => {
                    return Err(fault(at, format!("{} is {entry}, which cannot be retracted", quoted(name)))
                        .mend("`pop;` forgets all that was declared since `push;`"));
                }
                _ if self.network.variable_named(name).is_some() => {}
                (None, _) if let generated @ [_, ..] = &self.generated_preferences(name)[..] => {
                    return generated.iter().try_for_each(|&wish| self.network.retract(wish)).at(at);
                }
                (None, "objective") if !self.network.has_objective() => {
                    return Err(fault(at, "there is no objective"));
                }
                (None, "objective") => {
                    self.network.clear_objective();
                    return Ok(());
                }
                (None, "query") if self.state.scope.names.undecided.is_some() => {
                    self.state.scope.set_undecided(None);
                    return Ok(());
                }
                (None, "output") => {
                    self.state.scope.remove_outputs(|_| true);
                    return Ok(());
                }
                (None, _) => {
                    let mut unknown = undeclared(at, name);
                    unknown.cause = format!("no constraint or variable is named {}", quoted(name));
                    return Err(unknown.suggesting(name, candidates(self.network, &self.state.scope)));
                }
            }
        }
        let path = self.evaluator().path(node)?;
        // The newest first, which is the cheapest order for the solver.
        for var in self.variables(&path).into_iter().rev() {
            let mut name = self.network.variable_name(var).at(at)?.to_owned();
            // The constraints of an imported word are about its position among the words.
            while let Some(var) = self.network.variable_named(&name) {
                self.network.remove(var).at(at)?;
                name = tenon_network::hidden_name(&name);
            }
        }
        if path.indices.is_empty() {
            self.state.scope.remove(&path.name);
        }
        self.state.scope.remove_outputs(|output| path.contains(output));
        Ok(())
    }

    fn redeclare(&mut self, nodes: &[Node], values: &Node, widens: bool) -> Result<()> {
        for node in nodes {
            let path = self.evaluator().path(node)?;
            if self.variables(&path).into_iter().any(|var| is_algebraic(self.network, var)) {
                return Err(fault(node.at, format!("`{path}` is algebraic, and has no declared values"))
                    .mend("add an equation to narrow it, or retract one to widen it"));
            }
        }
        let (at, truths) = (values.at, self.truths(values)?);
        let set = if truths.is_some() { None } else { Some(self.evaluator().set(values)?) };
        for node in nodes {
            let path = self.evaluator().path(node)?;
            for var in self.variables(&path) {
                let is_empty = set.as_ref().is_some_and(Set::is_empty);
                match (Variable::of(self.network, var, node.at)?, &set, &truths) {
                    (Variable::Int(var), Some(Set::Ints(set)), _) => self.change(var, (**set).clone(), widens),
                    (Variable::Symbol(var), Some(Set::Symbols(names)), _) => self.change(var, names.iter(), widens),
                    (Variable::Symbol(var), ..) if is_empty => self.change(var, [""; 0], widens),
                    (Variable::String(var), Some(set), _) if set.sort() == Sort::String || is_empty => {
                        self.change(var, set.language(), widens)
                    }
                    (Variable::Real(var), Some(set), _) if let Some(reals) = as_reals(set, values) => {
                        self.change(var, reals, widens)
                    }
                    (Variable::Bool(var), _, Some(truths)) => self.change(var, truths.clone(), widens),
                    (Variable::Bool(var), ..) if is_empty => self.change(var, [false; 0], widens),
                    (Variable::Object(..), ..) => {
                        return Err(fault(node.at, format!("`{path}` is an object, and has no declared values"))
                            .mend("constrain its attributes instead"));
                    }
                    (Variable::Event(_), ..) => {
                        return Err(fault(node.at, format!("`{path}` is an event, and keeps its window"))
                            .mend("constrain its `.start` or its `.end` instead"));
                    }
                    (variable, ..) => {
                        let sort = variable.value().sort().unwrap_or(Sort::Int);
                        return Err(fault(at, format!("these values do not fit `{path}`, which is {sort}")));
                    }
                }
                .at(at)?;
            }
        }
        Ok(())
    }

    /// The values of `bool`, or of a list in braces of `true` and `false`.
    fn truths(&mut self, values: &Node) -> Result<Option<Vec<bool>>> {
        let members = match &values.form {
            Form::Name(name) if name == "bool" => return Ok(Some(vec![false, true])),
            Form::Set(members) if !members.is_empty() => members,
            _ => return Ok(None),
        };
        let truth = |value| if let Value::Bool(truth) = value { Some(truth) } else { None };
        members.iter().map(|member| self.evaluator().value(member).map(truth)).collect()
    }

    fn change<T>(
        &mut self,
        var: tenon_network::Var<T>,
        values: impl tenon_network::Domain<T>,
        widens: bool,
    ) -> tenon_network::Result<()> {
        if widens { self.network.widen(var, values) } else { self.network.narrow(var, values) }
    }

    fn variables(&self, path: &Path) -> Vec<AnyVar> {
        variables_at(self.network, &self.state.scope, path).leaves().copied().collect()
    }
}

/// `set`, written as `node`, for a real variable. A range of integers then stands for all that lies between its ends,
/// and a list of them for those points.
fn as_reals(set: &Set, node: &Node) -> Option<RealSet> {
    let intervals = match (set, &node.form) {
        (Set::Reals(_) | Set::AllReals, _) => return Some(set.real_set()),
        (Set::Ints(ints), Form::Range(_)) => {
            ints.ranges().iter().map(|&(low, high)| (low.into(), high.into())).collect()
        }
        (Set::Ints(ints), Form::Set(members)) if ints.len() <= members.len() as u64 => {
            ints.iter().map(|point| (point.into(), point.into())).collect()
        }
        _ => return None,
    };
    Some(Set::reals(intervals).real_set())
}
