//! The statements that only the shell has.

use std::time::Instant;

use tenon_network::{AnyVar, Cancel, Consistency, Explain, Expr, Network, Options, Status, Value};

use super::attributes::stand_in;
use super::outputs::{Outputs, variables_at};
use super::{Domain, Found, Reply, Session, Settings, Verdict, algebra, events, help};
use crate::eval::Variable;
use crate::fault::{Fault, Faults, Located, Result, fault};
use crate::syntax::{Command, Node, Setting};
use crate::value::{self, Which};

/// `options` gives more strings than this as a pattern.
const MAX_LISTED: usize = 10_000;

impl Session {
    /// `at` is where the statement starts.
    pub(super) fn command(&mut self, command: &Command, at: usize) -> Result<Reply, Faults> {
        if let Some(cause) = &self.state.scope.names.undecided
            && let Command::Compromises
            | Command::Options(_)
            | Command::Why(_)
            | Command::Relations(_)
            | Command::Save(_) = command
        {
            Err(fault(at, format!("a query of the model has no answer: {cause}"))
                .mend("`retract query;` goes on without it"))?;
        }
        if !matches!(command, Command::Help(_) | Command::Push | Command::Pop | Command::Set(_) | Command::Refresh(_)) {
            self.check_ports(at)?;
        }
        match command {
            Command::Show(subject) | Command::Options(subject) if self.is_about_instances(&subject.node) => {
                return self.instance_domain(subject, matches!(command, Command::Options(_)));
            }
            Command::Propagate => return Ok(Reply::Propagated(self.propagate(at)?)),
            Command::Changed => return Ok(self.changed(at)?),
            Command::Compromises => return Ok(self.compromises(at)?),
            Command::Show(subject) => return self.domains(&subject.node, false),
            Command::Options(subject) => return self.domains(&subject.node, true),
            Command::Why(claim) => return self.temporarily(|session| session.why(claim)).map(Reply::Why),
            Command::Relations(events) => return self.relations(events),
            Command::Solve(amount, assumptions) => return self.answer(*amount, assumptions, at).map(Reply::Answer),
            Command::Help(topic) => {
                return Ok(Reply::Help(help::on(topic.as_ref(), &self.network, &self.state.scope)?));
            }
            Command::Save(path) => self.save(path)?,
            Command::Refresh(name) => self.refresh(name)?,
            Command::Push => {
                self.network.push();
                self.pushed.push(self.state.scope.mark());
            }
            Command::Pop => {
                let &mark = self.pushed.last().ok_or_else(|| fault(at, "there is no `push` for this `pop`"))?;
                self.network.pop().at(at)?;
                self.state.scope.restore(mark);
                self.pushed.pop();
            }
            &Command::Set(Setting::TimeLimit(limit)) => self.settings.time_limit = limit,
            &Command::Set(Setting::Seed(seed)) => self.settings.seed = seed,
            &Command::Set(Setting::Precision(width)) => self.settings.precision = Some(width),
            &Command::Set(Setting::Gap(gap)) => self.settings.gap = Some(gap),
            &Command::Set(Setting::Conflict(effort)) => self.settings.conflict = effort,
        }
        Ok(Reply::Done)
    }

    /// The options for each call that a statement makes. They share the time limit, which starts now.
    pub(super) fn options(&self) -> impl Fn() -> Options + use<> {
        self.settings.options(&self.state.effort.cancel)
    }

    pub(super) fn condition(&mut self, node: &Node) -> Result<Expr<bool>, Faults> {
        self.evaluator().resolve([node], None)?;
        Ok(self.evaluator().condition(node)?.bool_term(node.at)?)
    }

    fn propagate(&mut self, at: usize) -> Result<Consistency> {
        self.network.propagate_with(&self.options()()).at(at)
    }

    fn changed(&mut self, at: usize) -> Result<Reply> {
        let status = self.propagate(at)?;
        let changed = if status == Consistency::Unknown { Vec::new() } else { self.network.changed().at(at)? };
        let names = changed.into_iter().map(|var| self.network.variable_name(var).map(str::to_owned).at(at));
        let shown = names.filter(|name| !name.as_deref().is_ok_and(tenon_network::is_hidden));
        Ok(Reply::Changed(status, shown.collect::<Result<_>>()?))
    }

