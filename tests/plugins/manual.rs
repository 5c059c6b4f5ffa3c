//! The code in the manual's page on plugins.

use tenon::{IntSet, Network, Options, Plugin};
use tenon_sdk::{Builder, Interval, Method};

use crate::loading::three_ways;
use crate::planner::built_library;

#[test]
fn the_manual_shows_only_code_that_is_run() {
    let sources = [
        include_str!("../../examples/shipping/src/lib.rs"),
        include_str!("../../examples/hotel/src/lib.rs"),
        include_str!("manual.rs"),
    ];
    let words = |code: &str| code.split_whitespace().collect::<Vec<_>>().join(" ");
    let blocks: Vec<_> = include_str!("../../docs/plugins.md").split("```rust\n").skip(1).collect();
    assert_eq!(blocks.len(), 5);
    for code in blocks.iter().filter_map(|block| block.split("```").next()) {
        assert!(sources.iter().any(|source| words(source).contains(&words(code))), "{code}");
    }
}

#[test]
fn a_range_of_fees_bounds_the_weight() -> tenon::Result<()> {
    for shipping in three_ways("shipping", tenon_shipping::shipping::builder())? {
        let mut net = Network::new();
        let weight = net.int("weight", 1..=500)?;
        let cap = net.post(net.call::<i64>(&shipping, "fee", (weight,))?.le(40))?;
        assert_eq!(net.domain(weight)?, IntSet::from(1..=359));
        net.retract(cap)?;
        assert_eq!(net.domain(weight)?, IntSet::from(1..=500));
    }
    Ok(())
}

#[test]
fn one_source_works_in_three_ways() -> tenon::Result<()> {
    let (mut net, path) = (Network::new(), built_library("tenon_hotel").unwrap());
    let loaded = net.load_plugin(path)?;
    let linked = net.linked_plugin("hotel")?;
    let built = Plugin::build(tenon_hotel::hotel::builder())?;
    for hotel in [loaded, linked, built] {
        let mut net = Network::new();
        let hotel = hotel.with_settings([("floors", "12")], ".")?;
        let (mine, yours) = (net.object("mine", &hotel, "Room")?, net.object("yours", &hotel, "Room")?);
        net.post(net.attribute::<i64>(mine, "number")?.eq(1105))?;
        net.post(net.call_member::<bool>(mine, "adjoins", (yours,))?)?;
        assert_eq!(net.count(&Options::new())?.count(), 2);
    }
    Ok(())
}

#[test]
fn closures_are_methods() -> tenon::Result<()> {
    let mut net = Network::new();
    let markup = 3;
    let back = move |value: Interval<i64>| Interval::new(value.min - markup, value.max - markup);
    let mut shop = Builder::new("shop");
    let price = shop.function("price", &["cost"], move |cost: i64| cost + markup);
    price.method(Method::new("cost_range", &["value"], "cost", back));
    let shop = Plugin::build(shop)?;

    let cost = net.int("cost", 1..=500)?;
    net.post(net.call::<i64>(&shop, "price", (cost,))?.eq(40))?;
    assert_eq!(net.count(&Options::new())?.count(), 1);
    Ok(())
}
