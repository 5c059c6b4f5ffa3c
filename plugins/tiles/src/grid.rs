//! The MODIS sinusoidal grid: 36 columns and 18 rows, each ten degrees of the equator wide.
//!
//! A cell owns its western and its northern edge. The last column also owns the date line at the equator, and the last
//! row the south pole, so every point of the globe lies in exactly one cell.

use tenon_sdk::Interval;

pub const COLUMNS: Interval<i64> = Interval::new(0, 35);
pub const ROWS: Interval<i64> = Interval::new(0, 17);

const LONGITUDES: Interval<f64> = Interval::new(-180.0, 180.0);
const LATITUDES: Interval<f64> = Interval::new(-90.0, 90.0);

/// The only latitudes whose cosine is rational. There alone a point can lie exactly on the edge of a column.
const EXACT_COSINES: [(f64, f64); 3] = [(0.0, 1.0), (60.0, 0.5), (90.0, 0.0)];

/// A place in the grid. Columns count from the west, and rows from the north.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub h: i64,
    pub v: i64,
}

/// All points with such a longitude and latitude, in degrees. It may be empty, and may reach beyond the globe.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub lon: Interval<f64>,
    pub lat: Interval<f64>,
}

impl Cell {
    /// The cell of a point, if that is on the globe.
    pub fn at(lon: f64, lat: f64) -> Option<Self> {
        (LONGITUDES.contains(lon) && LATITUDES.contains(lat))
            .then(|| Self { h: column(lon * cosine(lat)), v: row(lat) })
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (ROWS.min..=ROWS.max).flat_map(|v| (COLUMNS.min..=COLUMNS.max).map(move |h| Self { h, v }))
    }
}

impl Region {
    /// The cells that hold a point of the region.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        let rows = (ROWS.min..=ROWS.max).filter_map(move |v| Some((v, self.columns_in(v)?)));
        rows.flat_map(|(v, columns)| (columns.min..=columns.max).map(move |h| Cell { h, v }))
    }

    /// Whether some point of the region may lie in `cell`.
    pub fn meets(self, cell: Cell) -> bool {
        self.columns_in(cell.v).is_some_and(|columns| columns.contains(cell.h))
    }

    /// Whether every point of the region surely lies in `cell`.
    pub fn is_within(self, cell: Cell) -> bool {
        let is_on_globe = overlap(self.lon, LONGITUDES) == self.lon && overlap(self.lat, LATITUDES) == self.lat;
        is_on_globe && self.cells().eq([cell])
    }

    /// The least and the greatest longitude of the points that lie in `cell`, if any does.
    pub fn longitudes_in(self, cell: Cell) -> Option<Interval<f64>> {
        shave(overlap(self.lon, LONGITUDES), |lon| Self { lon, ..self }.meets(cell))
    }

    /// The least and the greatest latitude of the points that lie in `cell`, if any does.
    pub fn latitudes_in(self, cell: Cell) -> Option<Interval<f64>> {
        shave(overlap(self.lat, latitudes_of(cell.v)), |lat| Self { lat, ..self }.meets(cell))
    }

    /// The columns that the region reaches in one row. They differ from row to row, since meridians converge.
    fn columns_in(self, v: i64) -> Option<Interval<i64>> {
        let (lon, lat) = (overlap(self.lon, LONGITUDES), overlap(self.lat, latitudes_of(v)));
        if lon.is_empty() || lat.is_empty() {
            return None;
        }
        let scale = cosines(lat);
        let west = f64::min(lon.min * scale.min, lon.min * scale.max);
        let east = f64::max(lon.max * scale.min, lon.max * scale.max);
        Some(Interval::new(column(west), column(east)))
    }
}

fn column(easting: f64) -> i64 {
    (18 + easting.div_euclid(10.0) as i64).min(COLUMNS.max)
}

fn row(lat: f64) -> i64 {
    (9 + (-lat).div_euclid(10.0) as i64).min(ROWS.max)
}

fn latitudes_of(v: i64) -> Interval<f64> {
    let north = (90 - 10 * v) as f64;
    Interval::new(if v == ROWS.max { LATITUDES.min } else { (north - 10.0).next_up() }, north)
}

fn exact_cosine(lat: f64) -> Option<f64> {
    EXACT_COSINES.iter().find(|(at, _)| *at == lat.abs()).map(|&(_, cosine)| cosine)
}

/// `libm` gives the same result on every system, so a point's tile does not depend on the machine.
fn cosine(lat: f64) -> f64 {
    exact_cosine(lat).unwrap_or_else(|| libm::cos(lat.to_radians()))
}

/// Bounds on [`cosine`] over latitudes of one hemisphere. They are rounded outward, in case it is not quite monotonic.
fn cosines(lat: Interval<f64>) -> Interval<f64> {
    let (polar, equatorial) = if lat.max > 0.0 { (lat.max, lat.min) } else { (lat.min, lat.max) };
    if polar == equatorial {
        return Interval::new(cosine(polar), cosine(polar));
    }
    Interval::new(
        exact_cosine(polar).unwrap_or_else(|| cosine(polar).next_down()),
        exact_cosine(equatorial).unwrap_or_else(|| cosine(equatorial).next_up().min(1.0)),
    )
}

/// Cuts from both ends of `range` all that `is_possible` rules out.
fn shave(range: Interval<f64>, is_possible: impl Fn(Interval<f64>) -> bool) -> Option<Interval<f64>> {
    is_possible(range).then(|| {
        let min = first_where(range.min, range.max, |until| is_possible(Interval::new(range.min, until)));
        let max = first_where(range.max, min, |from| is_possible(Interval::new(from, range.max)));
        Interval::new(min, max)
    })
}

/// Bisects for the first number, on the way from `start` to `end`, at which `holds`. It is taken to hold at `end`.
fn first_where(mut start: f64, mut end: f64, holds: impl Fn(f64) -> bool) -> f64 {
    if holds(start) {
        return start;
    }
    loop {
        match start.midpoint(end) {
            middle if middle == start || middle == end => return end,
            middle if holds(middle) => end = middle,
            middle => start = middle,
        }
    }
}

fn overlap(left: Interval<f64>, right: Interval<f64>) -> Interval<f64> {
    Interval::new(left.min.max(right.min), left.max.min(right.max))
}
