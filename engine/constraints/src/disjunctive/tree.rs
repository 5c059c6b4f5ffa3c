//! The Θ-Λ tree of Vilím, "Global Constraints in Scheduling" (2007). Its leaves are tasks by earliest start, and each
//! is in the set Θ, or a candidate to join it, or absent.

/// Earlier than any time, even with all durations added.
const NEVER: i64 = i64::MIN / 2;

#[derive(Clone, Copy)]
struct Node {
    work: i64,
    end: i64,
    /// The same two with the worst candidate added.
    work_with_one: i64,
    end_with_one: i64,
}

const ABSENT: Node = Node { work: 0, end: NEVER, work_with_one: 0, end_with_one: NEVER };

#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    first_leaf: usize,
}

impl Tree {
    /// Puts all tasks in Θ. Each is an earliest start and a positive duration.
    pub fn fill(&mut self, tasks: impl ExactSizeIterator<Item = (i64, i64)>) {
        self.first_leaf = tasks.len().next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(2 * self.first_leaf, ABSENT);
        for (leaf, (start, work)) in self.nodes[self.first_leaf..].iter_mut().zip(tasks) {
            *leaf = Node { work, end: start + work, work_with_one: work, end_with_one: start + work };
        }
        (1..self.first_leaf).rev().for_each(|index| self.combine(index));
    }

    /// The earliest time at which all of Θ can be done.
    pub fn end(&self) -> i64 {
        self.nodes[1].end
    }

    /// Moves a task from Θ to the candidates.
    pub fn make_candidate(&mut self, leaf: usize) {
        self.replace(leaf, Node { work: 0, end: NEVER, ..self.nodes[self.first_leaf + leaf] });
    }

    pub fn remove(&mut self, leaf: usize) {
        self.replace(leaf, ABSENT);
    }

    /// A candidate with which Θ cannot be done by `deadline`, given that Θ alone can.
    pub fn late_candidate(&self, deadline: i64) -> Option<usize> {
        if self.nodes[1].end_with_one <= deadline {
            return None;
        }
        let (mut index, mut follows_end) = (1, true);
        while index < self.first_leaf {
            let [node, left, right] = [index, 2 * index, 2 * index + 1].map(|index| self.nodes[index]);
            let goes_right = if !follows_end {
                node.work_with_one == left.work + right.work_with_one
            } else if node.end_with_one == right.end_with_one {
                true
            } else {
                follows_end = node.end_with_one != left.end + right.work_with_one;
                !follows_end
            };
            index = 2 * index + usize::from(goes_right);
        }
        Some(index - self.first_leaf)
    }

    fn replace(&mut self, leaf: usize, node: Node) {
        let mut index = self.first_leaf + leaf;
        self.nodes[index] = node;
        while index > 1 {
            index /= 2;
            self.combine(index);
        }
    }

    #[inline]
    fn combine(&mut self, index: usize) {
        let (left, right) = (self.nodes[2 * index], self.nodes[2 * index + 1]);
        self.nodes[index] = Node {
            work: left.work + right.work,
            end: right.end.max(left.end + right.work),
            work_with_one: (left.work_with_one + right.work).max(left.work + right.work_with_one),
            end_with_one: right.end_with_one.max(left.end + right.work_with_one).max(left.end_with_one + right.work),
        };
    }
}
