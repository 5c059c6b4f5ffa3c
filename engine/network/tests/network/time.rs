//! Events against brute force, and over windows that are too wide for it.

use std::time::Duration;

use fastrand::Rng;
use tenon_network::{Allen, Consistency, Event, Expr, MAX_INT, MIN_INT, Network, Options, Status, Value, Window};

type Interval = (i64, i64);

const BILLION: i64 = 1_000_000_000;

fn allen(names: &str) -> Allen {
    names.parse().unwrap()
}

/// The relation by its definition in terms of end points.
fn relation(a: Interval, b: Interval) -> Allen {
    let forward = |a: Interval, b: Interval| {
        [
            ("b", a.1 < b.0),
            ("m", a.1 == b.0),
            ("o", a.0 < b.0 && b.0 < a.1 && a.1 < b.1),
            ("d", b.0 < a.0 && a.1 < b.1),
            ("s", a.0 == b.0 && a.1 < b.1),
            ("f", b.0 < a.0 && a.1 == b.1),
        ]
        .into_iter()
        .find_map(|(name, holds)| holds.then_some(name))
    };
    allen(&forward(a, b).map(String::from).or(forward(b, a).map(|name| format!("{name}i"))).unwrap_or("eq".into()))
}

#[test]
fn composition_and_inverse_are_those_of_intervals() {
    let intervals: Vec<Interval> = (0..8).flat_map(|end| (0..end).map(move |start| (start, end))).collect();
    let mut triples = std::collections::HashSet::new();
    for (&a, &b) in intervals.iter().flat_map(|a| intervals.iter().map(move |b| (a, b))) {
        assert_eq!(relation(a, b).inverse(), relation(b, a));
        triples.extend(intervals.iter().map(|&c| [relation(a, b), relation(b, c), relation(a, c)]));
    }
    assert_eq!(triples.len(), 409);
    let mut rng = Rng::with_seed(1);
    let sets: Vec<Allen> = Allen::ALL.iter().chain((0..12).map(|_| some_relations(&mut rng))).collect();
    for (x, y) in sets.iter().flat_map(|&x| sets.iter().map(move |&y| (x, y))) {
        let seen = triples.iter().filter(|triple| x.contains(triple[0]) && y.contains(triple[1]));
        assert_eq!(x.compose(y), seen.map(|triple| triple[2]).collect(), "{x} then {y}");
        assert_eq!(allen(&x.to_string()), x);
    }
    assert!("b, x".parse::<Allen>().unwrap_err().to_string().contains("`x` is none of Allen's relations"));
}

fn some_relations(rng: &mut Rng) -> Allen {
    let percent = rng.u8(30..95);
    if rng.u8(..3) == 0 { Allen::APART } else { Allen::ALL.iter().filter(|_| rng.u8(..100) < percent).collect() }
}

#[derive(Debug)]
enum Condition {
    Relates(usize, Allen, usize),
    /// The first ends at most so long after the second starts.
    EndsBy(usize, usize, i64),
    /// The first starts exactly so long after the second.
    Lag(usize, usize, i64),
    StartsDiffer(usize, usize),
    Not(Box<Self>),
    Or(Box<[Self; 2]>),
    Iff(Box<[Self; 2]>),
}

impl Condition {
    fn random(rng: &mut Rng, count: usize, depth: u32) -> Self {
        let a = rng.usize(..count);
        let b = if rng.u8(..20) == 0 { a } else { (a + rng.usize(1..count)) % count };
        match rng.u8(..if depth == 0 { 9 } else { 12 }) {
            0..6 => Self::Relates(a, some_relations(rng), b),
            6 => Self::EndsBy(a, b, rng.i64(-2..6)),
            7 => Self::Lag(a, b, rng.i64(-3..4)),
            8 => Self::StartsDiffer(a, b),
            9 => Self::Not(Box::new(Self::random(rng, count, depth - 1))),
            10 => Self::Or(Box::new([(); 2].map(|()| Self::random(rng, count, depth - 1)))),
            _ => Self::Iff(Box::new([(); 2].map(|()| Self::random(rng, count, depth - 1)))),
        }
    }

    fn holds(&self, at: &[Interval]) -> bool {
        match self {
            &Self::Relates(a, relations, b) => relations.contains(relation(at[a], at[b])),
            &Self::EndsBy(a, b, slack) => at[a].1 <= at[b].0 + slack,
            &Self::Lag(a, b, lag) => at[a].0 == at[b].0 + lag,
            &Self::StartsDiffer(a, b) => at[a].0 != at[b].0,
            Self::Not(inner) => !inner.holds(at),
            Self::Or(parts) => parts[0].holds(at) || parts[1].holds(at),
            Self::Iff(parts) => parts[0].holds(at) == parts[1].holds(at),
        }
    }

