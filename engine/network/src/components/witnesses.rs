//! Making the relaxation strong by choosing which instances count as made.
//!
//! If a solution has more instances of a type than are made, then renaming can make any of them the made ones, apart
//! from those that the terms pin by index. So we may suppose that they include an instance that makes each `any` true,
//! the target of each made port, and so on, as long as there are enough of them to go round. Such a witness takes the
//! place of the relaxed rest, and so a contradiction among a few instances is found among a few.
//!
//! The witnesses that depend on instances of other types are chosen after those, so the dependencies must form no cycle.

use rustc_hash::FxHashMap;

use super::survey::Survey;
use super::{Catalog, Fold};

/// What asks for witnesses.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Claimant {
    /// By the address of its node.
    Binder(usize),
    /// By the positions of its type and its column.
    Port(usize, usize),
}

struct Claim {
    claimant: Claimant,
    /// A sum takes two witnesses, its greatest term and its least, and can use more.
    is_sum: bool,
    kind: usize,
    /// It needs witnesses for each choice of made instances of these types.
    context: Vec<usize>,
}

impl Claim {
    fn cost(&self, sizes: &[i64]) -> i64 {
        self.context.iter().fold(1 + i64::from(self.is_sum), |cost, &kind| cost.saturating_mul(sizes[kind]))
    }
}

pub(super) struct Claims(Vec<Claim>);

impl Claims {
    pub fn new(catalog: &Catalog, survey: &Survey<'_>) -> Self {
        let ports = catalog.ports().map(|(source, column, kind)| Claim {
            claimant: Claimant::Port(source, column),
            is_sum: false,
            kind,
            context: vec![source],
        });
        let needs = survey.needs.iter().filter(|need| need.fold != Fold::Sum || need.context.is_empty());
        let binders = needs.map(|need| Claim {
            claimant: Claimant::Binder(need.node),
            is_sum: need.fold == Fold::Sum,
            kind: need.kind,
            context: need.context.clone(),
        });
        let (mut claims, mut dependents) = (Vec::new(), vec![Vec::new(); catalog.kinds.len()]);
        for claim in ports.chain(binders) {
            if !claim.context.iter().any(|&earlier| reaches(&dependents, claim.kind, earlier)) {
                claim.context.iter().for_each(|&earlier| dependents[earlier].push(claim.kind));
                claims.push(claim);
            }
        }
        claims.sort_by_key(|claim| claim.context.len());
        Self(claims)
    }

    /// How many instances of a type would meet all claims on it.
    pub fn demand(&self, kind: usize, sizes: &[i64]) -> i64 {
        self.0.iter().filter(|claim| claim.kind == kind).fold(0, |sum, claim| sum.saturating_add(claim.cost(sizes)))
    }

    /// The claims that `sizes` can meet, each with its number of witnesses. Sums share out what is left over.
    pub fn grant(&self, sizes: &[i64], pinned: &[i64]) -> FxHashMap<Claimant, i64> {
        let mut spare: Vec<i64> = sizes.iter().zip(pinned).map(|(size, pinned)| (size - pinned).max(0)).collect();
        let (mut granted, mut sums) = (Vec::new(), vec![0; sizes.len()]);
        for claim in &self.0 {
            if claim.cost(sizes) <= spare[claim.kind] {
                spare[claim.kind] -= claim.cost(sizes);
                sums[claim.kind] += i64::from(claim.is_sum);
                granted.push(claim);
            }
        }
        let share = |claim: &Claim| if claim.is_sum { spare[claim.kind] / sums[claim.kind] } else { 0 };
        granted.into_iter().map(|claim| (claim.claimant, 1 + share(claim))).collect()
    }
}

fn reaches(edges: &[Vec<usize>], from: usize, to: usize) -> bool {
    let (mut pending, mut is_seen) = (vec![from], vec![false; edges.len()]);
    while let Some(kind) = pending.pop() {
        if !std::mem::replace(&mut is_seen[kind], true) {
            pending.extend(&edges[kind]);
        }
    }
    is_seen[to]
}
