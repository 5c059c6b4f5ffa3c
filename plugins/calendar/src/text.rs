//! Instants as text, and back.

use jiff::fmt::strtime::{self, BrokenDownTime};
use jiff::fmt::temporal::{DateTimeParser, Pieces};
use jiff::tz::{Disambiguation, Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, civil};
use tenon_sdk::{Answer, Interval};

use crate::field::{Field, overlap};

/// The years 0 to 9999, which have four digits.
pub const WRITABLE: Interval<i64> = Interval::new(-62_167_219_200_000, 253_402_300_799_999);

/// The directives that write whole fields, such that a text can be read in only one way.
const REVERSIBLE: [char; 15] = ['Y', 'm', 'B', 'b', 'd', 'j', 'A', 'a', 'H', 'M', 'S', 'F', 'T', 'R', '%'];

const EPOCH: civil::DateTime = civil::date(1970, 1, 1).at(0, 0, 0, 0);

/// The text of a [`WRITABLE`] instant. It may be a local time, so a pattern that asks for its zone is an error.
pub fn format(instant: i64, pattern: &str) -> Result<Option<String>, String> {
    let write = || strtime::format(pattern, EPOCH + SignedDuration::from_millis(instant));
    WRITABLE.contains(instant).then(write).transpose().map_err(|cause| bad_pattern(pattern, &cause))
}

/// The text that all of `instants` have in common, where that can be told.
pub fn throughout(instants: Interval<i64>, pattern: &str) -> Result<Answer<String>, String> {
    let instants = overlap(instants, WRITABLE);
    let Some(text) = format(instants.min, pattern)?.filter(|_| !instants.is_empty()) else {
        return Ok(Answer::NoValue);
    };
    let is_steady = |(field, value): &(Field, i64)| field.range(instants) == Interval::new(*value, *value);
    let is_common = is_reversible(pattern) && fields(&text, pattern).is_some_and(|fields| fields.iter().all(is_steady));
    Ok(if is_common || instants.min == instants.max { Answer::Value(text) } else { Answer::CannotTell })
}

/// The first and the last of `instants` that are written as `text`.
pub fn instants(instants: Interval<i64>, pattern: &str, text: &str) -> Result<Answer<Interval<i64>>, String> {
    if !is_reversible(pattern) {
        return Ok(Answer::CannotTell);
    }
    let found = fields(text, pattern).and_then(|fields| having(overlap(instants, WRITABLE), &fields));
    Ok(match found {
        // Reading is lenient: it takes "2003-5-3", which no instant is written as.
        Some(found) if format(found.min, pattern)?.as_deref() == Some(text) => Answer::Value(found),
        _ => Answer::NoValue,
    })
}

/// The instant that `text` names in ISO 8601. A time that a zone's clocks skip or repeat names none without an offset.
pub fn parse(text: &str) -> Option<i64> {
    let pieces = Pieces::parse(text).ok()?;
    if pieces.time_zone_annotation().is_some() {
        let zoned = DateTimeParser::new().disambiguation(Disambiguation::Reject).parse_zoned_datetime(text).ok()?;
        return Some(millis(zoned.datetime(), zoned.offset()));
    }
    let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
    Some(millis(local, pieces.to_numeric_offset().unwrap_or(Offset::UTC)))
}

/// The instant that `text` names by `pattern`. A pattern that cannot read what it writes is an error.
pub fn parse_as(text: &str, pattern: &str) -> Result<Option<i64>, String> {
    if let Ok(instant) = read(text, pattern) {
        return Ok(Some(instant));
    }
    let sample = BrokenDownTime::from(&Timestamp::UNIX_EPOCH.in_tz("UTC").map_err(|cause| cause.to_string())?);
    let round_trip = sample.to_string(pattern).and_then(|sample| read(&sample, pattern));
    round_trip.map(|_| None).map_err(|cause| bad_pattern(pattern, &cause))
}

fn read(text: &str, pattern: &str) -> Result<i64, jiff::Error> {
    let parts = strtime::parse(pattern, text)?;
    if let Some(timestamp) = parts.timestamp() {
        return Ok(millis(Offset::UTC.to_datetime(timestamp), Offset::UTC));
    }
    let local = parts.to_datetime()?;
    let offset = match (parts.iana_time_zone(), parts.offset()) {
        (Some(_), Some(_)) => parts.to_zoned_datetime()?.offset(),
        (Some(zone), None) => TimeZone::get(zone)?.to_ambiguous_zoned_datetime(local).unambiguous()?.offset(),
        (None, offset) => offset.unwrap_or(Offset::UTC),
    };
    Ok(millis(local, offset))
}

/// Rounded down.
fn millis(local: civil::DateTime, offset: Offset) -> i64 {
    local.duration_since(EPOCH).as_nanos().div_euclid(1_000_000) as i64 - 1000 * i64::from(offset.seconds())
}

fn is_reversible(pattern: &str) -> bool {
    let mut rest = pattern.chars();
    while rest.any(|c| c == '%') {
        if !rest.next().is_some_and(|directive| REVERSIBLE.contains(&directive)) {
            return false;
        }
    }
    true
}

/// The fields that `text` states, longest first, if it fits `pattern`.
fn fields(text: &str, pattern: &str) -> Option<Vec<(Field, i64)>> {
    let parts = strtime::parse(pattern, text).ok()?;
    let stated = [
        (Field::Year, parts.year()),
        (Field::DayOfYear, parts.day_of_year()),
        (Field::Month, parts.month().map(i16::from)),
        (Field::Day, parts.day().map(i16::from)),
        (Field::Weekday, parts.weekday().map(|weekday| weekday.to_monday_one_offset().into())),
        (Field::Hour, parts.hour().map(i16::from)),
        (Field::Minute, parts.minute().map(i16::from)),
        (Field::Second, parts.second().map(i16::from)),
    ];
    Some(stated.into_iter().filter_map(|(field, value)| Some((field, value?.into()))).collect())
}

/// The first and the last of `instants` that have all of `fields`.
fn having(mut instants: Interval<i64>, fields: &[(Field, i64)]) -> Option<Interval<i64>> {
    while !instants.is_empty() {
        let before = instants;
        for &(field, value) in fields {
            let Answer::Value(rest) = field.instants(instants, Interval::new(value, value)) else { return None };
            instants = rest;
        }
        if instants == before {
            return Some(instants);
        }
    }
    None
}

fn bad_pattern(pattern: &str, cause: &jiff::Error) -> String {
    format!("the pattern {pattern:?} cannot be used: {cause}")
}
