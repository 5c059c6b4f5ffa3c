//! The unrolled automaton as a reduced decision diagram, and clauses for it on which unit propagation is domain
//! consistent. See Abío, Gange, Mayer-Eichberger and Stuckey, "On CNF Encodings of Decision Diagrams" (2016).

use std::collections::HashMap;

use tenon_kernel::{Atom, Lit, Solver, View};

use super::Automaton;
use crate::clause::{post_all, post_any};

/// No diagram is made if unrolling meets more transitions than this.
const MAX_TRANSITIONS: usize = 1 << 20;

/// The ways out of a node, ascending: a node of the next layer, and the index of a symbol that leads there.
type Node = Vec<(usize, usize)>;

struct Layer {
    /// The symbols that the layer's variable can take.
    symbols: Vec<i64>,
    nodes: Vec<Node>,
}

/// Each node lies on a path from the one root to the one end, and no two of a layer accept the same suffixes.
pub(super) struct Diagram {
    layers: Vec<Layer>,
    accepts_any: bool,
}

impl Diagram {
    /// The diagram, unless it is too large.
    pub fn unroll(solver: &Solver, xs: &[View], automaton: &Automaton) -> Option<Self> {
        let mut reached = Vec::new();
        let (mut states, mut transitions) = (vec![automaton.start], 0);
        for &x in xs {
            let symbols: Vec<i64> = solver.values(x).intersection(&automaton.alphabet()).iter().collect();
            transitions += states.len() * symbols.len();
            if transitions > MAX_TRANSITIONS {
                return None;
            }
            let targets = states.iter().flat_map(|&state| symbols.iter().map(move |&s| automaton.next(state, s)));
            let mut targets: Vec<usize> = targets.collect();
            targets.sort_unstable();
            targets.dedup();
            targets.shrink_to_fit();
            reached.push((std::mem::replace(&mut states, targets), symbols));
        }

        let accepting = states.into_iter().filter(|&state| automaton.is_accepting[state]);
        let mut node_of: HashMap<usize, usize> = accepting.map(|state| (state, 0)).collect();
        let mut layers = Vec::new();
        for (states, symbols) in reached.into_iter().rev() {
            let below = std::mem::take(&mut node_of);
            let (mut nodes, mut known) = (Vec::new(), HashMap::new());
            for state in states {
                let targets = symbols.iter().map(|&symbol| below.get(&automaton.next(state, symbol)));
                let mut node: Node = targets.enumerate().filter_map(|(index, to)| Some((*to?, index))).collect();
                node.sort_unstable();
                if !node.is_empty() {
                    let index = known.entry(node).or_insert_with_key(|node| {
                        nodes.push(node.clone());
                        nodes.len() - 1
                    });
                    node_of.insert(state, *index);
                }
            }
            layers.push(Layer { symbols, nodes });
        }
        layers.reverse();
        Some(Self { layers, accepts_any: !node_of.is_empty() })
    }

    /// The literal of a node or an edge is true exactly when `condition` is and the path of `xs` goes through it.
    pub fn post(&self, solver: &mut Solver, condition: Lit, xs: &[View]) {
        if !self.accepts_any {
            return solver.add_clause([!condition]);
        }
        let mut sources = vec![condition];
        for (index, (layer, &x)) in self.layers.iter().zip(xs).enumerate() {
            let targets = match self.layers.get(index + 1).map_or(1, |next| next.nodes.len()) {
                1 => vec![condition],
                count => (0..count).map(|_| solver.new_bool()).collect(),
            };
            layer.post(solver, condition, x, &sources, &targets);
            sources = targets;
        }
    }
}

/// All symbols between the same two nodes share an edge.
fn edges(node: &Node) -> impl Iterator<Item = &[(usize, usize)]> {
    node.chunk_by(|a, b| a.0 == b.0)
}

impl Layer {
    fn post(&self, solver: &mut Solver, condition: Lit, x: View, sources: &[Lit], targets: &[Lit]) {
        solver.encode_values(x);
        let mut in_degrees = vec![0; targets.len()];
        self.nodes.iter().flat_map(edges).for_each(|edge| in_degrees[edge[0].0] += 1);
        let mut entering = vec![Vec::new(); targets.len()];
        let mut supports = vec![Vec::new(); self.symbols.len()];
        for (node, &source) in self.nodes.iter().zip(sources) {
            let mut leaving = Vec::new();
            for edge in edges(node) {
                let target = edge[0].0;
                let taken = match in_degrees[target] {
                    _ if edge.len() == node.len() => source,
                    1 => targets[target],
                    _ => solver.new_bool(),
                };
                post_all(solver, taken, [source, targets[target]]);
                if edge.len() < self.symbols.len() {
                    post_any(solver, taken, edge.iter().map(|way| x.eq(self.symbols[way.1])));
                }
                edge.iter().for_each(|way| supports[way.1].push(taken));
                entering[target].push(taken);
                leaving.push(taken);
            }
            post_any(solver, source, leaving);
        }
        targets.iter().zip(entering).for_each(|(&target, edges)| post_any(solver, target, edges));
        for (&symbol, edges) in self.symbols.iter().zip(supports) {
            post_any(solver, condition, edges.into_iter().map(Atom::from).chain([x.ne(symbol)]));
        }
    }
}
