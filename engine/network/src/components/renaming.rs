//! Whether one configuration is another with its instances renamed.
//!
//! With ports this is graph isomorphism. Instances are coloured by all that they can see; where colours leave a tie,
//! one instance is singled out and matched with each candidate in turn. Colours only guide: a match is checked exactly.
//! Each method breaks at a limit.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::ControlFlow;

use tenon_kernel::Limits;

use super::Configuration;

struct Vertex {
    /// Its type, its index if that matters, and its attributes.
    label: Vec<i64>,
    /// The vertices that its ports point at.
    targets: Vec<usize>,
}

pub(super) struct Graph(Vec<Vertex>);

type Colours = Vec<u64>;

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The vertices by colour.
fn sorted(colours: &Colours) -> Vec<(u64, usize)> {
    let mut vertices: Vec<(u64, usize)> = colours.iter().copied().zip(0..).collect();
    vertices.sort_unstable();
    vertices
}

fn singled_out(colours: &Colours, vertex: usize, depth: usize) -> Colours {
    let mut colours = colours.clone();
    colours[vertex] = hash((colours[vertex], depth));
    colours
}

impl Graph {
    /// The instances of the listed types, whose ports must point at listed types.
    pub fn new(configuration: &Configuration, is_listed: &[bool], is_interchangeable: &[bool]) -> Self {
        let Configuration { catalog, rows } = configuration;
        let listed = |kind: usize| if is_listed[kind] { &rows[kind][..] } else { &[] };
        let mut starts = vec![0];
        (0..rows.len()).for_each(|kind| starts.push(starts[kind] + listed(kind).len()));
        let mut vertices = Vec::new();
        for (kind, declared) in catalog.kinds.iter().enumerate() {
            for (row, index) in listed(kind).iter().zip(1..) {
                let label = vec![kind as i64, if is_interchangeable[kind] { 0 } else { index }];
                let mut vertex = Vertex { label, targets: Vec::new() };
                for (column, &value) in declared.columns.iter().zip(row) {
                    match column.target {
                        Some(target) => vertex.targets.push(starts[catalog.position(target)] + value as usize - 1),
                        None => vertex.label.push(value),
                    }
                }
                vertices.push(vertex);
            }
        }
        Self(vertices)
    }

    /// A number that is the same for all renamings.
    pub fn invariant(&self, limits: &Limits) -> ControlFlow<(), u64> {
        ControlFlow::Continue(self.refine(self.colours(), limits)?.into_iter().fold(0, u64::wrapping_add))
    }

    fn colours(&self) -> Colours {
        self.0.iter().map(|vertex| hash(&vertex.label)).collect()
    }

    /// Adds the colours of its neighbours to that of each vertex, until that tells no more vertices apart.
    fn refine(&self, mut colours: Colours, limits: &Limits) -> ControlFlow<(), Colours> {
        let mut classes = 0;
        while !limits.reached() {
            let mut around = vec![0u64; colours.len()];
            for (source, vertex) in self.0.iter().enumerate() {
                for (port, &target) in vertex.targets.iter().enumerate() {
                    around[source] = around[source].wrapping_add(hash((port, true, colours[target])));
                    around[target] = around[target].wrapping_add(hash((port, false, colours[source])));
                }
            }
            colours = colours.into_iter().zip(around).map(hash).collect();
            let count = sorted(&colours).chunk_by(|a, b| a.0 == b.0).count();
            if std::mem::replace(&mut classes, count) >= count {
                return ControlFlow::Continue(colours);
            }
        }
        ControlFlow::Break(())
    }

    pub fn renames(&self, other: &Self, limits: &Limits) -> ControlFlow<(), bool> {
        // For each tie: the colours here with one vertex singled out, those there, and the candidates not yet tried.
        let mut ties: Vec<(Colours, Colours, Vec<usize>)> = Vec::new();
        let (mut here, mut there) = (self.colours(), other.colours());
        loop {
            (here, there) = (self.refine(here, limits)?, other.refine(there, limits)?);
            let (ours, theirs) = (sorted(&here), sorted(&there));
            if ours.iter().map(|vertex| vertex.0).eq(theirs.iter().map(|vertex| vertex.0)) {
                if self.maps_to(other, &ours, &theirs) {
                    return ControlFlow::Continue(true);
                }
                if let Some(&[(colour, vertex), _]) = ours.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                    let candidates = theirs.iter().filter(|it| it.0 == colour).map(|it| it.1).collect();
                    ties.push((singled_out(&here, vertex, ties.len() + 1), there, candidates));
                }
            }
            (here, there) = loop {
                let depth = ties.len();
                let Some((here, there, candidates)) = ties.last_mut() else { return ControlFlow::Continue(false) };
                match candidates.pop() {
                    Some(candidate) => break (here.clone(), singled_out(there, candidate, depth)),
                    None => _ = ties.pop(),
                }
            };
        }
    }

    /// Whether taking each of `ours` to the one of `theirs` in the same place keeps labels and ports.
    fn maps_to(&self, other: &Self, ours: &[(u64, usize)], theirs: &[(u64, usize)]) -> bool {
        let mut images = vec![0; ours.len()];
        ours.iter().zip(theirs).for_each(|(from, to)| images[from.1] = to.1);
        self.0.iter().zip(&images).all(|(vertex, &image)| {
            let targets = vertex.targets.iter().map(|&target| images[target]);
            vertex.label == other.0[image].label && targets.eq(other.0[image].targets.iter().copied())
        })
    }
}
