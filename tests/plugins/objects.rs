//! Objects: open domains, attributes, sensors that trigger each other, and refresh.

use std::rc::Rc;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use tenon::{Expr, Language, Network, Object, Options, Plugin, Result, Status, Strategy, Var};
use tenon_sdk::{Builder, Method, Set};

#[tenon_sdk::plugin]
mod depot {
    use tenon_sdk::{Answer, Interval, Known, Set};

    pub const COUNT: i64 = 9;

    #[object]
    #[derive(Clone)]
    pub struct Part {
        #[attribute]
        pub number: i64,
        #[attribute]
        pub size: i64,
        #[attribute]
        pub colour: String,
        #[attribute]
        pub price: Option<f64>,
    }

    pub fn part(number: i64) -> Part {
        let colour = ["red", "green", "grey"][number as usize % 3].into();
        Part { number, size: number * number % 7, colour, price: (number % 4 != 0).then(|| number as f64 / 10.0) }
    }

    #[key]
    fn id(this: &Part) -> String {
        format!("p{}", this.number)
    }

    #[attachment(of = "id", gives = "this")]
    fn by_id(value: &str) -> Answer<Part> {
        Answer::or_no_value((0..COUNT).map(part).find(|part| id(part) == value))
    }

    /// The first part has none.
    #[attribute]
    pub fn parent(this: &Part) -> Answer<Part> {
        if this.number == 0 { Answer::NoValue } else { Answer::Value(part(this.number / 2)) }
    }

    #[finder]
    fn find(size: Known<i64>, colour: Known<String>) -> Set<Part> {
        (0..COUNT).map(part).filter(|part| size.allows(&part.size) && colour.allows(&part.colour)).collect()
    }

    #[constraint(gives = "size")]
    fn sizes() -> Interval<i64> {
        Interval::new(0, 6)
    }

    #[attachment]
    pub fn fits(this: &Part, room: i64) -> bool {
        this.size <= room
    }

    #[attachment(of = "fits", gives = "this")]
    fn fitting(room: Set<i64>, value: bool) -> Set<Part> {
        (0..COUNT).map(part).filter(|part| room.iter().any(|&room| fits(part, room) == value)).collect()
    }
}

#[tenon_sdk::plugin]
mod almanac {
    use tenon_sdk::Set;

    #[object]
    pub struct Issue {
        #[attribute]
        year: i64,
        #[attribute]
        month: i64,
    }

    #[key]
    fn id(this: &Issue) -> String {
        format!("{}-{}", this.year, this.month)
    }

    #[finder]
    fn of_year(year: i64) -> Set<Issue> {
        (1..=12).map(|month| Issue { year, month }).collect()
    }
}

/// The numbers of two parts, and an integer.
type Point = [i64; 3];
type Meaning<T> = Rc<dyn Fn(Point) -> T>;

struct Generator<'a> {
    rng: &'a mut Rng,
    net: &'a Network,
    parts: [Var<Object>; 2],
    n: Var<i64>,
}

impl Generator<'_> {
    fn part(&mut self) -> (Expr<Object>, Meaning<Option<depot::Part>>) {
        if self.rng.u32(..4) == 0 {
            let (child, of) = self.part();
            let parent =
                move |point| Some(of(point)?.number).filter(|&child| child > 0).map(|child| depot::part(child / 2));
            return (self.net.attribute(child, "parent").unwrap(), Rc::new(parent));
        }
        let which = self.rng.usize(..2);
        (self.parts[which].into(), Rc::new(move |point| Some(depot::part(point[which]))))
    }

    fn atom(&mut self) -> Result<(Expr<bool>, Meaning<bool>)> {
        let ((a, first), (b, second), net) = (self.part(), self.part(), self.net);
        let of_one = |test: fn(depot::Part, i64) -> bool| -> Meaning<bool> {
            let first = first.clone();
            Rc::new(move |point| first(point).is_some_and(|part| test(part, point[2])))
        };
        let of_two = |test: fn(depot::Part, depot::Part) -> bool| -> Meaning<bool> {
            let (first, second) = (first.clone(), second.clone());
            Rc::new(move |point| first(point).zip(second(point)).is_some_and(|(a, b)| test(a, b)))
        };
        let (size, colour) = (|x| net.attribute::<i64>(x, "size"), |x| net.attribute::<String>(x, "colour"));
        Ok(match self.rng.u32(..9) {
            0 => (size(&a)?.eq(self.n), of_one(|part, n| part.size == n)),
            1 => (size(&a)?.lt(size(&b)?), of_two(|a, b| a.size < b.size)),
            2 => (colour(&a)?.matches(&Language::pattern("gr.*")?), of_one(|part, _| part.colour != "red")),
            3 => (colour(&a)?.ne(colour(&b)?), of_two(|a, b| a.colour != b.colour)),
            4 => (a.eq(b), of_two(|a, b| a.number == b.number)),
            5 => (a.ne(b), of_two(|a, b| a.number != b.number)),
            6 => {
                (net.attribute::<f64>(a, "price")?.le(0.3), of_one(|part, _| part.price.is_some() && part.number <= 3))
            }
            7 => (
                net.attribute::<String>(a, "id")?.is_in(["p1", "p4", "q"]),
                of_one(|part, _| matches!(part.number, 1 | 4)),
            ),
            _ => (net.call_member(a, "fits", (self.n,))?, of_one(|part, n| depot::fits(&part, n))),
        })
    }

    fn condition(&mut self) -> Result<(Expr<bool>, Meaning<bool>)> {
        let (atom, holds) = self.atom()?;
        Ok(match self.rng.u32(..3) {
            0 => (!atom, Rc::new(move |point| !holds(point))),
            1 => {
                let (other, other_holds) = self.condition()?;
                (atom | other, Rc::new(move |point| holds(point) || other_holds(point)))
            }
            _ => (atom, holds),
        })
    }
}

