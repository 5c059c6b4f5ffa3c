//! Preferences in a model with components. Each step asks for a configuration of any size that beats the last one, so
//! the best are best among all, and not only among the instances that happen to be made.

use std::collections::BTreeMap;

use super::Configurator;
use super::search::Found;
use crate::expr::Term;
use crate::model::Objective;
use crate::solving::MAX_SETS;
use crate::{Answer, Comparator, Constraint, Error, Expr, Result, Solution, Status};

struct Wish {
    constraint: Constraint,
    weight: i64,
    condition: Expr<bool>,
}

/// What ranking found.
#[derive(Default)]
struct Ranked {
    /// For each best way to keep preferences, the condition that a solution does so.
    ways: Vec<Expr<bool>>,
    /// For each of those, by [`Comparator::Superset`], the preferences that it gives up.
    lost: Vec<Vec<Constraint>>,
    /// Whether there are no other ways.
    is_whole: bool,
    /// The best solution so far, and why the last search was undecided.
    last: Option<Solution>,
    cause: Option<String>,
}

impl Configurator<'_> {
    /// The constraints that must hold, and the assumptions but for the last `skipped`.
    fn conditions(&self, skipped: usize) -> Vec<Term> {
        let stated = self.model.constraints.keys().into_iter().map(|key| &self.model.constraints[key.index].term);
        let assumed = self.options.assumptions[..self.options.assumptions.len() - skipped].iter();
        stated.filter(|term| term.as_preference().is_none()).chain(assumed.map(|it| &it.term)).cloned().collect()
    }

    /// The search that the options ask for.
    pub fn solve(&mut self, found: Found<'_>) -> Result<Answer> {
        let (model, options) = (self.model, self.options);
        let objective = model.objective.as_ref().filter(|_| !options.ignores_objective);
        let mut conditions = self.conditions(0);
        if model.preferences == 0 || options.ignores_preferences || options.solutions == 0 {
            return self.search(&conditions, objective, options.solutions, found);
        }
        let needs_all = objective.is_some() || options.filters > 0 || options.solutions > 1;
        let ranked = match model.comparator {
            Comparator::Weighted => self.least_weights()?,
            Comparator::Superset => self.best_sets(if needs_all { MAX_SETS } else { 1 })?,
        };
        let mut answer = if ranked.ways.is_empty() {
            let status = if ranked.is_whole { Status::Unsatisfiable } else { Status::Unknown };
            Answer { status, complete: true, ..Answer::unknown() }
        } else {
            conditions.push(Expr::any(ranked.ways).term);
            self.search(&conditions, objective, options.solutions, found)?
        };
        answer.complete &= ranked.is_whole;
        answer.cause = answer.cause.or(ranked.cause);
        answer.status = match answer.status {
            Status::Optimal if !ranked.is_whole => Status::Satisfiable,
            Status::Unsatisfiable if !ranked.is_whole => Status::Unknown,
            Status::Satisfiable if objective.is_none() => Status::Optimal,
            status => status,
        };
        if let (Status::Unknown, Some(last), 0) = (answer.status, &ranked.last, options.filters) {
            (answer.status, answer.count) =
                (if last.is_approximate { Status::Approximate } else { Status::Satisfiable }, 1);
            _ = found(last);
        }
        Ok(self.conclude(answer))
    }

    /// The preferences that each best set gives up, and whether those are all the sets.
    pub fn lost_sets(&mut self) -> Result<(Vec<Vec<Constraint>>, bool)> {
        self.best_sets(MAX_SETS).map(|ranked| (ranked.lost, ranked.is_whole))
    }

    /// The strongest first.
    fn levels(&self) -> Result<Vec<Vec<Wish>>> {
        let mut levels = BTreeMap::<_, Vec<_>>::new();
        for key in self.model.constraints.keys() {
            let Some((strength, condition)) = self.model.constraints[key.index].term.as_preference() else { continue };
            if condition.has_algebra() {
                return Err(Error::Unsuitable("a model with components cannot prefer algebraic equations".into()));
            }
            let (weight, condition) = (strength.weight as i64, Expr::new(condition.clone()));
            levels.entry(strength.level).or_default().push(Wish { constraint: Constraint(key), weight, condition });
        }
        Ok(levels.into_values().collect())
    }

    fn least_weights(&mut self) -> Result<Ranked> {
        let (mut conditions, mut ranked) = (self.conditions(self.options.filters), Ranked::default());
        let mut bounds = Vec::new();
        for level in self.levels()? {
            let lost = Expr::weighted_sum(level.iter().map(|wish| (wish.weight, (!&wish.condition).to_int())));
            let objective = Objective { term: lost.term.clone(), maximize: false, is_real: false };
            let mut answer = self.best(&conditions, Some(&objective))?;
            ranked.last = answer.solutions.pop().map(|it| Solution { objective: None, ..it }).or(ranked.last);
            let (Status::Optimal, Some(least)) = (answer.status, answer.objective) else {
                return Ok(Ranked { is_whole: answer.status == Status::Unsatisfiable, cause: answer.cause, ..ranked });
            };
            conditions.push(lost.le(least).term);
            bounds.push(lost.le(least));
        }
        Ok(Ranked { ways: vec![Expr::all(bounds)], is_whole: true, ..ranked })
    }

    fn best_sets(&mut self, wanted: u64) -> Result<Ranked> {
        let (levels, mut ranked) = (self.levels()?, Ranked::default());
        let mut conditions = self.conditions(self.options.filters);
        // The set that is being improved.
        let mut current: Option<Vec<Constraint>> = None;
        while (ranked.ways.len() as u64) < wanted {
            let beats = current.iter().map(|lost| differs(&levels, lost, true).term);
            let mut answer = self.decide(&conditions.iter().cloned().chain(beats).collect::<Vec<_>>())?;
            match (answer.status, answer.solutions.pop(), current.take()) {
                (Status::Satisfiable, Some(found), old) if old.as_ref() != Some(&found.violated) => {
                    current = Some(found.violated.clone());
                    ranked.last = if ranked.ways.is_empty() { Some(found) } else { ranked.last };
                }
                (Status::Unsatisfiable, _, Some(lost)) => {
                    let kept = levels.iter().flatten().filter(|wish| !lost.contains(&wish.constraint));
                    let way = Expr::all(kept.map(|wish| &wish.condition));
                    conditions.push((!&way & !differs(&levels, &lost, false)).term);
                    ranked.ways.push(way);
                    ranked.lost.push(lost);
                }
                (status, found, _) => {
                    let (is_whole, last) = (status == Status::Unsatisfiable, ranked.last.take().or(found));
                    return Ok(Ranked { is_whole, last, cause: answer.cause, ..ranked });
                }
            }
        }
        ranked.cause =
            (wanted == MAX_SETS).then(|| "too many different sets of preferences can be kept to list them all".into());
        Ok(ranked)
    }
}

/// That a solution is better, or else worse, than one that gives up `lost`.
fn differs(levels: &[Vec<Wish>], lost: &[Constraint], is_better: bool) -> Expr<bool> {
    let (mut ways, mut ties) = (Vec::new(), Vec::new());
    for level in levels {
        let those = |is_lost: bool| {
            level.iter().filter(move |wish| lost.contains(&wish.constraint) == is_lost).map(|wish| &wish.condition)
        };
        let (keeps_all, gains) = (Expr::all(those(false)), Expr::any(those(true)));
        let way = if is_better { &keeps_all & &gains } else { !&keeps_all & !&gains };
        ways.push(Expr::all(ties.iter().cloned().chain([way])));
        ties.push(keeps_all & !gains);
    }
    Expr::any(ways)
}
