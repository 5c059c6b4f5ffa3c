//! The arithmetic against a calendar turned one day at a time, and the bounds against a scan of every day.

use fastrand::Rng;
use tenon_sdk::{Answer, Interval};

use super::hull;
use crate::civil::{Date, first_of};
use crate::field::{Field, MILLIS_PER_DAY};

const FIELDS: [Field; 5] = [Field::Year, Field::Month, Field::Day, Field::Weekday, Field::DayOfYear];

fn tomorrow(Date { year, month, day }: Date) -> Date {
    let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let length = [31, 28 + i64::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1];
    match (day == length, month == 12) {
        (false, _) => Date { year, month, day: day + 1 },
        (true, false) => Date { year, month: month + 1, day: 1 },
        (true, true) => Date { year: year + 1, month: 1, day: 1 },
    }
}

#[test]
fn dates_follow_one_another() {
    // The calendar repeats after 400 years of 146,097 days, so a full period is checked in each of these eras.
    for era in [-730_000, -5, -1, 0, 730_000] {
        let mut date = Date { year: 1970 + 400 * era, month: 1, day: 1 };
        for day in era * 146_097..=(era + 1) * 146_097 {
            assert_eq!(Date::of(day), date);
            assert_eq!(first_of(date.year, date.month) + date.day - 1, day);
            date = tomorrow(date);
        }
    }
}

#[test]
fn known_instants() {
    let fields = |instant| FIELDS.map(|field| field.at(instant));
    assert_eq!(fields(0), [1970, 1, 1, 4, 1]);
    assert_eq!(fields(-1), [1969, 12, 31, 3, 365]);
    assert_eq!(fields(951_782_400_000), [2000, 2, 29, 2, 60]);
    assert_eq!(fields(-62_135_596_800_000), [1, 1, 1, 1, 1]);
    assert_eq!(fields(i64::MAX), [292_278_994, 8, 17, 7, 229]);
}

fn random_instants(rng: &mut Rng) -> Interval<i64> {
    let days = [1, 8, 40, 130, 1600][rng.usize(..5)];
    let length = rng.i64(0..=days * MILLIS_PER_DAY);
    let near = [0, rng.i64(..), (1 << 62) - 1, 1 - (1 << 62), i64::MIN, i64::MAX][rng.usize(..6)];
    let min = near.saturating_add(rng.i64(-2000..2000) * MILLIS_PER_DAY * rng.i64(0..2));
    let min = if rng.bool() { (min - min % MILLIS_PER_DAY).saturating_add(rng.i64(-1..=1)) } else { min };
    Interval::new(min, min.saturating_add(length))
}

/// The first and the last instant of each day, as far as they lie within `instants`.
fn day_ends(instants: Interval<i64>) -> Vec<i64> {
    let midnights = instants.min.div_euclid(MILLIS_PER_DAY) + 1..=instants.max.div_euclid(MILLIS_PER_DAY);
    let inner = midnights.flat_map(|day| [day * MILLIS_PER_DAY - 1, day * MILLIS_PER_DAY]);
    inner.chain([instants.min, instants.max]).collect()
}

#[test]
fn bounds_are_exact_in_both_directions() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2000 {
        let instants = random_instants(&mut rng);
        let ends = day_ends(instants);
        for field in FIELDS {
            let range = hull(ends.iter().map(|&instant| field.at(instant))).unwrap();
            assert_eq!(field.range(instants), range, "{field:?} {instants:?}");
            let min = rng.i64(range.min - 2..=range.max + 2);
            let choices = [(min, min), (min, min + rng.i64(0..9)), (i64::MIN, min), (min, i64::MAX)];
            let (min, max) = choices[rng.usize(..4)];
            let values = Interval::new(min, max);
            let expected = hull(ends.iter().copied().filter(|&instant| values.contains(field.at(instant))));
            let expected = expected.map_or(Answer::NoValue, Answer::Value);
            assert_eq!(field.instants(instants, values), expected, "{field:?} {instants:?} {values:?}");
        }
    }
}

#[test]
fn all_of_time_is_no_trouble() {
    let all = Interval::new(i64::MIN, i64::MAX);
    for field in FIELDS {
        assert_eq!(field.instants(all, all), Answer::Value(all));
        assert_eq!(field.instants(all, Interval::new(1 << 40, i64::MAX)), Answer::NoValue);
    }
    assert_eq!(Field::Day.range(all), Interval::new(1, 31));
    let year_2003 = Interval::new(1_041_379_200_000, 1_072_915_199_999);
    assert_eq!(Field::Year.instants(all, Interval::new(2003, 2003)), Answer::Value(year_2003));
}

#[test]
fn leap_years_can_be_eight_years_apart() {
    let instants = Interval::new(first_of(1897, 1) * MILLIS_PER_DAY, i64::MAX);
    assert_eq!(Field::DayOfYear.range(instants), Interval::new(1, 366));
}

#[test]
fn bounds_of_times_of_day_are_exact() {
    let mut rng = Rng::with_seed(2);
    let fields = [(Field::Hour, 3_600_000, 24), (Field::Minute, 60_000, 60), (Field::Second, 1000, 60)];
    for (field, tick, count) in fields.into_iter().cycle().take(3000) {
        let min = rng.i64(-1000..1000) * tick + rng.i64(-1..=1);
        let instants = Interval::new(min, min + rng.i64(0..150 * tick));
        let ends = (-1001..1200).flat_map(|n| [n * tick - 1, n * tick]).filter(|&end| instants.contains(end));
        let ends: Vec<i64> = ends.chain([instants.min, instants.max]).collect();
        assert_eq!(field.at(min), min.rem_euclid(tick * count) / tick);
        assert_eq!(Some(field.range(instants)), hull(ends.iter().map(|&end| field.at(end))));
        let least = rng.i64(-2..count + 2);
        let values = Interval::new(least, least + rng.i64(0..4));
        let expected = hull(ends.iter().copied().filter(|&end| values.contains(field.at(end))));
        assert_eq!(field.instants(instants, values), Answer::or_no_value(expected));
    }
}
