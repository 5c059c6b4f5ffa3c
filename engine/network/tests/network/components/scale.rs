//! Limits of 100,000 cost only the instances that are needed.

use std::time::Duration;

use tenon_network::{Answer, Attribute, Component, Expr, Network, Options, Port, Status, Symbol};

const LIMIT: u64 = 100_000;

struct Shelf {
    net: Network,
    rack: Component,
    card: Component,
    slots: Attribute<i64>,
    home: Port,
}

fn shelf(cards: i64) -> Shelf {
    let mut net = Network::new();
    let [rack, card] = ["Rack", "Card"].map(|name| net.component(name, LIMIT).unwrap());
    let (slots, home) =
        (net.add_attribute::<i64>(rack, "slots", [4, 8]).unwrap(), net.add_port(card, "rack", rack).unwrap());
    net.post(card.count().eq(cards)).unwrap();
    net.post(rack.all(|r| card.count_where(|c| c.follow(home).eq(&r)).le(r.get(slots)))).unwrap();
    Shelf { net, rack, card, slots, home }
}

fn solve(net: &mut Network) -> Answer {
    let answer = net.solve_with(&Options::new().time_limit(Duration::from_secs(20))).unwrap();
    println!("{} {:?} {:?}", answer.status(), answer.objective(), answer.statistics());
    answer
}

#[test]
fn cards_go_into_the_fewest_racks() {
    for (cards, racks) in [(19, 3), (60, 8), (100, 13)] {
        let Shelf { mut net, rack, .. } = shelf(cards);
        net.minimize(rack.count()).unwrap();
        let answer = solve(&mut net);
        assert_eq!((answer.status(), answer.objective()), (Status::Optimal, Some(racks)));
        assert!(answer.statistics().instances <= 2 * (cards + racks) as u64);
    }
}

#[test]
fn the_cheapest_racks_are_proved_cheapest() {
    for (cards, best) in [(19, 44), (60, 129)] {
        let Shelf { mut net, rack, slots, .. } = shelf(cards);
        let price = net.add_attribute::<i64>(rack, "price", 0..=100).unwrap();
        net.post(rack.all(|r| r.get(price).eq(r.get(slots).eq(4).if_else::<i64>(10, 17)))).unwrap();
        net.minimize(rack.sum(|r| r.get(price))).unwrap();
        let answer = solve(&mut net);
        assert_eq!((answer.status(), answer.objective()), (Status::Optimal, Some(best)));
    }
}

#[test]
fn power_bounds_the_racks_for_cards_of_two_kinds() {
    for (cards, racks) in [(19, 4), (60, 10)] {
        let Shelf { mut net, rack, card, home, .. } = shelf(cards);
        let kind = net.add_attribute::<Symbol>(card, "kind", ["analog", "digital"]).unwrap();
        let power = net.add_attribute::<i64>(card, "power", 1..=9).unwrap();
        net.post(card.all(|c| c.get(power).eq(c.get(kind).eq("analog").if_else::<i64>(5, 2)))).unwrap();
        net.post(card.count_where(|c| c.get(kind).eq("analog")).eq((cards + 2) / 3)).unwrap();
        let load = |r| card.sum(|c| c.follow(home).eq(&r).if_else::<i64>(c.get(power), 0));
        net.post(rack.all(|r| load(r).le(18))).unwrap();
        net.minimize(rack.count()).unwrap();
        let answer = solve(&mut net);
        assert_eq!((answer.status(), answer.objective()), (Status::Optimal, Some(racks)));
    }
}

#[test]
fn a_contradiction_among_few_instances_is_found_among_few() {
    let conditions: [fn(&Shelf) -> Expr<bool>; 6] = [
        |s| s.rack.count().le(100),
        |s| s.rack.any(|r| r.get(s.slots).eq(4)) & s.rack.all(|r| r.get(s.slots).eq(8)),
        |s| s.card.all(|c| c.follow(s.home).get(s.slots).eq(4)) & s.rack.all(|r| r.get(s.slots).eq(8)),
        |s| s.rack.all(|a| s.rack.all(|b| a.ne(&b).implies(a.get(s.slots).ne(b.get(s.slots))))),
        |s| s.rack.count_where(|r| r.get(s.slots).eq(4)).ge(900) & !s.rack.any(|r| r.get(s.slots).lt(8)),
        |s| {
            s.rack.at(2).get(s.slots).eq(4)
                & s.rack.max(|r| r.get(s.slots)).gt(4)
                & s.rack.all(|r| r.get(s.slots).lt(8))
        },
    ];
    for condition in conditions {
        let mut shelf = shelf(50_000);
        let condition = condition(&shelf);
        shelf.net.post(condition).unwrap();
        let answer = solve(&mut shelf.net);
        assert_eq!(answer.status(), Status::Unsatisfiable);
        assert!(answer.statistics().instances < 100);
    }
}