    /// What propagation leaves, or with `is_exact` the values that are in some solution.
    fn domains(&mut self, node: &Node, is_exact: bool) -> Result<Reply, Faults> {
        let (at, selection, options) = (node.at, self.evaluator().selection(node)?, self.options());
        let variables = variables_at(&self.network, &self.state.scope, &selection.path);
        let is_algebraic = variables.leaves().any(|&var| algebra::is_algebraic(&self.network, var));
        let basis =
            (is_algebraic && !is_exact).then(|| algebra::basis(&mut self.network, &options(), at)).transpose()?;
        if !is_exact && basis.is_none() && self.propagate(at)? == Consistency::Unknown {
            Err(unfinished(at))?;
        }
        let mut complete = true;
        let domain = variables.try_map(&mut |&var| {
            if let Some(basis) = basis.as_ref().filter(|_| selection.attributes.is_empty()) {
                return Ok(algebra::domain(basis, var));
            }
            let search = is_exact.then(&options);
            if selection.attributes.is_empty() {
                return domain(&mut self.network, var, search.as_ref(), &mut complete, at);
            }
            let (attribute, _) = self.evaluator().attribute(var, &selection.attributes, false, at)?;
            if !is_exact {
                let domain = domain_of(&mut self.network, &attribute).at(at);
                return if tenon_limits::should_stop() { Err(unfinished(at)) } else { domain };
            }
            self.temporarily(|Self { network, .. }| {
                let var = stand_in(network, &attribute).at(at)?.any();
                domain(network, var, search.as_ref(), &mut complete, at)
            })
        })?;
        Ok(Reply::Domain { name: selection.to_string(), domain, complete: is_exact.then_some(complete) })
    }

    fn why(&mut self, node: &Node) -> Result<Verdict, Faults> {
        let (claim, options) = (self.refutable(node)?, self.options());
        let answer = self.network.why(claim, &options().explain(Explain::Minimal)).at(node.at)?;
        Ok(match (answer.status(), answer.solution()) {
            (Status::Unsatisfiable, _) => self.because(&answer, &[]).map_or(Verdict::Unknown, Verdict::Forced),
            // A box that was only not refuted shows nothing.
            (_, Some(solution)) if !solution.is_approximate() => {
                // The claim may be about any variable, so the outputs alone might not show that it fails.
                let outputs = Outputs::all(&self.network, &self.state.scope);
                Verdict::Refuted(
                    Found { outputs: &outputs, wishes: &self.wishes(), solution, objective: None }.bindings(),
                )
            }
            _ => Verdict::Unknown,
        })
    }
}

impl Settings {
    pub(super) fn options(&self, cancel: &Cancel) -> impl Fn() -> Options + use<> {
        let options = Options::new().seed(self.seed).cancel_on(cancel);
        let options = self.precision.into_iter().fold(options, Options::precision);
        let options = self.gap.into_iter().fold(options, Options::gap);
        let limit = self.time_limit.map(|limit| (limit, Instant::now()));
        move || match limit {
            Some((limit, start)) => options.clone().time_limit(limit.saturating_sub(start.elapsed())),
            None => options.clone(),
        }
    }
}

pub(super) fn unfinished(at: usize) -> Box<Fault> {
    fault(at, "propagation was stopped before it had finished").mend("allow more with `set time_limit`")
}

/// With `search`, the values that are in some solution.
pub(super) fn domain(
    network: &mut Network,
    var: AnyVar,
    search: Option<&Options>,
    complete: &mut bool,
    at: usize,
) -> Result<Domain> {
    macro_rules! values {
        ($var:expr) => {
            match search {
                None => network.domain($var).at(at)?,
                Some(options) => {
                    let possible = network.possible_values($var, options).at(at)?;
                    *complete &= possible.is_complete();
                    possible.values().clone()
                }
            }
        };
    }
    Ok(match Variable::of(network, var, at)? {
        Variable::Int(var) => Domain::Ints(values!(var)),
        Variable::Object(var, _) => Domain::Objects(values!(var)),
        Variable::Event(event) => {
            let (starts, is_complete) = events::starts(network, event, search).at(at)?;
            *complete &= is_complete;
            starts
        }
        Variable::Algebraic(_) | Variable::AlgebraicBool(_) => {
            return Err(fault(at, "the values of an algebraic variable are not listed, but given by equations")
                .mend("`show` gives those, and `solve all;` those of each alternative"));
        }
        Variable::Real(var) => Domain::Reals(values!(var)),
        Variable::String(var) => {
            let language = values!(var);
            match search.and_then(|_| language.strings(MAX_LISTED).ok()?) {
                Some(texts) => Domain::Values(texts.into_iter().map(Value::String).collect()),
                None => Domain::Strings(language),
            }
        }
        Variable::Bool(var) => Domain::Values(values!(var).into_iter().map(Value::Bool).collect()),
        Variable::Symbol(var) => Domain::Values(values!(var).into_iter().map(Value::Symbol).collect()),
    })
}

/// What propagation leaves of an attribute.
fn domain_of(network: &mut Network, attribute: &value::Value) -> tenon_network::Result<Domain> {
    match attribute {
        value::Value::IntTerm(term) => network.domain_of(term).map(Domain::Ints),
        value::Value::RealTerm(term) => network.domain_of(term).map(Domain::Reals),
        value::Value::StringTerm(term) => network.domain_of(term).map(Domain::Strings),
        value::Value::BoolTerm(term) => {
            network.domain_of(term).map(|truths| Domain::Values(truths.into_iter().map(Value::Bool).collect()))
        }
        value::Value::Object(object) if let Which::One(term) = &object.which => {
            network.domain_of(term).map(Domain::Objects)
        }
        _ => unreachable!("the attribute of a variable is a term of the network"),
    }
}
