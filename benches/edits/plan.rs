//! A plan of time points: chains of 20 precedences, each chain linked to the next.

use fastrand::Rng;

pub const HORIZON: i64 = 1000;
const POINTS_PER_CHAIN: usize = 21;
/// Point 5 of each chain precedes point 10 of the next.
const LINK: (usize, usize) = (5, POINTS_PER_CHAIN + 10);

/// `from + delay <= to`.
#[derive(Clone, Copy)]
pub struct Precedence {
    pub from: usize,
    pub delay: i64,
    pub to: usize,
}

pub struct Plan {
    pub points: usize,
    pub precedences: Vec<Precedence>,
    rng: Rng,
}

impl Plan {
    pub fn new(points: usize) -> Self {
        let mut rng = Rng::with_seed(1);
        let chains = (1..points).filter(|to| to % POINTS_PER_CHAIN != 0).map(|to| (to - 1, to));
        let links = (0..points).step_by(POINTS_PER_CHAIN).map(|first| (first + LINK.0, first + LINK.1));
        let pairs = chains.chain(links.filter(|link| link.1 < points));
        let precedences = pairs.map(|(from, to)| Precedence { from, delay: delay(&mut rng, to - from), to }).collect();
        Self { points, precedences, rng }
    }

    /// The index of a precedence to retract, and one with another delay to post in its place.
    pub fn next_edit(&mut self) -> (usize, Precedence) {
        let index = self.rng.usize(..self.precedences.len());
        let old = self.precedences[index];
        (index, Precedence { delay: delay(&mut self.rng, old.to - old.from), ..old })
    }
}

/// About half the links are tight enough to move the next chain.
fn delay(rng: &mut Rng, distance: usize) -> i64 {
    if distance == 1 { rng.i64(1..=9) } else { rng.i64(1..=49) }
}
