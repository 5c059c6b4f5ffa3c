//! The arguments of a library constraint, over any kind of variable.

use std::sync::Arc;

use tenon_domains::IntSet;

/// The rows of a table, sorted and each once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows {
    width: usize,
    count: usize,
    cells: Arc<Vec<i64>>,
}

impl Rows {
    /// Takes `cells` in rows of `width`, which must divide their number. With a width of 0 there are no rows.
    pub fn new(width: usize, cells: Vec<i64>) -> Self {
        let step = width.max(1);
        let cells = if cells.chunks(step).is_sorted_by(|a, b| a < b) {
            cells
        } else {
            let mut rows: Vec<&[i64]> = cells.chunks(step).collect();
            rows.sort_unstable();
            rows.dedup();
            rows.concat()
        };
        Self { width, count: cells.len() / step, cells: Arc::new(cells) }
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The rows, ascending.
    pub fn iter(&self) -> std::slice::ChunksExact<'_, i64> {
        self.cells.chunks_exact(self.width.max(1))
    }

    /// Whether `row` is one of the rows.
    pub fn contains(&self, row: &[i64]) -> bool {
        if let (2, &[a, b]) = (self.width, row) {
            let key = |[a, b]: [i64; 2]| (i128::from(a) << 64) + i128::from(b);
            return self.cells.as_chunks::<2>().0.binary_search_by_key(&key([a, b]), |&pair| key(pair)).is_ok();
        }
        let (mut low, mut high) = (0, self.count);
        while low < high {
            let middle = low.midpoint(high);
            match self.cells[middle * self.width..][..self.width].cmp(row) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Greater => high = middle,
                std::cmp::Ordering::Equal => return true,
            }
        }
        false
    }
}

/// One argument. `V` is a view when posting, a value when checking, and an expression in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument<V> {
    /// For [`Kind::Int`](crate::Kind::Int) and [`Kind::Bool`](crate::Kind::Bool).
    One(V),
    /// For [`Kind::Ints`](crate::Kind::Ints) and [`Kind::Bools`](crate::Kind::Bools).
    Many(Vec<V>),
    /// For [`Kind::Constant`](crate::Kind::Constant).
    Constant(i64),
    /// For [`Kind::Constants`](crate::Kind::Constants).
    Constants(Arc<[i64]>),
    /// For [`Kind::Set`](crate::Kind::Set).
    Set(IntSet),
    /// For [`Kind::Rows`](crate::Kind::Rows).
    Rows(Rows),
}

/// Arguments that match a constraint's parameters. Each accessor panics on an argument of another kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arguments<V>(pub Vec<Argument<V>>);

macro_rules! accessor {
    ($(#[$doc:meta] $name:ident: $variant:ident($value:pat) -> $type:ty = $result:expr;)*) => {$(
        #[$doc]
        pub fn $name(&self, index: usize) -> $type {
            let Argument::$variant($value) = &self.0[index] else {
                panic!("argument {index} is read as another kind than its parameter has");
            };
            $result
        }
    )*};
}

impl<V: Copy> Arguments<V> {
    accessor! {
        /// The variable at `index`.
        one: One(x) -> V = *x;
        /// The array of variables at `index`.
        many: Many(xs) -> &[V] = xs;
        /// The constant at `index`.
        constant: Constant(value) -> i64 = *value;
        /// The array of constants at `index`.
        constants: Constants(values) -> &[i64] = values;
        /// The set at `index`.
        set: Set(set) -> &IntSet = set;
        /// The table at `index`.
        rows: Rows(rows) -> &Rows = rows;
    }
}

impl<V> Arguments<V> {
    /// The same arguments with each variable replaced, in order.
    pub fn map<W>(&self, mut replace: impl FnMut(&V) -> W) -> Arguments<W> {
        let arguments = self.0.iter().map(|argument| match argument {
            Argument::One(x) => Argument::One(replace(x)),
            Argument::Many(xs) => Argument::Many(xs.iter().map(&mut replace).collect()),
            Argument::Constant(value) => Argument::Constant(*value),
            Argument::Constants(values) => Argument::Constants(values.clone()),
            Argument::Set(set) => Argument::Set(set.clone()),
            Argument::Rows(rows) => Argument::Rows(rows.clone()),
        });
        Arguments(arguments.collect())
    }
}