    fn expr(&self, events: &[Event]) -> Expr<bool> {
        match self {
            &Self::Relates(a, relations, b) => events[a].relates(relations, events[b]),
            &Self::EndsBy(a, b, slack) => events[a].end().le(events[b].start() + slack),
            &Self::Lag(a, b, lag) => events[a].start().eq(events[b].start() + lag),
            &Self::StartsDiffer(a, b) => events[a].start().ne(events[b].start()),
            Self::Not(inner) => !inner.expr(events),
            Self::Or(parts) => parts[0].expr(events) | parts[1].expr(events),
            Self::Iff(parts) => parts[0].expr(events).eq(parts[1].expr(events)),
        }
    }
}

fn solutions(net: &mut Network, events: &[Event], options: Options) -> Vec<Vec<Interval>> {
    let answer = net.solve_with(&options.all()).unwrap();
    assert!(answer.is_complete());
    let interval = |value| if let Value::Event { start, end } = value { (start, end) } else { panic!("{value}") };
    let rows =
        answer.solutions().iter().map(|found| events.iter().map(|e| interval(found.value(e).unwrap())).collect());
    let mut rows: Vec<_> = rows.collect();
    rows.sort();
    rows
}

/// Declares events, and lists all their schedules. Some have wide windows that a constraint cuts short.
fn declare(net: &mut Network, rng: &mut Rng) -> (Vec<Event>, Vec<Vec<Interval>>) {
    let (mut events, mut schedules) = (Vec::new(), vec![Vec::new()]);
    for index in 0..rng.usize(2..=4) {
        let (first, duration, step) = (rng.i64(-4..3), rng.i64(1..5), rng.i64(1..4));
        let (last, margin) = (first + rng.i64(0..=5 * step), if rng.bool() { 0 } else { BILLION * step });
        let window = Window::new(first - margin, last + duration + margin, duration).step(step);
        let event = net.event(&format!("e{index}"), window).unwrap();
        net.post(event.start().ge(first) & event.start().le(last)).unwrap();
        events.push(event);
        let starts = || (first..=last).step_by(step as usize);
        let extended =
            |row: Vec<Interval>| starts().map(move |start| [&row[..], &[(start, start + duration)]].concat());
        schedules = schedules.into_iter().flat_map(extended).collect();
    }
    (events, schedules)
}

#[test]
fn edited_networks_agree_with_brute_force() {
    let mut satisfiable = 0;
    for seed in 0..300 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let ((events, schedules), mut posted) = (declare(&mut net, &mut rng), Vec::new());
        for _ in 0..8 {
            if !posted.is_empty() && rng.u8(..3) == 0 {
                let (_, handle) = posted.swap_remove(rng.usize(..posted.len()));
                net.retract(handle).unwrap();
            } else {
                let condition = Condition::random(&mut rng, events.len(), 2);
                let handle = net.post(condition.expr(&events)).unwrap();
                posted.push((condition, handle));
            }
            let fits = |row: &&Vec<Interval>| posted.iter().all(|(condition, _)| condition.holds(row));
            let expected: Vec<Vec<Interval>> = schedules.iter().filter(fits).cloned().collect();
            satisfiable += usize::from(!expected.is_empty());
            let found = solutions(&mut net, &events, Options::new().presolve(rng.bool()));
            assert_eq!(found, expected, "seed {seed}: {posted:?}");
            assert_eq!(net.solve().unwrap().solution().is_none(), expected.is_empty(), "seed {seed}");

            let [a, b] = [(); 2].map(|()| rng.usize(..events.len()));
            let occurring: Allen = expected.iter().map(|row| relation(row[a], row[b])).collect();
            let possible = net.possible_relations(events[a], events[b], &Options::new()).unwrap();
            assert_eq!((*possible.values(), possible.is_complete()), (occurring, true), "seed {seed}");
            assert!(net.relations(events[a], events[b]).unwrap().contains(occurring), "seed {seed}");
            let starts = net.starts(events[a]).unwrap();
            assert!(expected.iter().all(|row| starts.contains(row[a].0)), "seed {seed}");
        }
    }
    assert!(satisfiable > 1000, "{satisfiable}");
}

