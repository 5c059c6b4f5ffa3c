//! A carrier's tariff as a constraint.

/// What it costs to send a parcel.
#[tenon_sdk::plugin]
pub mod shipping {
    use tenon_sdk::Interval;

    /// The price of sending a parcel.
    #[attachment]
    fn fee(weight: i64) -> i64 {
        5 + weight.div_euclid(10)
    }

    /// The fee grows with the weight, so a range of weights bounds it.
    #[attachment(of = "fee")]
    fn fee_range(weight: Interval<i64>) -> Interval<i64> {
        Interval::new(fee(weight.min), fee(weight.max))
    }

    /// And a range of fees bounds the weight.
    #[attachment(of = "fee", gives = "weight")]
    fn weight_range(value: Interval<i64>) -> Interval<i64> {
        let lightest = |fee: i64| (fee - 5).saturating_mul(10);
        Interval::new(lightest(value.min), lightest(value.max).saturating_add(9))
    }
}
