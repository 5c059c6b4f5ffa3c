//! From what a script returns to what its method says. An error is the cause, for people.

use std::ops::{Range, RangeInclusive};

use rhai::Dynamic;
use tenon_sdk::dynamic::{Output, Value};

use super::engine::{Interval, NoValue, as_real, as_text, describe};
use crate::syntax::{Scalar, Shape};

type Result<T> = std::result::Result<T, String>;

/// One end of an interval.
pub(super) enum End {
    At(Value),
    Unknown,
    NoValue,
}

pub(super) fn output(result: Dynamic, scalar: Scalar, shape: Shape) -> Result<Output> {
    if result.is_unit() {
        return Ok(Output::CannotTell);
    } else if result.is::<NoValue>() {
        return Ok(Output::NoValue);
    }
    match shape {
        Shape::One => single(&result, scalar).map(Output::One),
        Shape::Set if result.is_array() => set(&result.cast::<rhai::Array>(), scalar),
        Shape::Set => set(&[result], scalar),
        Shape::Interval => {
            let [lower, upper] = ends(result)?;
            Ok(interval(end(&lower, scalar)?, end(&upper, scalar)?, scalar))
        }
    }
}

fn single(result: &Dynamic, scalar: Scalar) -> Result<Value> {
    match bound(result, scalar)? {
        Value::Real(real) if real.is_infinite() => Err(format!("it gave {real}, which is not a real number")),
        value => Ok(value),
    }
}

/// A real may be infinite.
fn bound(result: &Dynamic, scalar: Scalar) -> Result<Value> {
    let (value, wanted) = match scalar {
        Scalar::Bool => (result.as_bool().ok().map(Value::Bool), "`true` or `false`"),
        Scalar::Int => (result.as_int().ok().map(Value::Int), "an integer"),
        Scalar::Real => (as_real(result).filter(|real| !real.is_nan()).map(Value::Real), "a real number"),
        Scalar::String => (as_text(result).map(Value::String), "a string"),
    };
    value.ok_or_else(|| format!("it gave {} where {wanted} is wanted", describe(result)))
}

/// Among integers, a member may be a range.
fn set(members: &[Dynamic], scalar: Scalar) -> Result<Output> {
    if scalar != Scalar::Int {
        let values = members.iter().map(|member| single(member, scalar)).collect::<Result<Vec<_>>>()?;
        return Ok(if values.is_empty() { Output::NoValue } else { Output::Set(values) });
    }
    let mut ranges = Vec::with_capacity(members.len());
    for member in members {
        let wrong = || format!("it gave {} where an integer or a range is wanted", describe(member));
        let (min, max) = member.as_int().ok().map(|x| (x, x)).or_else(|| range(member)).ok_or_else(wrong)?;
        ranges.extend((min <= max).then(|| tenon_sdk::Interval::new(min, max)));
    }
    Ok(if ranges.is_empty() { Output::NoValue } else { Output::Ranges(ranges.into()) })
}

/// The first and the last integer of `a..b` or `a..=b`. They are crossed if it is empty.
fn range(value: &Dynamic) -> Option<(i64, i64)> {
    match value.read_lock::<Range<i64>>() {
        Some(range) => Some(if range.is_empty() { (1, 0) } else { (range.start, range.end - 1) }),
        None => value.read_lock::<RangeInclusive<i64>>().map(|range| (*range.start(), *range.end())),
    }
}

/// The ends of an interval that one script gives: a pair, a range, an interval, or one value.
fn ends(result: Dynamic) -> Result<[Dynamic; 2]> {
    if let Some((min, max)) = range(&result) {
        Ok([min.into(), max.into()])
    } else if result.is::<Interval>() {
        let Interval(min, max) = result.cast();
        Ok([min, max])
    } else if result.is_array() {
        let pair = <[Dynamic; 2]>::try_from(result.cast::<rhai::Array>());
        pair.map_err(|items| format!("it gave an array of length {} where `[min, max]` is wanted", items.len()))
    } else {
        Ok([result.clone(), result])
    }
}

pub(super) fn end(result: &Dynamic, scalar: Scalar) -> Result<End> {
    match () {
        () if result.is_unit() => Ok(End::Unknown),
        () if result.is::<NoValue>() => Ok(End::NoValue),
        () => bound(result, scalar).map(End::At),
    }
}

pub(super) fn interval(lower: End, upper: End, scalar: Scalar) -> Output {
    let (least, most) = match scalar {
        Scalar::Bool => (Value::Bool(false), Value::Bool(true)),
        Scalar::Int => (Value::Int(i64::MIN), Value::Int(i64::MAX)),
        _ => (Value::Real(f64::NEG_INFINITY), Value::Real(f64::INFINITY)),
    };
    match (lower, upper) {
        (End::NoValue, _) | (_, End::NoValue) => Output::NoValue,
        (End::Unknown, End::Unknown) => Output::CannotTell,
        (End::At(min), End::Unknown) => Output::Interval(min, most),
        (End::Unknown, End::At(max)) => Output::Interval(least, max),
        (End::At(min), End::At(max)) => Output::Interval(min, max),
    }
}
