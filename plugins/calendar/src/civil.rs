//! Gregorian dates of days counted from 1970-01-01.
//!
//! Date libraries stop within a million years of today, and a variable's bounds reach 146 million. The arithmetic
//! counts years from March, which puts the leap day last and makes the months' lengths repeat in fives: 153 days.

pub const DAYS_IN_400_YEARS: i64 = 146_097;

/// Days from 0000-03-01 to 1970-01-01.
const EPOCH: i64 = 719_468;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    pub year: i64,
    pub month: i64,
    pub day: i64,
}

impl Date {
    pub fn of(day: i64) -> Self {
        let days = day + EPOCH;
        // By the mean length of a year this is right, or one too few.
        let estimate = (days * 400).div_euclid(DAYS_IN_400_YEARS);
        let year = estimate + i64::from(first_of_march(estimate + 1) <= days);
        let into_year = days - first_of_march(year);
        let months = (5 * into_year + 2) / 153;
        Self { year: year + (months + 2) / 12, month: (months + 2) % 12 + 1, day: into_year - days_in(months) + 1 }
    }
}

/// The first day of a month. Month 13 is January of the next year.
pub fn first_of(year: i64, month: i64) -> i64 {
    let from_march = month - 3;
    first_of_march(year + from_march.div_euclid(12)) + days_in(from_march.rem_euclid(12)) - EPOCH
}

/// Days from 0000-03-01 to 1 March of `year`.
fn first_of_march(year: i64) -> i64 {
    365 * year + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400)
}

/// The total length of so many months, starting with March.
fn days_in(months: i64) -> i64 {
    (153 * months + 2) / 5
}
