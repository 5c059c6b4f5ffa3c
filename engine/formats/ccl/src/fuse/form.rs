//! A problem with its alternatives spelled out.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::context::{Context, TooLarge};
use super::domain::Domain;
use crate::TermId;

/// A solution takes one branch of each part, and satisfies the common comparisons.
///
/// Keeping parts apart is what keeps a conjunction of independent choices from multiplying out.
#[derive(Default)]
pub(super) struct Form {
    /// No two share a variable.
    pub parts: Vec<Part>,
    /// Indices into [`Context::comparisons`].
    pub common: Vec<usize>,
}

/// Variables whose values depend on one choice.
pub(super) struct Part {
    pub variables: Vec<usize>,
    pub branches: Vec<Branch>,
}

/// One alternative.
#[derive(Clone, Default)]
pub(super) struct Branch {
    /// For each variable of the part. None is empty.
    pub domains: BTreeMap<usize, Rc<Domain>>,
    /// Indices into [`Context::comparisons`]. They may reach into other parts.
    pub comparisons: Vec<usize>,
    /// Where it came from. They only serve to name it.
    pub tags: Vec<TermId>,
}

impl Form {
    pub fn size(&self) -> u64 {
        self.parts.iter().map(Part::size).sum::<u64>() + self.common.len() as u64
    }

    /// Adds `part`. If it leaves no choice, each variable becomes a part of its own.
    pub fn add(&mut self, mut part: Part) {
        if part.variables.len() == 1 {
            part.merge_branches();
        }
        match &part.branches[..] {
            [only] => {
                self.common.extend(&only.comparisons);
                self.parts.extend(only.domains.iter().map(|(&variable, domain)| {
                    let domains = [(variable, Rc::clone(domain))].into();
                    let branch = Branch { domains, comparisons: Vec::new(), tags: only.tags.clone() };
                    Part { variables: vec![variable], branches: vec![branch] }
                }));
            }
            _ => self.parts.push(part),
        }
    }

    /// All of it as one part.
    pub fn multiplied(mut self, context: &Context) -> Result<Part, TooLarge> {
        let variables = self.parts.iter().flat_map(|part| &part.variables).copied().collect();
        self.parts.sort_by_key(|part| part.branches.len());
        if self.parts.first().is_some_and(|part| part.branches.is_empty()) {
            return Ok(Part { variables, branches: Vec::new() });
        }
        let mut size = self.common.len() as u64;
        let mut branches = vec![Branch { comparisons: self.common, ..Branch::default() }];
        for part in &self.parts {
            let [old, new] = [branches.len(), part.branches.len()].map(|count| count as u64);
            size = size.saturating_mul(new).saturating_add(part.size().saturating_mul(old));
            context.fits(size)?;
            let copies = branches.into_iter().flat_map(|branch| std::iter::repeat_n(branch, part.branches.len()));
            branches = copies.zip(part.branches.iter().cycle()).map(|(branch, other)| branch.joined(other)).collect();
        }
        context.spend(size)?;
        Ok(Part { variables, branches })
    }
}

impl Part {
    pub fn size(&self) -> u64 {
        self.branches.iter().map(Branch::size).sum()
    }

    /// With a single variable, branches that have the same comparisons are one branch with more values.
    fn merge_branches(&mut self) {
        self.branches.sort_by(|a, b| a.comparisons.cmp(&b.comparisons));
        let variable = self.variables[0];
        let merged = self.branches.chunk_by(|a, b| a.comparisons == b.comparisons).map(|alike| {
            let mut branch = alike[0].clone();
            if alike.len() > 1 {
                branch.domains.insert(variable, Domain::union(alike.iter().map(|one| &*one.domains[&variable])).into());
                branch.tags.retain(|tag| alike.iter().all(|one| one.tags.contains(tag)));
            }
            branch
        });
        self.branches = merged.collect();
    }
}

impl Branch {
    /// More would only make every value longer to write.
    const MOST_TAGS: usize = 8;

    pub fn size(&self) -> u64 {
        self.domains.values().map(|domain| domain.size()).sum::<u64>() + self.comparisons.len() as u64
    }

    pub fn tag(&mut self, tags: &[TermId]) {
        for tag in tags {
            if self.tags.len() < Self::MOST_TAGS && !self.tags.contains(tag) {
                self.tags.push(*tag);
            }
        }
    }

    /// With all that `other` holds. For a variable of both, `other` gives the domain.
    pub fn joined(mut self, other: &Self) -> Self {
        self.domains.extend(other.domains.iter().map(|(&variable, domain)| (variable, Rc::clone(domain))));
        self.comparisons.extend(&other.comparisons);
        self.tag(&other.tags);
        self
    }

    /// A copy in which `variable` has `domain`, unless that is empty.
    pub fn with(&self, variable: usize, domain: Domain) -> Option<Self> {
        (!domain.is_empty()).then(|| {
            let mut copy = self.clone();
            copy.domains.insert(variable, domain.into());
            copy
        })
    }
}

/// Branches that are gathered within the size limit.
#[derive(Default)]
pub(super) struct Gathered {
    pub branches: Vec<Branch>,
    size: u64,
}

impl Gathered {
    pub fn add(&mut self, branches: impl IntoIterator<Item = Branch>, context: &Context) -> Result<(), TooLarge> {
        for branch in branches {
            self.size += branch.size();
            context.fits(self.size)?;
            context.spend(branch.domains.len() as u64)?;
            self.branches.push(branch);
        }
        Ok(())
    }
}

/// A partition of variables: union-find.
pub(super) struct Groups(Vec<usize>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least variable in the group of `variable`.
    pub fn leader(&mut self, mut variable: usize) -> usize {
        while self.0[variable] != variable {
            self.0[variable] = self.0[self.0[variable]];
            variable = self.0[variable];
        }
        variable
    }

    pub fn join(&mut self, variables: impl IntoIterator<Item = usize>) {
        variables.into_iter().reduce(|a, b| {
            let (a, b) = (self.leader(a), self.leader(b));
            self.0[a.max(b)] = a.min(b);
            a
        });
    }
}
