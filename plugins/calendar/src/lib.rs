//! Dates as constraints: a plugin for Tenon.
//!
//! An instant is a number of milliseconds since 1970-01-01 00:00 UTC. Dates are in the proleptic Gregorian calendar,
//! which has a year 0, and every `i64` is an instant.

#![forbid(unsafe_code)]

mod civil;
mod field;
#[cfg(test)]
mod tests;
mod text;
mod zone;

/// Dates, times, time zones and their texts. An instant is a number of milliseconds since 1970 began, in UTC.
#[tenon_sdk::plugin]
pub mod calendar {
    use tenon_sdk::{Answer, Interval, Set};

    use crate::field::Field;
    use crate::text;
    use crate::zone::Zone;

    /// The year of an instant. 1 BC is the year 0.
    #[attachment]
    fn year(at: i64) -> i64 {
        Field::Year.at(at)
    }

    #[attachment(of = "year")]
    fn year_range(at: Interval<i64>) -> Interval<i64> {
        Field::Year.range(at)
    }

    #[attachment(of = "year", gives = "at")]
    fn year_instants(at: Interval<i64>, value: Interval<i64>) -> Answer<Interval<i64>> {
        Field::Year.instants(at, value)
    }

    /// The month of an instant, from 1 for January to 12.
    #[attachment]
    fn month(at: i64) -> i64 {
        Field::Month.at(at)
    }

    #[attachment(of = "month")]
    fn month_range(at: Interval<i64>) -> Interval<i64> {
        Field::Month.range(at)
    }

    #[attachment(of = "month", gives = "at")]
    fn month_instants(at: Interval<i64>, value: Interval<i64>) -> Answer<Interval<i64>> {
        Field::Month.instants(at, value)
    }

    /// The day of the month of an instant, from 1 to 31.
    #[attachment]
    fn day(at: i64) -> i64 {
        Field::Day.at(at)
    }

    #[attachment(of = "day")]
    fn day_range(at: Interval<i64>) -> Interval<i64> {
        Field::Day.range(at)
    }

    #[attachment(of = "day", gives = "at")]
    fn day_instants(at: Interval<i64>, value: Interval<i64>) -> Answer<Interval<i64>> {
        Field::Day.instants(at, value)
    }

    /// The day of the week of an instant, from 1 for Monday to 7 for Sunday, as in ISO 8601.
    #[attachment]
    fn weekday(at: i64) -> i64 {
        Field::Weekday.at(at)
    }

    #[attachment(of = "weekday")]
    fn weekday_range(at: Interval<i64>) -> Interval<i64> {
        Field::Weekday.range(at)
    }

    #[attachment(of = "weekday", gives = "at")]
    fn weekday_instants(at: Interval<i64>, value: Interval<i64>) -> Answer<Interval<i64>> {
        Field::Weekday.instants(at, value)
    }

    /// The day of the year of an instant, from 1 to 366.
    #[attachment]
    fn day_of_year(at: i64) -> i64 {
        Field::DayOfYear.at(at)
    }

    #[attachment(of = "day_of_year")]
    fn day_of_year_range(at: Interval<i64>) -> Interval<i64> {
        Field::DayOfYear.range(at)
    }

    #[attachment(of = "day_of_year", gives = "at")]
    fn day_of_year_instants(at: Interval<i64>, value: Interval<i64>) -> Answer<Interval<i64>> {
        Field::DayOfYear.instants(at, value)
    }

    /// The hour of an instant, from 0 to 23.
    #[attachment]
    fn hour(at: i64) -> i64 {
        Field::Hour.at(at)
    }

    #[attachment(of = "hour")]
    fn hour_range(at: Interval<i64>) -> Interval<i64> {
        Field::Hour.range(at)
    }

    #[attachment(of = "hour", gives = "at")]
    fn hour_instants(at: Interval<i64>, value: Interval<i64>) -> Answer<Interval<i64>> {
        Field::Hour.instants(at, value)
    }

    /// The minute of an instant, from 0 to 59.
    #[attachment]
    fn minute(at: i64) -> i64 {
        Field::Minute.at(at)
    }

    #[attachment(of = "minute")]
    fn minute_range(at: Interval<i64>) -> Interval<i64> {
        Field::Minute.range(at)
    }

    #[attachment(of = "minute", gives = "at")]
    fn minute_instants(at: Interval<i64>, value: Interval<i64>) -> Answer<Interval<i64>> {
        Field::Minute.instants(at, value)
    }

    /// The second of an instant, from 0 to 59. Leap seconds are not counted.
    #[attachment]
    fn second(at: i64) -> i64 {
        Field::Second.at(at)
    }

    #[attachment(of = "second")]
    fn second_range(at: Interval<i64>) -> Interval<i64> {
        Field::Second.range(at)
    }

    #[attachment(of = "second", gives = "at")]
    fn second_instants(at: Interval<i64>, value: Interval<i64>) -> Answer<Interval<i64>> {
        Field::Second.instants(at, value)
    }

    /// What the clocks of a zone, such as "Europe/Paris" or "+05:30", show at an instant. The other functions take it
    /// in place of an instant: `hour(local(at, zone))`.
    #[attachment]
    fn local(at: i64, zone: &str) -> Result<Answer<i64>, String> {
        Ok(Answer::or_no_value(Zone::named(zone)?.local(at)))
    }

    #[attachment(of = "local")]
    fn local_range(at: Interval<i64>, zone: &str) -> Result<Answer<Interval<i64>>, String> {
        Ok(Answer::or_no_value(Zone::named(zone)?.range(at)))
    }

    #[attachment(of = "local", gives = "at")]
    fn local_instants(at: Interval<i64>, zone: &str, value: Interval<i64>) -> Result<Answer<Interval<i64>>, String> {
        Ok(Answer::or_no_value(Zone::named(zone)?.instants(at, value)))
    }

    #[attachment(of = "local", gives = "at")]
    fn instants_showing(zone: &str, value: i64) -> Result<Set<i64>, String> {
        Ok(Zone::named(zone)?.instants_showing(value).into())
    }

    /// An instant of the years 0 to 9999, written by a `strftime` pattern such as "%Y-%m-%d %H:%M".
    #[attachment]
    fn format(at: i64, pattern: &str) -> Result<Answer<String>, String> {
        text::format(at, pattern).map(Answer::or_no_value)
    }

    #[attachment(of = "format")]
    fn format_throughout(at: Interval<i64>, pattern: &str) -> Result<Answer<String>, String> {
        text::throughout(at, pattern)
    }

    #[attachment(of = "format", gives = "at")]
    fn format_years() -> Interval<i64> {
        text::WRITABLE
    }

    #[attachment(of = "format", gives = "at")]
    fn format_instants(at: Interval<i64>, pattern: &str, value: &str) -> Result<Answer<Interval<i64>>, String> {
        text::instants(at, pattern, value)
    }

    /// The instant that a text names in ISO 8601: "2003-05-03", "2003-05-03T12:30+02:00" or
    /// "2003-05-03T12:30[Europe/Paris]". With no offset or zone it is in UTC.
    #[attachment]
    fn parse(text: &str) -> Answer<i64> {
        Answer::or_no_value(text::parse(text))
    }

    /// The instant that a text names by a `strptime` pattern such as "%d/%m/%Y". With no offset or zone it is in UTC.
    #[attachment]
    fn parse_as(text: &str, pattern: &str) -> Result<Answer<i64>, String> {
        text::parse_as(text, pattern).map(Answer::or_no_value)
    }
}