#[test]
fn objects_agree_with_enumeration_under_retraction() -> Result<()> {
    let pairs = (0..depot::COUNT).flat_map(|a| (0..depot::COUNT).map(move |b| (a, b)));
    let points: Vec<Point> = pairs.flat_map(|(a, b)| (0..=2).map(move |n| [a, b, n])).collect();
    for seed in 0..std::env::var("TENON_CASES").map_or(12, |count| count.parse().unwrap()) {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let plugin = net.linked_plugin("depot")?;
        let (parts, n) = ([net.object("a", &plugin, "Part")?, net.object("b", &plugin, "Part")?], net.int("n", 0..=2)?);
        let mut posted = Vec::new();
        for step in 0..8 {
            if rng.usize(..5) < posted.len() {
                let (constraint, _) = posted.swap_remove(rng.usize(..posted.len()));
                net.retract(constraint)?;
            } else {
                let (condition, holds) = Generator { rng: &mut rng, net: &net, parts, n }.condition()?;
                posted.push((net.post(condition)?, holds));
            }
            if rng.u32(..8) == 0 {
                net.refresh(&plugin)?;
            }
            let strategy = if rng.u32(..4) == 0 { Strategy::WeightedDegree } else { Strategy::Learning };
            let answer = net.solve_with(
                &Options::new()
                    .all()
                    .strategy(strategy)
                    .presolve(rng.u32(..4) == 0)
                    .time_limit(std::time::Duration::from_secs(2)),
            )?;
            let row = |solution: &tenon::Solution| {
                let [a, b] = parts.map(|part| solution.get(part).unwrap().key()[1..].parse().unwrap());
                [a, b, solution.get(n).unwrap()]
            };
            let mut found: Vec<Point> = answer.solutions().iter().map(row).collect();
            found.sort_unstable();
            let expected = points.iter().copied().filter(|&point| posted.iter().all(|(_, holds)| holds(point)));
            assert_eq!(found, expected.collect::<Vec<_>>(), "seed {seed}, step {step}");
            assert!(answer.is_complete(), "seed {seed}, step {step}: {:?}", answer.cause());
        }
    }
    Ok(())
}

#[test]
fn an_attribute_is_one_variable() -> Result<()> {
    let mut net = Network::new();
    let plugin = net.linked_plugin("almanac")?;
    let issue = net.object("issue", &plugin, "Issue")?;
    net.post(net.attribute::<i64>(issue, "month")?.ge(3))?;
    net.post(net.attribute::<i64>(issue, "month")?.le(4))?;
    assert_eq!(net.domain_of(&net.attribute::<i64>(issue, "month")?)?, (3..=4).into());
    assert_eq!(net.domain(issue)?, None);
    Ok(())
}

#[test]
fn an_open_domain_is_unknown_until_something_closes_it() -> Result<()> {
    let mut net = Network::new();
    let plugin = net.linked_plugin("almanac")?;
    let issue = net.object("issue", &plugin, "Issue")?;
    let (year, month) = (net.attribute::<i64>(issue, "year")?, net.attribute::<i64>(issue, "month")?);
    net.post(month.eq(7))?;
    let answer = net.solve()?;
    assert_eq!(answer.status(), Status::Unknown);
    assert!(answer.cause().unwrap().contains("`issue` is open") && answer.cause().unwrap().contains("`issue.year`"));

    let years = net.post(year.is_in(2001..=2003))?;
    assert_eq!(net.count(&Options::new())?.count(), 3);
    net.post(year.ge(2003))?;
    assert_eq!(net.domain(issue)?, Some(vec!["2003-7".into()]));
    net.retract(years)?;
    assert_eq!((net.domain(issue)?, net.solve()?.status()), (None, Status::Unknown));
    Ok(())
}

