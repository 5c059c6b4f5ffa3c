//! Known changes of the clocks, and the bounds against a scan of every quarter of an hour.

use fastrand::Rng;
use tenon_sdk::Interval;

use super::{hull, utc};
use crate::zone::Zone;

const QUARTER: i64 = 900_000;
const HOUR: i64 = 4 * QUARTER;
const YEARS_400: i64 = 146_097 * 24 * HOUR;

#[test]
fn a_gap_has_no_instant_and_a_fold_has_two() {
    let paris = Zone::named("Europe/Paris").unwrap();
    for later in [0, 3, 4, 5, 30, 100_000].map(|periods| periods * YEARS_400) {
        let showing = |text| paris.instants_showing(utc(text) + later);
        assert_eq!(showing("2024-03-31T02:30"), []);
        assert_eq!(showing("2024-03-31T03:00"), [utc("2024-03-31T01:00") + later]);
        assert_eq!(showing("2024-10-27T02:30"), ["2024-10-27T00:30", "2024-10-27T01:30"].map(|at| utc(at) + later));
    }
    assert_eq!(Zone::named("Pacific/Apia").unwrap().instants_showing(utc("2011-12-30T12:00")), []);
    let change = utc("1967-04-30T07:00");
    let new_york = Zone::named("America/New_York").unwrap();
    assert_eq!([change - 1, change].map(|at| new_york.local(at).unwrap() - at), [-5 * HOUR, -4 * HOUR]);
}

#[test]
fn names_and_offsets() {
    assert_eq!(
        ["UTC", "+05:30", "Asia/Kolkata"].map(|name| Zone::named(name).unwrap().local(0).unwrap()),
        [0, 22 * QUARTER, 22 * QUARTER]
    );
    assert!(Zone::named("Europe/Pariss").err().unwrap().contains("no time zone \"Europe/Pariss\""));
}

#[test]
fn all_of_time_is_no_trouble() {
    let (paris, all) = (Zone::named("Europe/Paris").unwrap(), Interval::new(i64::MIN, i64::MAX));
    let range = paris.range(all).unwrap();
    assert_eq!(range.min, (-1 << 61) + 561_000);
    assert_eq!(paris.instants(all, range), Some(Interval::new(-1 << 61, 1 << 61)));
    assert_eq!(paris.local(i64::MAX), None);
}

#[test]
fn bounds_are_exact_in_both_directions() {
    let mut rng = Rng::with_seed(1);
    let changes = [
        ("Europe/Paris", "2024-03-31"),
        ("Europe/Paris", "9624-10-27"),
        ("America/New_York", "1967-10-29"),
        ("Australia/Lord_Howe", "2024-04-07"),
        ("Pacific/Apia", "2011-12-30"),
        ("Pacific/Kwajalein", "1969-10-01"),
    ];
    for (name, day) in changes.into_iter().cycle().take(900) {
        let (zone, reach) = (Zone::named(name).unwrap(), [30, 120, 1500][rng.usize(..3)]);
        let mut quarters = || {
            let (a, b) = (rng.i64(-reach..reach), rng.i64(-reach..reach));
            Interval::new(utc(day) + a.min(b) * QUARTER, utc(day) + (a.max(b) + 1) * QUARTER - 1)
        };
        let (instants, locals) = (quarters(), quarters());
        let ends = (instants.min..instants.max).step_by(QUARTER as usize).flat_map(|at| [at, at + QUARTER - 1]);
        let ends: Vec<(i64, i64)> = ends.map(|at| (at, zone.local(at).unwrap())).collect();
        assert_eq!(zone.range(instants), hull(ends.iter().map(|end| end.1)), "{name} {instants:?}");
        let expected = hull(ends.iter().filter(|end| locals.contains(end.1)).map(|end| end.0));
        assert_eq!(zone.instants(instants, locals), expected, "{name} {instants:?} {locals:?}");
        let showing = zone.instants_showing(ends[0].1);
        assert!(showing.contains(&ends[0].0) && showing.iter().all(|&at| zone.local(at) == Some(ends[0].1)));
    }
}
