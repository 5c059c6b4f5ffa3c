//! The least weight that a level must give up, by cores.
//!
//! It is OLL (Morgado, Dodaro and Marques-Silva, "Core-guided MaxSAT with soft cardinality constraints"), with the
//! heavy terms first, and with cores relaxed only once no disjoint one is left (Berg and Järvisalo, "Weight-aware core
//! extraction").

use std::collections::BTreeMap;

use tenon_constraints::linear::{self, Relation, Sum};
use tenon_kernel::{Atom, Lit, View};

use super::{Ranker, Reply, Stop, Wish};

/// A core up to this size is shrunk, with about this much work for each member.
const MAX_SHRUNK: usize = 200;
const WORK_TO_SHRINK: u64 = 20_000;

/// It costs its weight that a count of violations, by its position, is above a bound.
type Costs = BTreeMap<(usize, i64), u64>;

impl Ranker<'_> {
    /// Requires that `level` gives up as little weight as it can.
    pub(super) fn minimise_weight(&mut self, level: &[Wish]) -> Result<(), Stop> {
        let mut counts: Vec<View> = level.iter().map(|wish| (!wish.kept).into()).collect();
        let mut costs: Costs = level.iter().enumerate().map(|(count, wish)| ((count, 0), wish.weight)).collect();
        let mut threshold = costs.values().copied().max().unwrap_or(1);
        let mut cores: Vec<(Vec<(usize, i64)>, u64)> = Vec::new();
        loop {
            let heavy: Vec<_> = costs.iter().filter(|&(_, &weight)| weight >= threshold).map(|cost| *cost.0).collect();
            if let Some(core) = self.core_of(&counts, heavy)? {
                let least = core.iter().map(|term| costs[term]).min().ok_or(Stop::Unsatisfiable)?;
                for term in &core {
                    let rest = costs[term] - least;
                    _ = if rest > 0 { costs.insert(*term, rest) } else { costs.remove(term) };
                }
                cores.push((core, least));
            } else if !cores.is_empty() {
                cores.drain(..).for_each(|(core, weight)| self.relax(&mut counts, &mut costs, &core, weight));
            } else if let Some(next) = costs.values().copied().filter(|&weight| weight < threshold).max() {
                threshold = next.min(threshold.div_ceil(2));
            } else {
                costs.keys().for_each(|&(count, bound)| self.solver.add_clause([counts[count].le(bound)]));
                return Ok(());
            }
        }
    }

    /// A small set of `terms` that cannot all be within their bounds, if there is one.
    fn core_of(&mut self, counts: &[View], terms: Vec<(usize, i64)>) -> Result<Option<Vec<(usize, i64)>>, Stop> {
        let atoms = |terms: &[(usize, i64)]| terms.iter().map(|&(count, bound)| counts[count].le(bound)).collect();
        let Reply::Core(positions) = self.settle(atoms(&terms))? else { return Ok(None) };
        let mut core: Vec<_> = positions.into_iter().map(|position| terms[position]).collect();
        let mut needed = 0;
        while needed < core.len() && (2..=MAX_SHRUNK).contains(&core.len()) && !self.probe.limits.reached() {
            let mut others = core.clone();
            others.remove(needed);
            match self.ask(atoms(&others), Some(WORK_TO_SHRINK)) {
                Ok(Reply::Core(positions)) => {
                    needed = positions.partition_point(|&position| position < needed);
                    core = positions.into_iter().map(|position| others[position]).collect();
                }
                Ok(Reply::Found(_)) | Err(Stop::Undecided(_)) => needed += 1,
                Err(stop) => return Err(stop),
            }
        }
        Ok(Some(core))
    }

    /// One member of `core` is above its bound. Each further one, and each further step, costs `weight` again.
    fn relax(&mut self, counts: &mut Vec<View>, costs: &mut Costs, core: &[(usize, i64)], weight: u64) {
        let exceeded: Vec<Atom> = core.iter().map(|&(count, bound)| counts[count].ge(bound + 1)).collect();
        self.solver.add_clause(exceeded.iter().copied());
        for &(count, bound) in core.iter().filter(|&&(count, bound)| self.solver.bounds(counts[count]).1 > bound + 1) {
            *costs.entry((count, bound + 1)).or_default() += weight;
        }
        if core.len() > 1 {
            let count = self.solver.new_int(&(1..=core.len() as i64).into());
            let mut sum = Sum::default().plus(-1, count);
            for atom in exceeded {
                sum = sum.plus(1, self.solver.literal(atom).into());
            }
            linear::post(self.solver, Lit::TRUE, sum, Relation::Le);
            costs.insert((counts.len(), 1), weight);
            counts.push(count);
        }
    }
}