#[test]
fn saved_events_keep_their_solutions() {
    let path = std::env::temp_dir().join(format!("tenon-events-{}.json", std::process::id()));
    for seed in 0..30 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let (events, _) = declare(&mut net, &mut rng);
        net.post(Condition::random(&mut rng, events.len(), 2).expr(&events)).unwrap();
        net.save(&path).unwrap();
        let mut opened = Network::open(&path).unwrap();
        let again: Vec<Event> =
            (0..events.len()).map(|index| opened.event_named(&format!("e{index}")).unwrap()).collect();
        assert_eq!(again[0].window(), events[0].window());
        assert_eq!(solutions(&mut opened, &again, Options::new()), solutions(&mut net, &events, Options::new()));
    }
    std::fs::remove_file(path).unwrap();
}

fn wide(net: &mut Network, duration: i64, step: i64) -> Event {
    net.event("", Window::new(0, BILLION * step, duration).step(step)).unwrap()
}

/// The limit only turns a hang into a failure.
fn patiently() -> Options {
    Options::new().time_limit(Duration::from_secs(10))
}

fn assert_refuted(net: &mut Network) {
    for presolve in [true, false] {
        assert_eq!(net.solve_with(&patiently().presolve(presolve)).unwrap().status(), Status::Unsatisfiable);
    }
}

#[test]
fn cycles_over_wide_windows_are_refuted_by_propagation() {
    for (count, names) in [(3, "b"), (3, "b m o"), (40, "b m o fi di"), (2500, "b m")] {
        let mut net = Network::new();
        let events: Vec<Event> = (0..count).map(|index| wide(&mut net, 2 + index % 5, 1 + index % 3)).collect();
        events.windows(2).for_each(|pair| _ = net.post(pair[0].relates(allen(names), pair[1])).unwrap());
        let closing = net.post(events[events.len() - 1].relates(allen(names), events[0])).unwrap();
        assert_eq!(net.propagate_with(&patiently()).unwrap(), Consistency::Unsatisfiable, "{count} of {names}");
        assert_refuted(&mut net);
        net.retract(closing).unwrap();
        assert_eq!(net.solve_with(&patiently()).unwrap().status(), Status::Satisfiable, "{count} of {names}");
    }
}

#[test]
fn metric_cycles_with_steps_are_refuted() {
    let mut net = Network::new();
    let [a, b, c] = [3, 5, 7].map(|step| wide(&mut net, 10, step));
    net.post((a.end() + 100).le(b.start()) & (b.end() + 100).le(c.start())).unwrap();
    net.post(c.start().le(a.start() + 200) | c.start().le(a.start() + 219)).unwrap();
    assert_refuted(&mut net);
}

#[test]
fn steps_that_never_coincide_are_refuted() {
    let mut net = Network::new();
    let [a, b] = [2, 4].map(|step| wide(&mut net, 3, step));
    assert_eq!(net.relations(a, b).unwrap(), allen("b bi o oi eq"));
    let link = wide(&mut net, 4, 1);
    net.post(a.relates(Allen::MEETS, link) & link.relates(Allen::MEETS, b)).unwrap();
    assert_refuted(&mut net);
}

#[test]
fn cycles_that_only_rise_by_rounding_are_refuted() {
    let mut net = Network::new();
    let [a, b, link] = [6, 4, 1].map(|step| wide(&mut net, 1, step));
    net.post(link.start().eq(a.start() + 100) | link.start().eq(a.start() + 200)).unwrap();
    net.post(b.start().eq(link.start() + 51) | b.start().eq(link.start() + 71)).unwrap();
    assert_refuted(&mut net);
}

/// Everything repeats with the common multiple of the steps, so a schedule in wide windows can move to their start.
#[test]
fn wide_windows_with_steps_have_a_schedule_when_narrow_ones_do() {
    let mut refuted = 0;
    for seed in 0..150 {
        let statuses = [500, 7 * BILLION].map(|end| {
            let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
            let windows = [(); 6].map(|()| (rng.i64(0..4), rng.i64(1..7), rng.i64(1..8)));
            let window = |(first, duration, step)| Window::new(first, end, duration).step(step);
            let events = windows.map(|numbers| net.event("", window(numbers)).unwrap());
            for _ in 0..7 {
                let (a, distance) = (rng.usize(..6), rng.usize(1..6));
                let relations = some_relations(&mut rng) & !allen("b bi");
                net.post(events[a].relates(relations, events[(a + distance) % 6])).unwrap();
            }
            net.solve_with(&patiently().presolve(seed % 2 == 0)).unwrap().status()
        });
        assert_eq!(statuses[0], statuses[1], "seed {seed}");
        refuted += usize::from(statuses[0] == Status::Unsatisfiable);
    }
    assert!((15..135).contains(&refuted), "{refuted}");
}

