//! Which variable of some knowledge speaks of which variable of a request.

use tenon_ccl::{Problem, Variable};
use tenon_text::{Diagnostic, quoted};

/// For each variable of `knowledge`, the variables of `request` that match it best.
pub(super) fn matches(request: &Problem, knowledge: &Problem) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let mut matches = vec![Vec::new(); knowledge.variables.len()];
    for (index, asked) in request.variables.iter().enumerate() {
        let fits = knowledge.variables.iter().enumerate().filter_map(|(at, known)| Some((fit(asked, known)?, at)));
        let mut fits: Vec<_> = fits.collect();
        fits.sort_unstable();
        match fits[..] {
            [] => {}
            [.., (second, one), (best, other)] if second == best => {
                let [one, other] = [one, other].map(|at| quoted(&knowledge.variables[at].name));
                let cause = format!("{} matches both {one} and {other} of {}", quoted(&asked.name), knowledge.file);
                let fault = Diagnostic::new(&request.file, cause).at(asked.position);
                return Err(fault.with_mend("give it a role that tells them apart"));
            }
            [.., (_, at)] => matches[at].push(index),
        }
    }
    Ok(matches)
}

/// How well two variables match. The fields are in the order of their weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    has_same_roles: bool,
    shared_roles: usize,
    has_same_name: bool,
}

/// The types must agree, and one must have all the roles of the other. Without roles, the names must agree.
fn fit(asked: &Variable, known: &Variable) -> Option<Fit> {
    let within = |a: &Variable, b: &Variable| a.roles.iter().all(|role| b.roles.contains(role));
    let (narrower, wider) = (within(known, asked), within(asked, known));
    let shared_roles = known.roles.iter().filter(|role| asked.roles.contains(role)).count();
    let has_same_name = asked.name == known.name;
    let is_match = (narrower || wider) && (shared_roles > 0 || has_same_name) && asked.has_type_of(known);
    is_match.then_some(Fit { has_same_roles: narrower && wider, shared_roles, has_same_name })
}
