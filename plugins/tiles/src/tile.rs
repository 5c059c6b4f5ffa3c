//! Which tiles there are, and what they are called.

use std::fmt;

use tenon_sdk::{Answer, Interval, Known, Set};

use crate::grid::{COLUMNS, Cell, ROWS};
use crate::tiles::Tile;

/// The pattern of a product's name.
pub const PRODUCT: &str = "[A-Za-z0-9_]+";

pub const YEARS: Interval<i64> = Interval::new(1, 9999);

/// The most tiles that [`select`] lists.
pub const MAX_TILES: usize = 10_000;

impl Tile {
    /// The tile with these attributes, if there is one.
    pub(crate) fn new(product: &str, year: i64, day: i64, Cell { h, v }: Cell) -> Option<Self> {
        let is_day = YEARS.contains(year) && (1..=days_in(year)).contains(&day);
        let is_valid = is_product(product) && is_day && COLUMNS.contains(h) && ROWS.contains(v);
        is_valid.then(|| Self { product: product.into(), year, day, h, v })
    }

    /// The tile whose id is exactly this text.
    pub(crate) fn with_id(id: &str) -> Option<Self> {
        let (product, rest) = id.split_once(".A")?;
        let (date, cell) = rest.split_once(".h")?;
        let ((year, day), (h, v)) = (date.split_at_checked(4)?, cell.split_once('v')?);
        let cell = Cell { h: h.parse().ok()?, v: v.parse().ok()? };
        Self::new(product, year.parse().ok()?, day.parse().ok()?, cell).filter(|tile| tile.to_string() == id)
    }

    pub(crate) fn cell(&self) -> Cell {
        Cell { h: self.h, v: self.v }
    }
}

/// Writes the id.
impl fmt::Display for Tile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { product, year, day, h, v } = self;
        write!(f, "{product}.A{year:04}{day:03}.h{h:02}v{v:02}")
    }
}

/// The tiles of `cells` that have such attributes, unless there are too many.
pub fn select(
    product: &Known<String>,
    year: &Known<i64>,
    day: &Known<i64>,
    cells: impl Iterator<Item = Cell>,
) -> Answer<Set<Tile>> {
    let (cells, days): (Vec<Cell>, Vec<i64>) = (cells.collect(), allowed(day, Interval::new(1, 366)).collect());
    let days_of = |year| days.iter().filter(move |&&day| day <= days_in(year)).map(move |&day| (year, day));
    let dates = || allowed(year, YEARS).flat_map(days_of);
    if cells.is_empty() || dates().next().is_none() {
        return Answer::NoValue;
    }
    let Some(products) = &product.values else { return Answer::CannotTell };
    let products: Vec<&String> = products.iter().filter(|product| is_product(product)).collect();
    let Some(max_dates) = MAX_TILES.checked_div(products.len() * cells.len()) else { return Answer::NoValue };
    if dates().nth(max_dates).is_some() {
        return Answer::CannotTell;
    }
    let mut tiles = Vec::new();
    for product in products {
        for (year, day) in dates() {
            tiles.extend(cells.iter().filter_map(|&cell| Tile::new(product, year, day, cell)));
        }
    }
    Answer::Value(tiles.into())
}

pub fn days_in(year: i64) -> i64 {
    if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) { 366 } else { 365 }
}

fn is_product(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn allowed(known: &Known<i64>, range: Interval<i64>) -> impl Iterator<Item = i64> {
    let (min, max) = (known.min.unwrap_or(range.min), known.max.unwrap_or(range.max));
    (min.max(range.min)..=max.min(range.max)).filter(|value| known.allows(value))
}
