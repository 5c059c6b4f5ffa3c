//! Messages with generic nogoods and with ground ones, on generated supply chains.
//!
//! `cargo bench --bench agents -- [PROBLEMS [ATTRIBUTES [AGENTS]]]`. The counts are the same on every machine and in every profile.
//!
//! Each agent makes the components of one type, whose attributes have eight grades each, and fixes their number. Each
//! but the first also sees the type of an earlier agent, its supplier, and says which of those grades go with which of
//! its own. As in the paper's switch, the demands come from the ends of the chains: an agent that supplies nobody fixes
//! its grades. A hidden solution meets all constraints. More attributes give more conflicts.

use std::collections::VecDeque;
use std::error::Error;
use std::time::Instant;

use fastrand::Rng;
use tenon::{Attribute, Component, Expr, IntSet, Network};
use tenon_agents::configure::{Agent, Nogoods, Outcome};

/// Agents and instances, as in the evaluation of Felfernig and others.
const SIZES: [(usize, usize); 4] = [(3, 30), (6, 120), (10, 140), (12, 164)];
const TOP_GRADE: i64 = 7;
const LIMIT: u64 = 1000;
/// A ground run is cut off at this many times the messages of the generic one.
const CUT_OFF: u64 = 8;
/// The paper leaves starting and ending a run to a mediator, and has only these.
const PAPER_KINDS: [&str; 5] = ["ok?", "nogood", "addlink", "announce", "domain"];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Which grades go together, for each pair of a supplier's component and a customer's.
#[derive(Clone, Copy)]
enum Tie {
    /// Each two grades do, with a chance of one in three.
    Table,
    /// Those with one difference do.
    Offset,
}

/// One type, with the number and the grades of its instances in the hidden solution.
struct Part {
    name: String,
    count: i64,
    grades: Vec<i64>,
}

impl Part {
    fn new(position: usize, count: usize, attributes: usize, rng: &mut Rng) -> Self {
        let grades = (0..attributes).map(|_| rng.i64(0..=TOP_GRADE)).collect();
        Self { name: format!("T{position}"), count: count as i64, grades }
    }

    fn declare(&self, net: &mut Network) -> Result<(Component, Vec<Attribute<i64>>)> {
        let component = net.component(&self.name, LIMIT)?;
        let add = |at: usize| net.add_attribute(component, &format!("grade{at}"), 0..=TOP_GRADE);
        Ok((component, (0..self.grades.len()).map(add).collect::<tenon::Result<_>>()?))
    }
}

fn network(own: &Part, supplier: Option<&Part>, is_last: bool, rng: &mut Rng) -> Result<Network> {
    let mut net = Network::new();
    let (mine, grades) = own.declare(&mut net)?;
    net.post(mine.count().eq(own.count))?;
    if is_last {
        for (&grade, &hidden) in grades.iter().zip(&own.grades) {
            net.post(mine.all(|it| it.get(grade).eq(hidden)))?;
        }
    }
    let Some(supplier) = supplier else { return Ok(net) };

    let (theirs, their_grades) = supplier.declare(&mut net)?;
    for (at, (&grade, &their_grade)) in grades.iter().zip(&their_grades).enumerate() {
        let (hidden, their_hidden) = (own.grades[at], supplier.grades[at]);
        let (tie, mut rows) = (if rng.bool() { Tie::Table } else { Tie::Offset }, Vec::new());
        for used in 0..=TOP_GRADE {
            let goes_with = |&supplied: &i64| match tie {
                Tie::Table => (used, supplied) == (hidden, their_hidden) || rng.u8(..3) == 0,
                Tie::Offset => supplied - used == their_hidden - hidden,
            };
            let suitable: IntSet = (0..=TOP_GRADE).filter(goes_with).collect();
            // This says what a constraint on each pair would, in linear size.
            rows.push(mine.all(|it| it.get(grade).ne(used)) | theirs.all(|it| it.get(their_grade).is_in(suitable)));
        }
        net.post(Expr::all(rows))?;
    }
    Ok(net)
}

