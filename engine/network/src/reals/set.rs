//! Sets of real numbers.

use std::fmt;
use std::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

use tenon_domains::real::{self, Cut, Number, Span};

use super::{Real, not_finite};
use crate::Domain;
use crate::value::Listing;

/// A union of intervals of real numbers, whose ends are exact, and open or closed.
///
/// It converts from any range of [`Real`]s or of doubles. A double means the shortest decimal that reads back as it,
/// and an end that is only enclosed is rounded outward. A set made from a NaN is refused wherever it is used.
///
/// ```
/// # use tenon_network::RealSet;
/// let set = RealSet::from(0.1..2.0).union(&(5.0..).into());
/// assert_eq!(set.to_string(), "[0.1, 2.0) or [5.0, inf)");
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct RealSet {
    /// Ascending, with none empty and a number between any two.
    spans: Vec<Span>,
    pub(super) has_nan: bool,
}

impl RealSet {
    pub(crate) fn from_spans(spans: impl IntoIterator<Item = Span>) -> Self {
        let mut spans: Vec<Span> = spans.into_iter().filter(|span| !span.is_empty()).collect();
        spans.sort_by(|a, b| a.low.cmp(&b.low));
        spans.dedup_by(|later, earlier| {
            let joins = later.low <= earlier.high;
            if joins && later.high > earlier.high {
                earlier.high = later.high.clone();
            }
            joins
        });
        Self { spans, has_nan: false }
    }

    pub(crate) fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Whether `value` is surely a member.
    pub fn contains(&self, value: &Real) -> bool {
        let value = value.number().span();
        self.spans.iter().any(|span| value.is_subset(span))
    }

    /// The members of either.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            has_nan: self.has_nan || other.has_nan,
            ..Self::from_spans(self.spans.iter().chain(&other.spans).cloned())
        }
    }

    /// The members of both.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        self.difference(&other.complement())
    }

    /// The members that `other` does not have.
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    fn complement(&self) -> Self {
        let starts = [Cut::Bottom].into_iter().chain(self.spans.iter().map(|span| span.high.clone()));
        let ends = self.spans.iter().map(|span| span.low.clone()).chain([Cut::Top]);
        Self { has_nan: self.has_nan, ..Self::from_spans(starts.zip(ends).map(|(low, high)| Span { low, high })) }
    }

    /// Its intervals, ascending, with their exact ends.
    pub fn exact_intervals(&self) -> Vec<(Bound<Real>, Bound<Real>)> {
        let bound = |cut: &Cut, is_upper: bool| match cut {
            Cut::At(end, is_after) if *is_after == is_upper => Bound::Included(Real::exact(end.clone())),
            Cut::At(end, _) => Bound::Excluded(Real::exact(end.clone())),
            Cut::Bottom | Cut::Top => Bound::Unbounded,
        };
        self.spans.iter().map(|span| (bound(&span.low, false), bound(&span.high, true))).collect()
    }

    /// Its intervals, ascending, with each end as the nearest double.
    pub fn intervals(&self) -> Vec<(Bound<f64>, Bound<f64>)> {
        let nearest = |bound: Bound<Real>| bound.map(|end| end.to_f64());
        self.exact_intervals().into_iter().map(|(low, high)| (nearest(low), nearest(high))).collect()
    }

    /// A member that is easy to read.
    pub(crate) fn simplest(&self) -> Option<Real> {
        self.spans.iter().filter_map(Span::simplest).min_by_key(num_traits::Signed::abs).map(Real::exact)
    }
}

/// What a range of reals can be written in.
trait End {
    /// Where the range starts or ends, unless this is NaN.
    fn cut(&self, is_upper: bool, is_after: bool) -> Option<Cut>;
}

impl End for f64 {
    fn cut(&self, _: bool, is_after: bool) -> Option<Cut> {
        let infinite = if *self > 0.0 { Cut::Top } else { Cut::Bottom };
        (!self.is_nan()).then(|| real::shortest(*self).map_or(infinite, |end| Cut::At(end, is_after)))
    }
}

impl End for Real {
    fn cut(&self, is_upper: bool, is_after: bool) -> Option<Cut> {
        Some(match self.number() {
            Number::Exact(end) => Cut::At(end.clone(), is_after),
            enclosed if is_upper => enclosed.span().high,
            enclosed => enclosed.span().low,
        })
    }
}

fn from_range<T: End>(range: &impl RangeBounds<T>) -> RealSet {
    let cut = |bound: Bound<&T>, is_upper: bool| match bound {
        Bound::Included(end) => end.cut(is_upper, is_upper),
        Bound::Excluded(end) => end.cut(is_upper, !is_upper),
        Bound::Unbounded => Some(if is_upper { Cut::Top } else { Cut::Bottom }),
    };
    match cut(range.start_bound(), false).zip(cut(range.end_bound(), true)) {
        Some((low, high)) => RealSet::from_spans([Span { low, high }]),
        None => RealSet { spans: Vec::new(), has_nan: true },
    }
}

macro_rules! from_ranges {
    (of $end:ty: $($range:ty),*) => {$(
        impl From<$range> for RealSet {
            fn from(range: $range) -> Self {
                from_range::<$end>(&range)
            }
        }
    )*};
    ($($end:ty),*) => {$(
        from_ranges!(of $end: Range<$end>, RangeInclusive<$end>, RangeFrom<$end>, RangeTo<$end>, RangeToInclusive<$end>);
        from_ranges!(of $end: (Bound<$end>, Bound<$end>));
    )*};
}

from_ranges!(of f64: RangeFull);
from_ranges!(f64, Real);

impl From<&Self> for RealSet {
    fn from(set: &Self) -> Self {
        set.clone()
    }
}

impl<S: Into<RealSet>> Domain<f64> for S {
    fn listing(self) -> Listing {
        let set = self.into();
        Listing::Reals(if set.has_nan { Err(not_finite(f64::NAN)) } else { Ok(set) })
    }
}

/// Its intervals, as in `[0.1, 2.0) or 3.0`. An end that is a double with many digits shows only those that tell it
/// from other doubles.
impl fmt::Display for RealSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = |end: &Real| match end.to_string() {
            long if long.len() > 18 && end.lower() == end.upper() => format!("{:?}", end.to_f64()),
            short => short,
        };
        let interval = |bounds: &(Bound<Real>, Bound<Real>)| {
            let low = match bounds {
                (Bound::Included(low), Bound::Included(high)) if low == high => return digits(low),
                (Bound::Included(low), _) => format!("[{}", digits(low)),
                (Bound::Excluded(low), _) => format!("({}", digits(low)),
                (Bound::Unbounded, _) => "(-inf".into(),
            };
            match &bounds.1 {
                Bound::Included(high) => format!("{low}, {}]", digits(high)),
                Bound::Excluded(high) => format!("{low}, {})", digits(high)),
                Bound::Unbounded => format!("{low}, inf)"),
            }
        };
        let intervals: Vec<String> = self.exact_intervals().iter().map(interval).collect();
        f.pad(&if intervals.is_empty() { "{}".into() } else { intervals.join(" or ") })
    }
}

impl fmt::Debug for RealSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
