//! Messages with generic nogoods and with ground ones, on generated supply chains.
//!
//! `cargo bench --bench agents -- [SEEDS [AGENTS]]`. The counts are the same on every machine and in every profile.
//!
//! Each agent makes the components of one type, with a grade from 0 to 3. Each but the first also sees the type of an
//! earlier agent, and has three constraints as all do: on its number of components, on its own grades, and one that
//! ties them to the grades of that type. Only constraints that a hidden solution meets are drawn.

use std::error::Error;

use fastrand::Rng;
use tenon::{Attribute, Component, Expr, Network};
use tenon_agents::configure::{Agent, Nogoods, Outcome, run};

/// Agents and instances, as in the evaluation of Felfernig and others.
const SIZES: [(usize, usize); 4] = [(3, 30), (6, 120), (10, 140), (12, 164)];
const TOP_GRADE: i64 = 3;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One type, with the grades that it has in the hidden solution.
struct Part {
    name: String,
    grades: Vec<i64>,
}

impl Part {
    fn new(position: usize, count: usize, rng: &mut Rng) -> Self {
        let least = rng.i64(0..TOP_GRADE);
        Self { name: format!("T{position}"), grades: (0..count).map(|_| least + rng.i64(0..=1)).collect() }
    }

    fn declare(&self, net: &mut Network) -> Result<(Component, Attribute<i64>)> {
        let component = net.component(&self.name, self.grades.len() as u64)?;
        Ok((component, net.add_attribute(component, "grade", 0..=TOP_GRADE)?))
    }

    fn span(&self) -> (i64, i64) {
        self.grades.iter().fold((TOP_GRADE, 0), |(min, max), &grade| (min.min(grade), max.max(grade)))
    }
}

fn network(own: &Part, supplier: Option<&Part>, rng: &mut Rng) -> Result<Network> {
    let mut net = Network::new();
    let ((mine, grade), (min, max)) = (own.declare(&mut net)?, own.span());
    net.post(mine.count().eq(own.grades.len() as i64))?;
    let (least, most) = (min - rng.i64(0..=1), max + rng.i64(0..=1));
    net.post(mine.all(|it| it.get(grade).is_in(least..=most)))?;
    if let Some(supplier) = supplier {
        let ((theirs, their_grade), (their_min, their_max)) = (supplier.declare(&mut net)?, supplier.span());
        let each_pair = |holds: &dyn Fn(Expr<i64>) -> Expr<bool>| {
            theirs.all(|a| mine.all(|b| holds(a.get(their_grade) - b.get(grade))))
        };
        net.post(match rng.u8(..3) {
            0 => each_pair(&|lead| lead.ge(their_min - max)),
            1 => each_pair(&|lead| lead.le(their_max - min)),
            _ => each_pair(&|lead| lead.is_in(their_min - max..=their_max - min)),
        })?;
    }
    Ok(net)
}

fn networks(agents: usize, instances: usize, seed: u64) -> Result<Vec<Network>> {
    let mut rng = Rng::with_seed(seed);
    let parts: Vec<Part> = (0..agents).map(|at| Part::new(at, (instances + at) / agents, &mut rng)).collect();
    (0..agents).map(|at| network(&parts[at], (at > 0).then(|| &parts[rng.usize(..at)]), &mut rng)).collect()
}

/// All messages, and the nogoods among them.
fn messages(networks: Vec<Network>, kind: Nogoods) -> Result<[u64; 2]> {
    let (roster, mut agents, mut counts) = (networks.len(), Vec::new(), [0; 2]);
    for (position, network) in networks.into_iter().enumerate() {
        agents.push(Agent::new(&position.to_string(), position, roster, network)?.with_nogoods(kind));
    }
    let outcome = run(&mut agents, |envelope| {
        counts[0] += 1;
        counts[1] += u64::from(envelope.message.kind() == "nogood");
    })?;
    match outcome {
        Outcome::Satisfiable(_) => Ok(counts),
        other => Err(format!("there is a solution, but the outcome is {other:?}").into()),
    }
}

fn main() -> Result<()> {
    let mut numbers = std::env::args().skip(1).filter(|argument| argument != "--bench").map(|text| text.parse::<u64>());
    let (seeds, only) = (numbers.next().transpose()?.unwrap_or(5), numbers.next().transpose()?);
    println!("| Agents | Instances | Generic: messages | nogoods | Ground: messages | nogoods | Ratio of messages |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (agents, instances) in SIZES.into_iter().filter(|size| only.is_none_or(|only| only == size.0 as u64)) {
        let mut means = Vec::new();
        for kind in [Nogoods::Generic, Nogoods::Ground] {
            let counts = (0..seeds).map(|seed| messages(networks(agents, instances, seed)?, kind));
            let counts = counts.collect::<Result<Vec<_>>>()?;
            means.extend([0, 1].map(|at| counts.iter().map(|count| count[at]).sum::<u64>() as f64 / seeds as f64));
        }
        let cells: Vec<String> = means.iter().map(|mean| format!("{mean:.0}")).collect();
        println!("| {agents} | {instances} | {} | {:.2} |", cells.join(" | "), means[0] / means[2]);
    }
    Ok(())
}
