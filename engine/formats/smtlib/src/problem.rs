//! One `check-sat` of a script.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use tenon_network::{Answer, AnyVar, Constraint, Explain, Network, Options, Solution, Status};

use crate::evaluate::{Value, evaluate};
use crate::fault::{Error, Stop};
use crate::script::{Assertion, Check, Definitions, Script, Variable};
use crate::terms::{Id, Op, Sort};
use crate::translate::Translation;
use crate::walk::Walk;
use crate::{alphabet, range};

/// The assertions that are in force at one point of a script.
pub struct Problem<'s> {
    script: &'s Script,
    /// Those that search decides.
    variables: Vec<&'s Variable>,
    /// The assumptions come last.
    pub(crate) assertions: Vec<&'s Assertion>,
    pub(crate) first_assumption: usize,
    definitions: Definitions,
}

/// A problem as a network.
struct Stated {
    network: Network,
    /// One for each variable.
    outputs: Vec<AnyVar>,
    /// One for each assertion. The network has others, which define helpers.
    constraints: Vec<Constraint>,
    is_indirect: bool,
    may_need_larger_integers: bool,
}

/// A value for each declared constant that is no regular expression.
#[derive(Clone)]
pub struct Model<'s>(pub(crate) Vec<(&'s Variable, Value)>);

impl<'s> Model<'s> {
    /// In the order of declaration. A surrogate in a string is written as its escape.
    pub fn bindings(&self) -> impl Iterator<Item = (&'s str, tenon_network::Value)> {
        self.0.iter().map(|(variable, value)| {
            let value = match value {
                Value::Bool(value) => tenon_network::Value::Bool(*value),
                Value::Int(value) => tenon_network::Value::Int(*value),
                Value::Text(text) => tenon_network::Value::String(alphabet::unicode(text)),
                Value::Language(_) => unreachable!("a model has no regular expressions"),
            };
            (variable.plain_name(), value)
        })
    }
}

/// Which constants each assertion mentions.
pub struct Outline {
    /// The names of the constants.
    pub constants: Vec<String>,
    /// Each assertion's name or place, its line, and its constants by their indices.
    pub assertions: Vec<(String, u32, Vec<usize>)>,
}

impl Script {
    /// The problem of the last `check-sat`, or of the script's end if there is none.
    pub fn last_problem(&self) -> Problem<'_> {
        Problem::new(self, self.checks.last().expect("reading leaves a check"))
    }
}

impl<'s> Problem<'s> {
    pub(crate) fn new(script: &'s Script, check: &'s Check) -> Self {
        let (mut variables, assertions) = (script.variables_in(check.context), script.assertions_of(check));
        variables.retain(|variable| script.terms[variable.term].sort != Sort::RegLan);
        let (definitions, first_assumption) =
            (script.definitions(&assertions), assertions.len() - check.assumptions.len());
        Self { script, variables, assertions, first_assumption, definitions }
    }

    /// Passes each model that `options` asks for to `found`.
    pub fn solve(
        &self,
        options: &Options,
        mut found: impl FnMut(Model<'s>) -> ControlFlow<()>,
    ) -> Result<Answer, Error> {
        let mut stated = match self.state() {
            Ok(stated) => stated,
            Err(stop) => return self.stopped(stop),
        };
        let (search, mut failure) = (options.clone().outputs(stated.outputs.iter().copied()), None);
        let answer = stated.network.for_each_solution(&search, |solution| {
            match self.model(solution, &stated.outputs, stated.is_indirect) {
                Ok(model) => return found(model),
                Err(stop) => failure = Some(stop),
            }
            ControlFlow::Break(())
        });
        match (answer, failure) {
            (_, Some(stop)) => self.stopped(stop),
            (Err(error @ tenon_network::Error::OutOfRange(_)), _) => self.stopped(error.into()),
            (Ok(answer), _) if stated.may_need_larger_integers && answer.status() == Status::Unsatisfiable => {
                if self.core_fits_the_range(&answer, options)? {
                    return Ok(answer);
                }
                self.stopped(Stop::Limit(
                    "there is no model with integers of 62 bits, but larger ones may give one".into(),
                ))
            }
            (answer, _) => answer.map_err(Error::Engine),
        }
    }

    /// Whether the assertions that `proof` needs would have a model within the range of integers, if they had any.
    fn core_fits_the_range(&self, proof: &Answer, options: &Options) -> Result<bool, Error> {
        let (core, _) = match self.core(proof, &options.clone().explain(Explain::Minimal)) {
            Err(Error::Engine(tenon_network::Error::OutOfRange(_))) => return Ok(false),
            core => core?,
        };
        let assertions: Vec<_> = core.into_iter().map(|index| self.assertions[index]).collect();
        let (definitions, first_assumption) = (self.script.definitions(&assertions), assertions.len());
        let variables = self.variables.clone();
        let core = Self { script: self.script, variables, assertions, first_assumption, definitions };
        Ok(core.state().is_ok_and(|stated| !stated.may_need_larger_integers))
    }

    fn stopped(&self, stop: Stop) -> Result<Answer, Error> {
        match stop {
            Stop::Input(fault) => Err(self.script.error(fault)),
            Stop::Limit(cause) => Ok(tenon_network::undecided(cause)),
        }
    }

    fn state(&self) -> Result<Stated, Stop> {
        let (terms, mut translation) = (&self.script.terms, Translation::default());
        let declare =
            |variable: &&Variable| translation.declare(variable.plain_name(), variable.term, terms[variable.term].sort);
        let outputs = self.variables.iter().map(declare).collect::<Result<_, _>>()?;
        let walk = Walk::new(self.script, &self.definitions, self.assertions.iter().map(|assertion| assertion.term))?;
        translation.add(terms, &walk)?;
        let post = |assertion: &&Assertion| translation.network.post(translation.condition(assertion.term));
        let constraints = self.assertions.iter().map(post).collect::<Result<_, _>>()?;
        let may_need_larger_integers = range::may_be_too_small(terms, &walk, &translation);
        let Translation { network, is_indirect, .. } = translation;
        Ok(Stated { network, outputs, constraints, is_indirect, may_need_larger_integers })
    }

    /// The network has checked `solution`, which is enough unless the translation `is_indirect`.
    fn model(&self, solution: &Solution, outputs: &[AnyVar], is_indirect: bool) -> Result<Model<'s>, Stop> {
        let value = |&output| match solution.value(output)? {
            tenon_network::Value::Bool(value) => Ok(Value::Bool(value)),
            tenon_network::Value::Int(value) => Ok(Value::Int(value)),
            tenon_network::Value::String(text) => Ok(Value::Text(text.into())),
            _ => unreachable!("no variable has another sort"),
        };
        let values = outputs.iter().map(value).collect::<Result<Vec<_>, Stop>>()?;
        let model = Model(self.variables.iter().copied().zip(values).collect());
        if is_indirect {
            let truths =
                self.values(&model, &self.assertions.iter().map(|assertion| assertion.term).collect::<Vec<_>>())?;
            if let Some(index) = truths.iter().position(|truth| matches!(truth, Value::Bool(false))) {
                return Err(tenon_network::Error::WrongSolution(self.label(index)).into());
            }
        }
        Ok(model)
    }

