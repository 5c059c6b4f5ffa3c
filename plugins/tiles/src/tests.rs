//! Points against the grid's formula, and everything that takes a region or a set against points.

use fastrand::Rng;
use tenon_sdk::{Answer, Interval, Known};

use crate::grid::{Cell, Region};
use crate::tile::MAX_TILES;
use crate::tiles::{Tile, find};

fn region((west, east): (f64, f64), (south, north): (f64, f64)) -> Region {
    Region { lon: Interval::new(west, east), lat: Interval::new(south, north) }
}

fn cells(region: Region) -> Vec<(i64, i64)> {
    region.cells().map(|cell| (cell.h, cell.v)).collect()
}

#[test]
fn points_follow_the_formula() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..10_000 {
        let (lon, lat) = (360.0 * rng.f64() - 180.0, 180.0 * rng.f64() - 90.0);
        let (h, v) = (18.0 + lon * lat.to_radians().cos() / 10.0, 9.0 - lat / 10.0);
        assert_eq!(Cell::at(lon, lat), Some(Cell { h: h.floor() as i64, v: v.floor() as i64 }));
    }
}

#[test]
fn edges_poles_and_the_date_line() {
    let at = |lon, lat| Cell::at(lon, lat).map(|cell| (cell.h, cell.v));
    assert_eq!([at(0.0, 0.0), at(-0.0, -0.0), at(-5e-324, 5e-324)], [(18, 9), (18, 9), (17, 8)].map(Some));
    assert_eq!([at(-180.0, 0.0), at(180.0, 0.0)], [(0, 9), (35, 9)].map(Some));
    assert_eq!([at(-180.0, 60.0), at(180.0, -60.0)], [(9, 3), (27, 15)].map(Some));
    assert_eq!([at(-180.0, 90.0), at(180.0, 90.0), at(-1.0, -90.0)], [(18, 0), (18, 0), (18, 17)].map(Some));
    assert_eq!([at(180.1, 0.0), at(0.0, -90.1), at(f64::INFINITY, 0.0)], [None; 3]);
}

#[test]
fn known_regions() {
    assert_eq!(cells(region((-120.0, -110.0), (35.5, 44.5))), [(8, 4), (9, 4), (10, 4), (8, 5), (9, 5)]);
    assert_eq!(cells(region((20.0, 25.0), (55.0, 60.0))), [(19, 3)]);
    assert_eq!(cells(region((-10.0, -1.0), (-5.0, 0.0))), [(17, 9)]);
    assert_eq!(cells(region((-180.0, 180.0), (90.0, 99.0))), [(18, 0)]);
    assert_eq!(cells(region((181.0, 190.0), (0.0, 1.0))), []);
    let all = (f64::NEG_INFINITY, f64::INFINITY);
    assert_eq!(cells(region(all, all)), cells(region((-180.0, 180.0), (-90.0, 90.0))));
    assert_eq!(region(all, all).longitudes_in(Cell { h: 0, v: 0 }), None);
}

/// Often on an edge, or one step from it, and sometimes off the globe.
fn random_range(rng: &mut Rng, limit: i32) -> (f64, f64) {
    let centre = rng.i32(-limit..=limit) / 10 * 10;
    let mut end = || {
        let edge = f64::from(centre + 10 * rng.i32(-1..=1));
        [edge, edge.next_up(), edge.next_down(), edge + 20.0 * rng.f64() - 10.0][rng.usize(..4)]
    };
    let (a, b) = (end(), end());
    (a.min(b), a.max(b))
}

/// The ends, the edges of rows and of the globe and their neighbours, and points between.
fn samples(range: Interval<f64>) -> Vec<f64> {
    let edges = (-18..=18).map(|ten| f64::from(10 * ten)).flat_map(|edge| [edge.next_down(), edge, edge.next_up()]);
    let inner = (0..40).map(|step| range.min + (range.max - range.min) * f64::from(step) / 40.0);
    edges.chain(inner).chain([range.max]).filter(|&x| range.contains(x)).collect()
}

