//! The graph of variables and their values: a maximum matching, and the components that it induces.

/// No variable, no value or no component.
pub(super) const NONE: u32 = u32::MAX;

/// Variables and values are numbered from 0. The matching is kept from one set of edges to the next.
pub(super) struct Graph {
    /// The values of variable `x` are `edges[starts[x]..starts[x + 1]]`.
    edges: Vec<u32>,
    starts: Vec<usize>,
    /// By variable.
    mates: Vec<u32>,
    /// By value.
    owners: Vec<u32>,
    nodes: Vec<Node>,
    /// The queue of the search for a path, or the stack of the search for components.
    pending: Vec<u32>,
    /// The variables that the search for components is inside, each with its next edge.
    path: Vec<(u32, usize)>,
}

/// What the searches know of a variable.
#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    order: u32,
    low: u32,
    component: u32,
    /// Whether it can give up its value, because some path leads on to a free one.
    escapes: bool,
}

const UNSEEN: Node = Node { parent: NONE, order: NONE, low: NONE, component: NONE, escapes: false };

impl Graph {
    pub fn new(variables: usize, values: usize) -> Self {
        Self {
            edges: Vec::new(),
            starts: vec![0; variables + 1],
            mates: vec![NONE; variables],
            owners: vec![NONE; values],
            nodes: vec![UNSEEN; variables],
            pending: Vec::new(),
            path: Vec::new(),
        }
    }

    /// Replaces the values of `x`, which come ascending. Call it for each variable in order.
    pub fn set_edges(&mut self, x: usize, values: impl Iterator<Item = u32>) {
        self.edges.truncate(self.starts[x]);
        self.edges.extend(values);
        self.starts[x + 1] = self.edges.len();
        if self.mates[x] != NONE && self.edges(x).binary_search(&self.mates[x]).is_err() {
            self.owners[std::mem::replace(&mut self.mates[x], NONE) as usize] = NONE;
        }
    }

    pub fn edges(&self, x: usize) -> &[u32] {
        &self.edges[self.starts[x]..self.starts[x + 1]]
    }

    /// The value that each variable is matched with.
    pub fn mates(&self) -> &[u32] {
        &self.mates
    }

    /// Matches `root` along a shortest augmenting path, or returns variables that have too few values between them.
    pub fn augment(&mut self, root: usize) -> Result<(), &[u32]> {
        self.nodes.fill(UNSEEN);
        self.pending.clear();
        self.pending.push(root as u32);
        let mut next = 0;
        while let Some(&x) = self.pending.get(next) {
            for edge in self.starts[x as usize]..self.starts[x as usize + 1] {
                let value = self.edges[edge];
                let owner = self.owners[value as usize];
                if owner == NONE {
                    self.flip(x, value);
                    return Ok(());
                } else if self.nodes[owner as usize].parent == NONE {
                    self.nodes[owner as usize].parent = x;
                    self.pending.push(owner);
                }
            }
            next += 1;
        }
        Err(&self.pending)
    }

    fn flip(&mut self, mut x: u32, mut value: u32) {
        while x != NONE {
            self.owners[value as usize] = x;
            value = std::mem::replace(&mut self.mates[x as usize], value);
            x = self.nodes[x as usize].parent;
        }
    }

    /// Tarjan's algorithm, where a variable leads to the owners of its values. All variables must be matched.
    pub fn find_components(&mut self) {
        self.nodes.fill(UNSEEN);
        self.pending.clear();
        let mut count = 0;
        for root in 0..self.nodes.len() {
            if self.nodes[root].order == NONE {
                self.enter(root as u32, &mut count);
            }
            while let Some((x, edge)) = self.path.pop() {
                if let Some((child, edge)) = self.scan(x as usize, edge) {
                    self.path.push((x, edge));
                    self.enter(child, &mut count);
                } else if self.nodes[x as usize].low == self.nodes[x as usize].order {
                    self.close_component(x);
                }
            }
        }
    }

    fn enter(&mut self, x: u32, count: &mut u32) {
        self.nodes[x as usize] = Node { order: *count, low: *count, ..UNSEEN };
        *count += 1;
        self.pending.push(x);
        self.path.push((x, self.starts[x as usize]));
    }

    /// Takes in what the edges of `x` lead to, from `first` up to one that leads to an unseen variable.
    fn scan(&mut self, x: usize, first: usize) -> Option<(u32, usize)> {
        for edge in first..self.starts[x + 1] {
            let owner = self.owners[self.edges[edge] as usize];
            match self.nodes.get(owner as usize).copied() {
                None => self.nodes[x].escapes = true,
                Some(other) if other.order == NONE => return Some((owner, edge)),
                Some(other) => {
                    let node = &mut self.nodes[x];
                    node.escapes |= other.escapes;
                    if other.component == NONE {
                        node.low = node.low.min(other.low);
                    }
                }
            }
        }
        None
    }

    fn close_component(&mut self, root: u32) {
        let escapes = self.nodes[root as usize].escapes;
        while let Some(x) = self.pending.pop() {
            let node = &mut self.nodes[x as usize];
            (node.component, node.escapes) = (root, escapes);
            if x == root {
                break;
            }
        }
    }

    /// The component of `x`.
    pub fn component(&self, x: usize) -> u32 {
        self.nodes[x].component
    }

    /// The component that takes `value` in every matching, if there is one.
    pub fn claimant(&self, value: u32) -> Option<u32> {
        self.nodes.get(self.owners[value as usize] as usize).filter(|node| !node.escapes).map(|node| node.component)
    }
}