fn networks((agents, instances): (usize, usize), attributes: usize, seed: u64) -> Result<Vec<Network>> {
    let mut rng = Rng::with_seed(seed);
    let parts: Vec<Part> =
        (0..agents).map(|at| Part::new(at, (instances + at) / agents, attributes, &mut rng)).collect();
    let suppliers: Vec<Option<usize>> = (0..agents).map(|at| (at > 0).then(|| rng.usize(..at))).collect();
    let network = |at: usize| {
        let supplier = suppliers[at].map(|supplier| &parts[supplier]);
        network(&parts[at], supplier, !suppliers.contains(&Some(at)), &mut rng)
    };
    (0..agents).map(network).collect()
}

/// What was delivered in one run, or in several together.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    all: u64,
    paper_kinds: u64,
    nogoods: u64,
    runs_cut_off: u64,
}

impl Tally {
    /// Runs for at most `most` messages, which are delivered in the order in which they were sent.
    fn of(networks: Vec<Network>, kind: Nogoods, most: u64) -> Result<Self> {
        let (roster, mut agents, mut queue) = (networks.len(), Vec::new(), VecDeque::new());
        for (position, network) in networks.into_iter().enumerate() {
            agents.push(Agent::new(&position.to_string(), position, roster, network)?.with_nogoods(kind));
            queue.extend(agents[position].start()?);
        }
        let mut tally = Self::default();
        while let Some(envelope) = queue.pop_front() {
            if tally.all == most {
                return Ok(Self { runs_cut_off: 1, ..tally });
            }
            tally.all += 1;
            tally.paper_kinds += u64::from(PAPER_KINDS.contains(&envelope.message.kind()));
            tally.nogoods += u64::from(envelope.message.kind() == "nogood");
            queue.extend(agents[envelope.to].receive(envelope)?);
        }
        if !agents.iter().all(|agent| matches!(agent.outcome(), Some(Outcome::Satisfiable(_)))) {
            return Err(format!("there is a solution, but the outcome is {:?}", agents[0].outcome()).into());
        }
        Ok(tally)
    }

    fn add(&mut self, other: Self) {
        self.all += other.all;
        self.paper_kinds += other.paper_kinds;
        self.nogoods += other.nogoods;
        self.runs_cut_off += other.runs_cut_off;
    }

    fn counts(self) -> [u64; 3] {
        [self.all, self.paper_kinds, self.nogoods]
    }
}

/// The generic count, the ground one and their ratio, for each way to count.
fn cells(generic: Tally, ground: Tally) -> String {
    let (least, most) = if ground.runs_cut_off > 0 { ("≥ ", "≤ ") } else { ("", "") };
    let cell = |(few, many): (u64, u64)| match many {
        0 => format!("{few} / 0"),
        _ => format!("{few} / {least}{many}: {most}{:.2}", few as f64 / many as f64),
    };
    Vec::from_iter(generic.counts().into_iter().zip(ground.counts()).map(cell)).join(" | ")
}

fn main() -> Result<()> {
    let mut numbers = std::env::args().skip(1).filter(|argument| argument != "--bench").map(|text| text.parse::<u64>());
    let (seeds, attributes) =
        (numbers.next().transpose()?.unwrap_or(3), numbers.next().transpose()?.unwrap_or(1) as usize);
    let only = numbers.next().transpose()?;
    println!("| Agents | Instances | All messages | The paper's five kinds | Nogoods |");
    println!("| --- | --- | --- | --- | --- |");
    for size in SIZES.into_iter().filter(|size| only.is_none_or(|only| only == size.0 as u64)) {
        let (mut generic, mut ground) = (Tally::default(), Tally::default());
        for seed in 0..seeds {
            let start = Instant::now();
            let few = Tally::of(networks(size, attributes, seed)?, Nogoods::Generic, u64::MAX)?;
            let generic_time = start.elapsed();
            let many = Tally::of(networks(size, attributes, seed)?, Nogoods::Ground, CUT_OFF * few.all)?;
            eprintln!("{} agents, seed {seed}, generic in {generic_time:.2?}: {}", size.0, cells(few, many));
            generic.add(few);
            ground.add(many);
        }
        println!("| {} | {} | {} |", size.0, size.1, cells(generic, ground));
    }
    Ok(())
}