#[test]
fn large_steps_meet_where_they_should() {
    let mut net = Network::new();
    let [a, b] = [1_000_003, 999_983].map(|step| wide(&mut net, 1, step));
    net.post(a.relates(Allen::MEETS, b)).unwrap();
    net.minimize(a.start()).unwrap();
    let first = (0..).map(|count| count * 1_000_003).find(|start| (start + 1) % 999_983 == 0);
    let answer = net.solve_with(&patiently()).unwrap();
    assert_eq!((answer.status(), answer.objective()), (Status::Optimal, first));
}

#[test]
fn path_consistency_narrows_relations_that_bounds_cannot() {
    let mut net = Network::new();
    let [a, b, c] = [2, 10, 4].map(|duration| wide(&mut net, duration, 7 - duration / 2));
    net.post(a.relates(allen("s d f"), b)).unwrap();
    let apart = net.post(b.relates(allen("b bi"), c)).unwrap();
    assert_eq!(net.relations(a, c).unwrap(), allen("b bi"));
    let meeting = net.post(a.relates(!allen("b bi"), c)).unwrap();
    assert_eq!(net.propagate().unwrap(), Consistency::Unsatisfiable);
    net.retract(apart).and(net.retract(meeting)).unwrap();
    assert!(net.relations(a, c).unwrap().contains(allen("b bi o s d")));
}

#[test]
fn starts_keep_to_the_step() {
    let mut net = Network::new();
    let event = net.event("e", Window::new(3, 7 * BILLION + 10, 5).step(7)).unwrap();
    net.post(event.start().ge(11) & !event.start().is_in(100..=1_000_000)).unwrap();
    let starts = net.starts(event).unwrap();
    assert_eq!((starts.ranges(), starts.step()), (&[(17, 94), (1_000_002, 7 * BILLION + 3)][..], 7));
}

#[test]
fn exclusive_events_are_seen_to_overload_without_search() {
    let mut net = Network::new();
    let events: Vec<Event> = (0..30).map(|_| net.event("", Window::new(0, 299, 10)).unwrap()).collect();
    for (index, &a) in events.iter().enumerate() {
        for &b in &events[..index] {
            let spelled = [a.relates(Allen::APART, b), a.end().le(b.start()) | b.end().le(a.start())];
            net.post(&spelled[index % 2]).unwrap();
        }
    }
    assert_eq!(net.propagate().unwrap(), Consistency::Unsatisfiable);
    let answer = net.solve_with(&patiently()).unwrap();
    assert_eq!((answer.status(), answer.statistics().decisions), (Status::Unsatisfiable, 0));
    net.remove(events[0]).unwrap();
    assert_eq!(net.solve_with(&patiently().presolve(false)).unwrap().status(), Status::Satisfiable);
}

#[test]
fn windows_may_span_all_integers() {
    let mut net = Network::new();
    let windows = [(MAX_INT, 1), (1, MAX_INT), (MAX_INT / 2, MAX_INT / 1000), (MAX_INT / 4, 3)];
    let events = windows.map(|(length, step)| net.event("", Window::new(MIN_INT, MAX_INT, length).step(step)).unwrap());
    for (index, &a) in events.iter().enumerate() {
        events[..index].iter().for_each(|&b| _ = net.post(a.relates(Allen::APART, b)).unwrap());
    }
    let possible = net.possible_relations(events[0], events[3], &patiently()).unwrap();
    assert!(possible.is_complete() && possible.values().contains(allen("b bi")));
}

#[test]
fn bad_windows_name_their_cause() {
    let mut net = Network::new();
    let cases = [
        (Window::new(0, 10, 11), "the event `e` is longer than its window: it lasts 11, and 0..10 leaves 10"),
        (Window::new(0, 10, 0), "the duration of the event `e` is 0, and must be at least 1"),
        (Window::new(0, 10, 1).step(-2), "the step of the event `e` is -2, and must be at least 1"),
        (Window::new(5, 1, 1), "the window of the event `e` ends at 1, before it starts at 5"),
        (Window::new(i64::MIN, i64::MAX, 1), "outside the supported range"),
    ];
    for (window, cause) in cases {
        let message = net.event("e", window).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let x = net.int("x", 0..=1).unwrap();
    assert_eq!(net.as_event(x.into()).unwrap_err().to_string(), "`x` holds integers, and is no event");
}
