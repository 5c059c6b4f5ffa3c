//! The tiles of the MODIS sinusoidal grid as objects: a plugin for Tenon.
//!
//! It shows how a plugin offers a world that is too large to list. A variable of type `Tile` starts open, and any of
//! three methods closes it: from ids, from the other attributes, or from a region that it covers.

#![forbid(unsafe_code)]

mod grid;
#[cfg(test)]
mod tests;
mod tile;

/// The tiles of the MODIS sinusoidal grid. They are computed: no archive is asked whether it has them.
#[tenon_sdk::plugin]
pub mod tiles {
    use tenon_sdk::{Answer, Interval, Known, Language, Set};

    use crate::grid::{COLUMNS, Cell, ROWS, Region};
    use crate::tile::{PRODUCT, YEARS, days_in, select};

    /// One product's image of one cell of the grid on one day.
    #[object]
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub struct Tile {
        /// The short name of the product, such as `MOD09GA`.
        #[attribute]
        pub(crate) product: String,
        /// From 1 to 9999.
        #[attribute]
        pub(crate) year: i64,
        /// The day of the year, from 1.
        #[attribute]
        pub(crate) day: i64,
        /// The column, from 0 in the west to 35.
        #[attribute]
        pub(crate) h: i64,
        /// The row, from 0 in the north to 17.
        #[attribute]
        pub(crate) v: i64,
    }

    /// Such as `MOD09GA.A2003123.h08v05`.
    #[key]
    fn id(this: &Tile) -> String {
        this.to_string()
    }

    #[attachment(of = "id", gives = "this")]
    fn with_ids(value: Set<String>) -> Set<Tile> {
        value.iter().filter_map(|id| Tile::with_id(id)).collect()
    }

    /// With this, a pattern such as `MOD09GA\.A2003123\..*` leaves few enough ids to be listed.
    #[attachment(of = "id")]
    fn ids() -> Language {
        Language::new(format!(r"{PRODUCT}\.A[0-9]{{7}}\.h([0-2][0-9]|3[0-5])v(0[0-9]|1[0-7])"))
    }

    // What holds for every tile, even while its variable is open.

    #[constraint(gives = "product")]
    fn products() -> Language {
        Language::new(PRODUCT)
    }

    #[constraint(gives = "year")]
    fn years() -> Interval<i64> {
        YEARS
    }

    #[constraint(gives = "day")]
    fn days(year: Interval<i64>) -> Interval<i64> {
        // Any eight years in a row have a leap year.
        Interval::new(1, (year.min..=year.max).take(8).map(days_in).max().unwrap_or(0))
    }

    #[constraint(gives = "h")]
    fn columns() -> Interval<i64> {
        COLUMNS
    }

    #[constraint(gives = "v")]
    fn rows() -> Interval<i64> {
        ROWS
    }

    // Finding tiles from their attributes.

    /// A method never waits for a `Known` argument, so this one runs at once, and may not be able to tell.
    #[finder]
    pub(crate) fn find(
        product: Known<String>,
        year: Known<i64>,
        day: Known<i64>,
        h: Known<i64>,
        v: Known<i64>,
    ) -> Answer<Set<Tile>> {
        select(&product, &year, &day, Cell::all().filter(|cell| h.allows(&cell.h) && v.allows(&cell.v)))
    }

    /// This one waits for single values, so where there are too many tiles for `find`, search goes day by day.
    #[finder]
    fn find_on_day(product: &str, year: i64, day: i64, h: Known<i64>, v: Known<i64>) -> Set<Tile> {
        let cells = Cell::all().filter(|cell| h.allows(&cell.h) && v.allows(&cell.v));
        cells.filter_map(|cell| Tile::new(product, year, day, cell)).collect()
    }

    // One relation: the first method defines it, and the others let it narrow each of its variables.

    /// Whether the tile holds the point with this longitude and latitude, in degrees.
    #[attachment]
    fn covers(this: &Tile, lon: f64, lat: f64) -> bool {
        Cell::at(lon, lat) == Some(this.cell())
    }

    #[attachment(of = "covers")]
    fn covers_region(this: &Tile, lon: Interval<f64>, lat: Interval<f64>) -> Interval<bool> {
        let region = Region { lon, lat };
        Interval::new(region.is_within(this.cell()), region.meets(this.cell()))
    }

    #[attachment(of = "covers", gives = "this")]
    fn covering(
        lon: Interval<f64>,
        lat: Interval<f64>,
        #[at(this.product)] product: Known<String>,
        #[at(this.year)] year: Known<i64>,
        #[at(this.day)] day: Known<i64>,
        value: bool,
    ) -> Answer<Set<Tile>> {
        if value { select(&product, &year, &day, Region { lon, lat }.cells()) } else { Answer::CannotTell }
    }

    #[attachment(of = "covers", gives = "this.h")]
    fn covering_columns(lon: Interval<f64>, lat: Interval<f64>, value: bool) -> Answer<Set<i64>> {
        if value { Answer::Value(Region { lon, lat }.cells().map(|cell| cell.h).collect()) } else { Answer::CannotTell }
    }

    #[attachment(of = "covers", gives = "this.v")]
    fn covering_rows(lon: Interval<f64>, lat: Interval<f64>, value: bool) -> Answer<Set<i64>> {
        if value { Answer::Value(Region { lon, lat }.cells().map(|cell| cell.v).collect()) } else { Answer::CannotTell }
    }

    #[attachment(of = "covers", gives = "lon")]
    fn covered_longitudes(this: &Tile, lon: Interval<f64>, lat: Interval<f64>, value: bool) -> Answer<Interval<f64>> {
        if value { Answer::or_no_value(Region { lon, lat }.longitudes_in(this.cell())) } else { Answer::CannotTell }
    }

    #[attachment(of = "covers", gives = "lat")]
    fn covered_latitudes(this: &Tile, lon: Interval<f64>, lat: Interval<f64>, value: bool) -> Answer<Interval<f64>> {
        if value { Answer::or_no_value(Region { lon, lat }.latitudes_in(this.cell())) } else { Answer::CannotTell }
    }
}