    pub(crate) fn values(&self, model: &Model, terms: &[Id]) -> Result<Vec<Value>, Stop> {
        let assigned = model.0.iter().map(|(variable, value)| (variable.term, value.clone()));
        evaluate(self.script, &self.definitions, assigned, terms)
    }

    /// The names or places of assertions that cannot hold together, as `proof` showed, and whether each is needed.
    pub fn conflict(&self, proof: &Answer, options: &Options) -> Result<(Vec<String>, bool), Error> {
        let (core, is_minimal) = self.core(proof, options)?;
        Ok((core.into_iter().map(|index| self.label(index)).collect(), is_minimal))
    }

    /// [`conflict`](Self::conflict), by the indices of the assertions.
    pub(crate) fn core(&self, proof: &Answer, options: &Options) -> Result<(Vec<usize>, bool), Error> {
        let Ok(stated) = self.state() else { return Ok(((0..self.assertions.len()).collect(), false)) };
        let conflict = tenon_network::conflict_of(&stated.network, proof, options).map_err(Error::Engine)?;
        let sources: FxHashMap<Constraint, usize> = stated.constraints.into_iter().zip(0..).collect();
        let mut core: Vec<usize> = conflict.constraints().iter().filter_map(|c| sources.get(c).copied()).collect();
        // An assertion may have been needed only because the definition of a helper was left out.
        let is_minimal =
            conflict.is_minimal() && (core.len() == 1 || stated.network.constraints().len() == sources.len());
        let walk = self.walk(core.iter().copied())?;
        core.extend(walk.order().filter_map(|id| self.definitions.get(&id)).map(|&(_, index)| index));
        core.sort_unstable();
        core.dedup();
        Ok((core, is_minimal))
    }

    /// Which constants each assertion mentions.
    pub fn outline(&self) -> Result<Outline, Error> {
        let terms = &self.script.terms;
        let mentions = |index| {
            let walk = self.walk([index])?;
            let variables = walk.order().filter(|&id| matches!(terms[id].op, Op::Variable(_)));
            let indices =
                variables.filter_map(|id| self.variables.binary_search_by_key(&id, |variable| variable.term).ok());
            Ok((self.label(index), self.assertions[index].position.line, indices.collect()))
        };
        Ok(Outline {
            constants: self.variables.iter().map(|variable| variable.plain_name().into()).collect(),
            assertions: (0..self.assertions.len()).map(mentions).collect::<Result<_, Error>>()?,
        })
    }

    fn walk(&self, assertions: impl IntoIterator<Item = usize>) -> Result<Walk<'_>, Error> {
        let roots = assertions.into_iter().map(|index| self.assertions[index].term);
        Walk::new(self.script, &self.definitions, roots).map_err(|fault| self.script.error(fault))
    }

    fn label(&self, index: usize) -> String {
        let Assertion { name, position, .. } = self.assertions[index];
        name.as_ref().map_or_else(|| format!("{}:{position}", self.script.file), |name| name.trim_matches('|').into())
    }
}
