//! Strong connectivity: a node is left out unless it can reach, and be reached from, a node that is to be visited.
//! The reason is lazy: a set of nodes that no arc leaves.

use tenon_kernel::{Atom, Context, Lazy, Outcome, Past, Priority, Propagator, Subscriptions};

use super::Graph;

/// Limits are checked once in so many nodes.
const POLL_INTERVAL: usize = 256;

/// A search that tests arcs only to the nodes that it has not reached, which is quick in a dense graph.
#[derive(Default)]
struct Search {
    reached: Vec<usize>,
    unreached: Vec<usize>,
    /// Where each unreached node is in its list.
    place: Vec<usize>,
    expanded: usize,
}

impl Search {
    fn start(&mut self, graph: &Graph, root: usize) {
        self.reached.clear();
        self.unreached.clear();
        self.unreached.extend(graph.nodes());
        self.place.clone_from(&self.unreached);
        self.expanded = 0;
        self.reach(root);
    }

    fn is_unreached(&self, node: usize) -> bool {
        self.unreached.get(self.place[node]) == Some(&node)
    }

    fn reach(&mut self, node: usize) {
        if self.is_unreached(node) {
            let place = self.place[node];
            self.unreached.swap_remove(place);
            if let Some(&moved) = self.unreached.get(place) {
                self.place[moved] = place;
            }
            self.reached.push(node);
        }
    }

    fn next_node(&mut self) -> Option<usize> {
        self.expanded += 1;
        self.reached.get(self.expanded - 1).copied()
    }

    /// Reaches the `only` neighbour if there is such, and otherwise each node that `is_neighbour`.
    fn expand(&mut self, only: Option<usize>, is_neighbour: impl Fn(usize) -> bool) {
        if let Some(node) = only {
            return self.reach(node);
        }
        for place in (0..self.unreached.len()).rev() {
            if is_neighbour(self.unreached[place]) {
                self.reach(self.unreached[place]);
            }
        }
    }

    fn run_forwards(&mut self, graph: &Graph, past: Past<'_>, root: usize) {
        self.start(graph, root);
        while let Some(from) = self.next_node() {
            let next = graph.0[from];
            self.expand(graph.node(past.value(next)), |to| past.contains(next, to as i64 + 1));
        }
    }
}

pub(super) struct Connectivity {
    graph: Graph,
    search: Search,
}

impl Connectivity {
    pub fn new(graph: Graph) -> Self {
        Self { graph, search: Search::default() }
    }

    fn run(&mut self, context: &mut Context<'_>, root: usize, is_backwards: bool) -> Outcome {
        let (graph, search) = (&self.graph, &mut self.search);
        search.start(graph, root);
        while let Some(node) = search.next_node() {
            if is_backwards {
                search.expand(None, |from| context.contains(graph.0[from], node as i64 + 1));
            } else {
                let next = graph.0[node];
                search.expand(graph.node(context.value(next)), |to| context.contains(next, to as i64 + 1));
            }
            if search.expanded.is_multiple_of(POLL_INTERVAL) {
                context.check_limits()?;
            }
        }
        Ok(())
    }
}

impl Propagator for Connectivity {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.graph.0.iter().for_each(|&next| on.change(next));
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let Some(root) = self.graph.nodes().find(|&node| context.holds(self.graph.is_visited(node))) else {
            return Ok(());
        };
        for is_backwards in [false, true] {
            self.run(context, root, is_backwards)?;
            for &node in &self.search.unreached {
                context.set(!self.graph.is_visited(node), Lazy(2 * node as u32 + u32::from(is_backwards)))?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, _: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let (graph, node, is_backwards) = (&self.graph, hint as usize / 2, hint % 2 == 1);
        let mut search = Search::default();
        let mut visited = graph.nodes().filter(|&root| past.holds(graph.is_visited(root)));
        let root = visited.find(|&root| {
            let (from, to) = if is_backwards { (node, root) } else { (root, node) };
            search.run_forwards(graph, past, from);
            search.is_unreached(to)
        });
        reason.push(graph.is_visited(root.expect("the node was cut off from one that is to be visited")));
        for &from in &search.reached {
            match graph.node(past.value(graph.0[from])) {
                Some(to) => reason.push(graph.arc(from, to)),
                None => reason.extend(search.unreached.iter().map(|&to| !graph.arc(from, to))),
            }
        }
    }
}
