//! The finitely many values that equations leave a variable, and what they mean for a box.

use tenon_domains::real::{Number, Rational};
use tenon_kernel::{Atom, Domains, View};

use super::grid;
use super::system::System;

/// The most combinations of values that are tried in one box. There are several only where roots share a cell.
const MAX_CASES: usize = 16;

/// Exact values for some variables.
pub(super) type Pins = Vec<(View, Rational)>;

struct Root {
    value: Number,
    /// The first and the last cell that it may be in.
    cells: (i64, i64),
}

impl Root {
    fn rational(&self) -> Option<&Rational> {
        if let Number::Exact(value) = &self.value { Some(value) } else { None }
    }
}

pub(super) struct Roots {
    pub variable: View,
    /// Ascending.
    all: Vec<Root>,
    /// The places in the system of the equations that allow no other value.
    equations: Vec<usize>,
}

impl Roots {
    pub fn new(variable: View, values: Vec<Number>, equations: Vec<usize>) -> Self {
        let root = |value: Number| Root { cells: grid::cells(value.enclosure()).expect("a number has a cell"), value };
        Self { variable, all: values.into_iter().map(root).collect(), equations }
    }

    fn in_box(&self, domains: &Domains) -> impl Iterator<Item = &Root> {
        let (min, max) = (domains.min(self.variable), domains.max(self.variable));
        self.all.iter().filter(move |root| min <= root.cells.1 && root.cells.0 <= max)
    }

    /// Why the box has no solution, if the variable lies between two roots.
    pub fn refutation(&self, system: &System, domains: &Domains) -> Option<Vec<Atom>> {
        self.in_box(domains).next().is_none().then(|| {
            let (x, cells) = (self.variable, || self.all.iter().map(|root| root.cells));
            let below = cells().map(|cells| cells.1).filter(|&last| last < domains.min(x)).max();
            let above = cells().map(|cells| cells.0).filter(|&first| first > domains.max(x)).min();
            let mut reason = system.premises_of(&self.equations, domains);
            reason.extend(below.map(|last| x.ge(last + 1)).into_iter().chain(above.map(|first| x.le(first - 1))));
            reason
        })
    }

    /// A decision that closes in on the first rational root in the box, unless the box is already that narrow.
    pub fn decision(&self, domains: &Domains) -> Option<Atom> {
        let (first, last) = self.in_box(domains).find(|root| root.rational().is_some())?.cells;
        [self.variable.ge(first), self.variable.le(last)].into_iter().find(|&bound| !domains.holds(bound))
    }

    /// A rational root that `enclosed` may stand for.
    pub fn rational_in(&self, enclosed: &Number) -> Option<&Rational> {
        let Number::Within(range) = enclosed else { return None };
        self.all.iter().filter(|root| root.value.enclosure().intersects(*range)).find_map(Root::rational)
    }
}

/// Cases that cover the solutions in the box. They pin the variables that have only rational roots there.
pub(super) fn cases(roots: &[Roots], domains: &Domains) -> Vec<Pins> {
    let mut cases = vec![Pins::new()];
    for roots in roots {
        let values: Option<Vec<_>> = roots.in_box(domains).map(Root::rational).collect();
        if let Some(values) = values.filter(|values| values.len() * cases.len() <= MAX_CASES) {
            let extended = |pins: &Pins, value: &Rational| [&pins[..], &[(roots.variable, value.clone())]].concat();
            cases = cases.iter().flat_map(|pins| values.iter().map(|value| extended(pins, value))).collect();
        }
    }
    cases
}
