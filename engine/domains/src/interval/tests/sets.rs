//! Construction, decimal literals and the operations on sets.

use std::ops::Bound;

use fastrand::Rng;
use num_rational::BigRational as Exact;

use super::exact::{self, compare, exact, extreme_members, holds, is_tightest};
use super::{Interval, closed, double, interval, point};
use crate::interval::IntervalError;

#[test]
fn only_real_numbers_are_members() {
    assert_eq!(Interval::point(f64::NAN), Err(IntervalError::NotANumber));
    assert_eq!(Interval::closed(0.0, f64::NAN), Err(IntervalError::NotANumber));
    assert_eq!(Interval::new(Bound::Excluded(f64::NAN), Bound::Unbounded), Err(IntervalError::NotANumber));
    assert_eq!(Interval::point(f64::INFINITY), Err(IntervalError::InfinitePoint));
    assert_eq!(closed(f64::NEG_INFINITY, f64::INFINITY), Interval::ENTIRE);
    assert_eq!(closed(2.0, 1.0), Interval::EMPTY);
    assert_eq!(point(-0.0).to_string(), "[0.0, 0.0]");
    assert!(!Interval::ENTIRE.contains(f64::NAN) && !Interval::ENTIRE.contains(f64::INFINITY));
}

#[test]
fn set_operations_agree_with_membership() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let (x, y) = (interval(&mut rng), interval(&mut rng));
        let members = [extreme_members(x), extreme_members(y)].concat();
        let shared: Vec<_> = members.iter().filter(|value| holds(x, value) && holds(y, value)).cloned().collect();
        assert!(is_tightest(x.hull(y), &members) && is_tightest(x.intersection(y), &shared), "{x}, {y}");
        assert_eq!(x.is_subset(y), extreme_members(x).iter().all(|value| holds(y, value)), "{x}, {y}");
        if x.width().is_finite() && !x.is_empty() {
            let width = exact::add(&exact(x.supremum()), &exact(-x.infimum()));
            assert!(compare(&width, x.width()).is_le() && compare(&width, x.width().next_down()).is_gt(), "{x}");
        }
    }
}

#[test]
fn bisection_ends_only_when_no_double_is_inside() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let (mut x, target) = (interval(&mut rng), double(&mut rng));
        let mut cuts = 0;
        while let Some(cut) = x.bisection_point() {
            assert!(x.infimum() < cut && cut < x.supremum() && cuts < 2200, "{x} at {cut:?}");
            x = x.intersection(if target < cut { closed(f64::NEG_INFINITY, cut) } else { closed(cut, f64::INFINITY) });
            cuts += 1;
        }
        assert!(x.infimum().next_up() >= x.supremum(), "{x}");
    }
}

#[test]
fn decimals_get_the_tightest_interval() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..1000 {
        let mut digits = |most| (0..rng.usize(1..most)).map(|_| rng.digit(10)).collect::<String>();
        let (whole, fraction) = (digits(20), digits(4));
        let exponent = if rng.bool() { rng.i32(-3..4) } else { rng.i32(-350..320) };
        let text = format!("-{whole}.{fraction}e{exponent}");
        let mantissa: Exact = format!("-{whole}{fraction}").parse().unwrap();
        let value = exact::mul(&mantissa, &exact(10.0).pow(exponent - fraction.len() as i32));
        assert!(is_tightest(Interval::from_decimal(&text).unwrap(), &[value]), "{text}");
    }
}

#[test]
fn every_digit_of_a_long_decimal_counts() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        let value = double(&mut rng).abs();
        let above = Interval::new(Bound::Excluded(value), Bound::Excluded(value.next_up()));
        assert_eq!(Interval::from_decimal(&format!("{value:.2000}")), Ok(point(value)));
        assert_eq!(Interval::from_decimal(&format!("{value:.2000}1")), above);
    }
}

#[test]
fn decimals_of_any_size_are_read_and_other_text_is_refused() {
    let read = |text| Interval::from_decimal(text).unwrap().to_string();
    assert_eq!(read("1e99999999999999999999"), "(1.7976931348623157e308, inf)");
    assert_eq!(read("-.001E-99999999999999999999"), "(-5e-324, 0.0)");
    assert_eq!(read("-0e99999999999999999999"), "[0.0, 0.0]");
    assert_eq!(read("+25.e-2"), "[0.25, 0.25]");
    for text in ["", ".", "-", "--1", "1e", "e1", "1e+-2", "1.2.3", "1e2.0", "NaN", "inf", " 1", "0x10", "1_0", "١"] {
        assert_eq!(Interval::from_decimal(text), Err(IntervalError::NotADecimal(text.to_owned())));
    }
}