#[test]
fn one_answer_triggers_the_next() -> Result<()> {
    let mut net = Network::new();
    let (depot, almanac) = (net.linked_plugin("depot")?, net.linked_plugin("almanac")?);
    let (part, issue) = (net.object("part", &depot, "Part")?, net.object("issue", &almanac, "Issue")?);
    let month = net.int("month", tenon::MIN_INT..=tenon::MAX_INT)?;
    net.post(net.attribute::<String>(part, "id")?.eq("p5"))?;
    net.post(net.attribute::<i64>(issue, "year")?.eq(net.attribute::<i64>(part, "size")? + 2000))?;
    net.post(net.attribute::<i64>(issue, "month")?.eq(month) & (month % 5).eq(0))?;
    assert_eq!(net.possible_values(issue, &Options::new())?.values(), &Some(vec!["2004-10".into(), "2004-5".into()]));
    assert!(net.post(part.eq(issue)).is_err());
    Ok(())
}

#[test]
fn refresh_forgets_what_was_said_and_the_cache_spares_calls_until_then() -> Result<()> {
    let stock = Arc::new(Mutex::new(3));
    let mut builder = Builder::new("shop");
    let seen = stock.clone();
    builder.function("stock", &["shelf"], move |shelf: i64| shelf * *seen.lock().unwrap());
    let (mut net, plugin) = (Network::new(), Plugin::build(builder)?);
    let shelf = net.int("shelf", 1..=4)?;
    net.post(net.call::<i64>(&plugin, "stock", (shelf,))?.le(6))?;
    assert_eq!(net.count(&Options::new())?.count(), 2);
    *stock.lock().unwrap() = 2;
    assert_eq!(net.count(&Options::new())?.count(), 2);
    let statistics = &plugin.statistics()[0];
    assert!(statistics.calls == 4 && statistics.cache_hits > 0, "{statistics:?}");
    net.refresh(&plugin)?;
    assert_eq!(net.count(&Options::new())?.count(), 3);
    Ok(())
}

#[test]
fn an_assignment_is_a_solution_only_if_some_method_judges_it() -> Result<()> {
    let mut builder = Builder::new("roots");
    builder.relation("square", &[("x", tenon_sdk::Kind::Int)], tenon_sdk::Kind::Int).method(Method::new(
        "roots",
        &["value"],
        "x",
        |value: i64| (-9..=9).filter(|x| x * x == value).collect::<Set<i64>>(),
    ));
    let (mut net, plugin) = (Network::new(), Plugin::build(builder)?);
    let (x, y) = (net.int("x", -9..=9)?, net.int("y", 1..=10)?);
    let square = net.call::<i64>(&plugin, "square", (x,))?;
    let equation = net.post(square.eq(y))?;
    let answer = net.count(&Options::new())?;
    assert_eq!((answer.count(), answer.is_complete()), (6, true));

    net.retract(equation)?;
    net.post(square.ne(y))?;
    let answer = net.solve()?;
    assert_eq!(answer.status(), Status::Unknown);
    assert!(answer.cause().unwrap().contains("no method of `roots.square`"));
    Ok(())
}

#[test]
fn objects_and_their_attributes_are_saved() -> Result<()> {
    let path = std::env::temp_dir().join(format!("tenon-objects-{}.json", std::process::id()));
    let mut net = Network::new();
    let plugin = net.linked_plugin("depot")?;
    let (a, b) = (net.object("a", &plugin, "Part")?, net.object("b", &plugin, "Part")?);
    net.post(net.attribute::<Object>(a, "parent")?.eq(b) & net.attribute::<f64>(a, "price")?.ge(0.6))?;
    net.post(net.attribute::<String>(b, "colour")?.eq("red") & net.call_member::<bool>(a, "fits", (0,))?)?;
    net.save(&path)?;
    let mut net = Network::open(&path)?;
    std::fs::remove_file(path).unwrap();
    let a = net.variable::<Object>("a")?;
    assert_eq!(net.possible_values(a, &Options::new())?.values(), &Some(vec!["p7".into()]));
    Ok(())
}
