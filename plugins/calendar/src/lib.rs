//! Dates as constraints: a plugin for Tenon.
//!
//! An instant is a number of milliseconds since 1970-01-01 00:00 UTC. Dates are in the proleptic Gregorian calendar,
//! which has a year 0, and every `i64` is an instant.

#![forbid(unsafe_code)]

mod civil;
mod field;
#[cfg(test)]
mod tests;

/// The year, month, day and weekday of an instant: milliseconds since 1970 began, in UTC.
#[tenon_sdk::plugin]
mod calendar {
    use tenon_sdk::{Answer, Interval};

    use crate::field::Field;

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
}