#[test]
fn a_region_has_the_cells_of_its_points_and_a_cell_bounds_its_points() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let region = region(random_range(&mut rng, 180), random_range(&mut rng, 90));
        let lats = samples(region.lat);
        let points = samples(region.lon).into_iter().flat_map(|lon| lats.iter().map(move |&lat| (lon, lat)));
        let points: Vec<_> = points.map(|(lon, lat)| (lon, lat, Cell::at(lon, lat))).collect();
        let listed: Vec<Cell> = region.cells().collect();
        assert!(points.iter().filter_map(|point| point.2).all(|cell| listed.contains(&cell)), "{region:?}");
        for cell in listed {
            let (lons, lats) = (region.longitudes_in(cell).unwrap(), region.latitudes_in(cell).unwrap());
            let inside: Vec<_> = points.iter().filter(|point| point.2 == Some(cell)).collect();
            assert!(inside.iter().all(|&&(lon, lat, _)| lons.contains(lon) && lats.contains(lat)), "{region:?}");
            assert!(!region.is_within(cell) || inside.len() == points.len(), "{region:?}");
            // Tight: each bound is reached, and a cell with no sample is only touched.
            let near = |x: f64| Interval::new(x - 1e-9, x + 1e-9);
            for end in [lons.min, lons.max] {
                assert!(Region { lon: near(end), ..region }.meets(cell), "{region:?} {cell:?}");
            }
            for end in [lats.min, lats.max] {
                assert!(Region { lat: near(end), ..region }.meets(cell), "{region:?} {cell:?}");
            }
            assert!(!inside.is_empty() || lons.max - lons.min < 1e-9 || lats.max - lats.min < 1e-9, "{region:?}");
        }
    }
}

#[test]
fn ids_are_read_exactly() {
    for id in ["MOD09GA.A2003123.h08v05", "MCD43A4.A2000366.h35v17", "x.A0001001.h00v00"] {
        assert_eq!(Tile::with_id(id).unwrap().to_string(), id);
    }
    let dates = ["2003366", "2100366", "2003000", "0000001", "200312", "20030123", "+003123", "200é12"];
    let cells = ["h36v05", "h08v18", "h8v5", "h-1v05", "h+8v05", "h08v05.hdf", "h08v05\n", "H08V05"];
    let products = ["", "MOD 09", "a.b"];
    let ids = dates.map(|date| format!("P.A{date}.h08v05")).into_iter();
    let ids = ids.chain(cells.map(|cell| format!("P.A2003123.{cell}")));
    for id in ids.chain(products.map(|product| format!("{product}.A2003123.h08v05"))) {
        assert_eq!(Tile::with_id(&id), None, "{id}");
    }
}

fn products(names: &[&str]) -> Known<String> {
    Known::among(names.iter().map(|&name| name.into()))
}

#[test]
fn the_finder_lists_the_tiles_whose_ids_can_be_read() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let [year, day, h, v] = [[0, 2002, 9998], [0, 99, 364], [-1, 7, 34], [-1, 7, 16]].map(|starts| {
            let min = starts[rng.usize(..3)];
            let is_set = rng.bool();
            let values: Vec<i64> = (min..min + 4).filter(|&value| !is_set || value == min || rng.bool()).collect();
            let mut known = Known::between(min, min + 3);
            known.values = is_set.then(|| values.clone());
            (known, values)
        });
        let mut expected = Vec::new();
        for (year, day) in year.1.iter().flat_map(|year| day.1.iter().map(move |day| (year, day))) {
            for (v, h) in v.1.iter().flat_map(|v| h.1.iter().map(move |h| (v, h))) {
                expected.extend(Tile::with_id(&format!("P.A{year:04}{day:03}.h{h:02}v{v:02}")));
            }
        }
        match find(products(&["P", "no such"]), year.0, day.0, h.0, v.0) {
            Answer::Value(tiles) => assert_eq!(*tiles, expected),
            answer => assert!(matches!(answer, Answer::NoValue) && expected.is_empty()),
        }
    }
}

#[test]
fn the_finder_cannot_tell_when_there_are_too_many() {
    let any = Known::default;
    let days = |last| find(products(&["P"]), Known::between(2003, 2003), Known::between(1, last), any(), any());
    let fitting = (MAX_TILES / 648) as i64;
    assert!(matches!(days(fitting), Answer::Value(tiles) if tiles.len() as i64 == 648 * fitting));
    assert!(matches!(days(fitting + 1), Answer::CannotTell));
    assert!(matches!(
        find(Known::default(), Known::between(1, 1), Known::between(1, 1), any(), any()),
        Answer::CannotTell
    ));
    assert!(matches!(
        find(Known::default(), Known::between(2003, 2003), Known::between(366, 400), any(), any()),
        Answer::NoValue
    ));
}
