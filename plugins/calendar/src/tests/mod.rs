mod field;
mod text;
mod zone;

use tenon_sdk::Interval;

fn hull(values: impl Iterator<Item = i64> + Clone) -> Option<Interval<i64>> {
    Some(Interval::new(values.clone().min()?, values.max()?))
}

fn utc(text: &str) -> i64 {
    crate::text::parse(text).unwrap()
}