#[test]
fn a_chain_that_must_rise_for_ever_is_refuted_among_few() {
    let mut net = Network::new();
    let link = net.component("Link", LIMIT).unwrap();
    let (next, height) =
        (net.add_port(link, "next", link).unwrap(), net.add_attribute::<i64>(link, "height", 1..=99).unwrap());
    net.post(link.all(|it| it.follow(next).get(height).gt(it.get(height)))).unwrap();
    net.maximize(link.count()).unwrap();
    let answer = solve(&mut net);
    assert_eq!((answer.status(), answer.objective()), (Status::Optimal, Some(0)));
    assert!(answer.statistics().instances < 100);
}

#[test]
fn the_counts_of_kinds_add_up_among_instances_that_are_not_made() {
    let Shelf { mut net, card, .. } = shelf(50_000);
    let kind = net.add_attribute::<Symbol>(card, "kind", ["analog", "digital"]).unwrap();
    for name in ["analog", "digital"] {
        net.post(card.count_where(|c| c.get(kind).eq(name)).gt(25_000)).unwrap();
    }
    let answer = solve(&mut net);
    assert_eq!(answer.status(), Status::Unsatisfiable);
    assert!(answer.statistics().instances < 100);
}

#[test]
fn ratios_that_contradict_are_refuted_whatever_the_limit() {
    let mut net = Network::new();
    let [rack, card] = ["Rack", "Card"].map(|name| net.component(name, 1 << 40).unwrap());
    let (slots, home) =
        (net.add_attribute::<i64>(rack, "slots", 2..=40).unwrap(), net.add_port(card, "rack", rack).unwrap());
    let on = net.add_attribute::<bool>(card, "on", [false, true]).unwrap();
    net.post(rack.all(|r| card.count_where(|c| c.follow(home).eq(&r)).le(r.get(slots)))).unwrap();
    let (lit, dark) = (card.count_where(|c| c.get(on)), card.count_where(|c| !c.get(on)));
    for condition in [
        card.count().gt(rack.count() * 40),
        rack.sum(|r| r.get(slots)).lt(rack.count() * 2),
        lit.gt(&dark) & (dark * 2).ge(card.count()),
    ] {
        let posted = net.post(condition).unwrap();
        let answer = solve(&mut net);
        assert_eq!(answer.status(), Status::Unsatisfiable);
        assert!(answer.statistics().propagations < 1000);
        net.retract(posted).unwrap();
        assert_eq!(solve(&mut net).status(), Status::Satisfiable);
    }
}

#[test]
fn a_rack_for_each_card_takes_as_many_racks() {
    for (cards, racks, status) in [(50_000, 49_999, Status::Unsatisfiable), (5, 5, Status::Satisfiable)] {
        let Shelf { mut net, rack, card, home, .. } = shelf(cards);
        net.post(card.all(|a| card.all(|b| a.ne(&b).implies(a.follow(home).ne(&b.follow(home)))))).unwrap();
        net.post(rack.count().le(racks)).unwrap();
        let answer = solve(&mut net);
        assert_eq!(answer.status(), status);
        assert!(answer.statistics().instances < 100);
    }
}

#[test]
fn a_time_limit_ends_growth() {
    let answer = shelf(90_000).net.solve_with(&Options::new().time_limit(Duration::from_millis(50))).unwrap();
    assert_eq!((answer.status(), answer.cause()), (Status::Unknown, None));
}

#[test]
fn growth_past_the_size_limit_is_unknown_with_its_cause() {
    let mut net = Network::new();
    let grain = net.component("Grain", 1 << 40).unwrap();
    net.post(grain.count().ge(1 << 39)).unwrap();
    let answer = solve(&mut net);
    assert_eq!(answer.status(), Status::Unknown);
    assert!(answer.cause().unwrap().contains("more instances"));
}

#[test]
fn a_type_that_is_no_output_does_not_grow_to_its_limit() {
    let Shelf { mut net, rack, .. } = shelf(9);
    let needed = net.int("needed", 0..=3).unwrap();
    net.post(rack.count().le(needed)).unwrap();
    net.component("Spare", LIMIT).unwrap();
    let possible = net.possible_values(needed, &Options::new()).unwrap();
    assert_eq!((possible.values(), possible.is_complete()), (&(2..=3).into(), true));
    // Two racks with one or two large ones, and three with any number.
    let answer = net.count(&Options::new().output_components([rack]).outputs([needed; 0])).unwrap();
    assert_eq!((answer.count(), answer.is_complete()), (6, true));
}

#[test]
fn functions_on_up_to_six_points_are_counted_up_to_renaming() {
    let mut net = Network::new();
    let point = net.component("Point", 6).unwrap();
    net.add_port(point, "next", point).unwrap();
    // Sequence A001372 of the OEIS.
    assert_eq!(net.count(&Options::new()).unwrap().count(), 1 + 1 + 3 + 7 + 19 + 47 + 130);
}
