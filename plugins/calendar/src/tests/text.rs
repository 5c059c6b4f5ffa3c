//! Known texts, and the bounds against writing every hour.

use fastrand::Rng;
use tenon_sdk::{Answer, Interval};

use super::{hull, utc};
use crate::text::{WRITABLE, format, instants, parse, parse_as, throughout};

const HOUR: i64 = 3_600_000;

#[test]
fn iso_8601() {
    let noon = 1_051_963_200_000;
    for text in ["2003-05-03T12:00", "2003-05-03 12:00:00Z", "2003-05-03T14:00+02:00", "2003-05-03T14:00[Europe/Paris]"]
    {
        assert_eq!(parse(text), Some(noon), "{text}");
    }
    assert_eq!(parse("2003-05-03"), Some(noon - 12 * HOUR));
    assert_eq!(parse("1969-12-31T23:59:59.9999"), Some(-1));
    assert_eq!(parse("2024-10-27T02:30+01:00[Europe/Paris]"), parse("2024-10-27T01:30"));
    for text in
        ["", "2003-02-29", "2003-05-03 noon", "2024-03-31T02:30[Europe/Paris]", "2024-10-27T02:30[Europe/Paris]"]
    {
        assert_eq!(parse(text), None, "{text}");
    }
}

#[test]
fn a_bad_text_has_no_value_and_a_bad_pattern_is_an_error() {
    assert_eq!(parse_as("3/5/2003", "%d/%m/%Y"), Ok(parse("2003-05-03")));
    assert_eq!(parse_as("A2003123 14 +0200", "A%Y%j %H %z"), Ok(parse("2003-05-03T12:00")));
    assert_eq!(parse_as("2024-03-31 03:30 Europe/Paris", "%F %R %Q"), Ok(parse("2024-03-31T01:30")));
    assert_eq!(parse_as("2024-03-31 02:30 Europe/Paris", "%F %R %Q"), Ok(None));
    assert_eq!(parse_as("-1", "%s"), Ok(Some(-1000)));
    assert_eq!(parse_as("30/2/2003", "%d/%m/%Y"), Ok(None));
    for pattern in ["%H:%M", "%F %", "%F %i"] {
        assert!(parse_as("12:30", pattern).unwrap_err().starts_with("the pattern"), "{pattern}");
    }
    assert!(["%", "%i", "%z"].iter().all(|pattern| format(0, pattern).is_err()));
}

#[test]
fn the_years_0_to_9999_are_written() {
    let text = |at| format(at, "%F %T%.3f").unwrap();
    assert_eq!(text(WRITABLE.min).unwrap(), "0000-01-01 00:00:00.000");
    assert_eq!(text(WRITABLE.max).unwrap(), "9999-12-31 23:59:59.999");
    assert_eq!([WRITABLE.min - 1, WRITABLE.max + 1, i64::MAX].map(text), [None, None, None]);
}

#[test]
fn a_text_bounds_all_of_time() {
    let bounds = |pattern, text| instants(Interval::new(i64::MIN, i64::MAX), pattern, text).unwrap();
    let start = utc("2003-05-03T12:30:07");
    assert_eq!(bounds("%FT%TZ", "2003-05-03T12:30:07Z"), Answer::Value(Interval::new(start, start + 999)));
    for (pattern, text) in [("%F", "2003-5-3"), ("%m-%d", "02-30"), ("%F %a", "2003-05-03 Mon"), ("%d %d", "01 02")] {
        assert_eq!(bounds(pattern, text), Answer::NoValue, "{text}");
    }
    assert_eq!(bounds("%-d%-m", "111"), Answer::CannotTell);
}

#[test]
fn bounds_are_exact_in_both_directions() {
    let mut rng = Rng::with_seed(1);
    let pieces = ["%Y", "%m", "%B", "%b", "%d", "%j", "%A", "%a", "%H", "%F", "%%", "-", " ", "0", "日"];
    for _ in 0..1500 {
        let pattern: String = (0..rng.usize(0..4)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let first = rng.i64(WRITABLE.min / HOUR..WRITABLE.max / HOUR - 300);
        let hours = first..first + [1, 20, 200][rng.usize(..3)];
        let range = Interval::new(hours.start * HOUR, hours.end * HOUR - 1);
        let write = |hour| format(hour * HOUR, &pattern).unwrap().unwrap();
        let text = write(first + rng.i64(0..40));
        let matching: Vec<i64> = hours.clone().filter(|&hour| write(hour) == text).collect();
        let expected = hull(matching.iter().flat_map(|hour| [hour * HOUR, (hour + 1) * HOUR - 1]));
        assert_eq!(instants(range, &pattern, &text), Ok(Answer::or_no_value(expected)), "{pattern:?} {text:?}");
        let is_common = hours.clone().all(|hour| write(hour) == write(first));
        let expected = if is_common { Answer::Value(write(first)) } else { Answer::CannotTell };
        assert_eq!(throughout(range, &pattern), Ok(expected), "{pattern:?} {range:?}");
    }
}
