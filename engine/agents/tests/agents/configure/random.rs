//! Random problems, each as one network and as a network for each agent.

use fastrand::Rng;
use tenon_agents::configure::{Agent, Configuration};
use tenon_network::{Attribute, Component, Expr, Field, Instance, Network, Options, Port, Status, Symbol, Value};

const COLOURS: [&str; 3] = ["red", "green", "blue"];
const TYPES: [&str; 2] = ["Rack", "Card"];
const KINDS: u8 = 18;

pub struct Problem {
    limit: u64,
    /// For each agent, the seeds of its constraints.
    constraints: Vec<Vec<u64>>,
}

/// A network that declares each thing when it is first used, so that agents know different parts of the problem.
struct Draft {
    net: Network,
    limit: u64,
}

impl Draft {
    fn int(&mut self, name: &str) -> Expr<i64> {
        self.net.variable(name).or_else(|_| self.net.int(name, [-2, 0, 1, 2, 3])).unwrap().into()
    }

    fn on(&mut self) -> Expr<bool> {
        self.net.variable("on").or_else(|_| self.net.bool("on")).unwrap().into()
    }

    fn paint(&mut self) -> Expr<Symbol> {
        self.net.variable("paint").or_else(|_| self.net.symbol("paint", COLOURS)).unwrap().into()
    }

    fn component(&mut self, name: &str) -> (Component, Attribute<i64>) {
        let component = self.net.component_named(name).unwrap_or_else(|| {
            let rack = (name == "Card").then(|| self.component("Rack").0);
            let component = self.net.component(name, self.limit).unwrap();
            self.net.add_attribute::<i64>(component, "size", 0..=2).unwrap();
            if let Some(rack) = rack {
                self.net.add_attribute::<bool>(component, "hot", [false, true]).unwrap();
                self.net.add_port(component, "rack", rack).unwrap();
            } else {
                self.net.add_attribute::<Symbol>(component, "colour", COLOURS).unwrap();
            }
            component
        });
        let Some(Field::Int(size)) = self.net.field_named(component, "size") else { unreachable!() };
        (component, size)
    }

    fn cards(&mut self) -> (Component, Port, Attribute<bool>) {
        let card = self.component("Card").0;
        let fields = ["rack", "hot"].map(|name| self.net.field_named(card, name));
        let [Some(Field::Port(rack)), Some(Field::Bool(hot))] = fields else { unreachable!() };
        (card, rack, hot)
    }

    fn condition(&mut self, rng: &mut Rng) -> Expr<bool> {
        let (relation, small, kind) = (rng.u8(..4), rng.i64(0..=2), rng.u8(..KINDS));
        let compare = |left: Expr<i64>, right: Expr<i64>| match relation {
            0 => left.le(right),
            1 => left.ge(right),
            2 => left.eq(right),
            _ => left.ne(right),
        };
        let (variable, colour) = (["x", "y", "z"][rng.usize(..3)], COLOURS[rng.usize(..3)]);
        match kind {
            0 => return compare(self.int(variable) + small, self.int(["x", "y", "z"][rng.usize(..3)])),
            1 => return self.on().eq(compare(self.int(variable), small.into())),
            2 => return self.paint().eq(colour) ^ self.on(),
            3 => return self.condition(rng) | self.condition(rng),
            _ => {}
        }
        let (component, size) = self.component(TYPES[rng.usize(..2)]);
        let fits = |it: Instance| compare(it.get(size), small.into());
        match kind {
            4 => compare(component.count(), (small + 1).into()),
            5 => compare(component.count(), self.int(variable)),
            6 => component.all(fits),
            7 => component.any(fits),
            8 => compare(component.count_where(|it| it.get(size).eq(small)), rng.i64(1..=2).into()),
            9 => compare(component.sum(|it| it.get(size)), self.int(variable) + 1),
            10 => component.all(|a| component.all(|b| a.eq(&b) | a.get(size).ne(b.get(size)))),
            11 => fits(component.at(rng.i64(1..=2))),
            12 => component.all(|it| compare(it.get(size) + small, it.index())),
            13 => {
                let (rack, paint) = (self.component("Rack").0, self.paint());
                let Some(Field::Symbol(own)) = self.net.field_named(rack, "colour") else { unreachable!() };
                rack.any(|it| it.get(own).eq(paint)) & rack.all(|it| it.get(own).ne(colour))
            }
            _ => {
                let ((card, port, hot), (rack, slots)) = (self.cards(), self.component("Rack"));
                match kind {
                    14 => rack.all(|r| compare(card.count_where(|c| c.follow(port).eq(&r)), r.get(slots))),
                    15 => card.all(|c| c.get(hot).eq(compare(c.follow(port).get(slots), small.into()))),
                    16 => card.any(|a| card.any(|b| a.follow(port).ne(&b.follow(port)) & a.get(hot) & !b.get(hot))),
                    _ => card.any(|c| compare(c.follow(port).index(), (small + 1).into())),
                }
            }
        }
    }
}

impl Problem {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let agents = (0..rng.usize(2..=5)).map(|_| (0..rng.usize(1..=3)).map(|_| rng.u64(..)).collect()).collect();
        // Above eight, agents reason within a horizon.
        Self { limit: [2, 3, 3, 4, 9][rng.usize(..5)], constraints: agents }
    }

    fn network(&self, seeds: &[u64]) -> Network {
        let mut draft = Draft { net: Network::new(), limit: self.limit };
        for &seed in seeds {
            let condition = draft.condition(&mut Rng::with_seed(seed));
            draft.net.post_named(&format!("secret{seed}"), condition).unwrap();
        }
        draft.net
    }

    pub fn central(&self) -> Network {
        self.network(&self.constraints.concat())
    }

    pub fn agent(&self, position: usize) -> Agent {
        let network = self.network(&self.constraints[position]);
        Agent::new(&format!("agent{position}"), position, self.constraints.len(), network).unwrap()
    }

    pub fn agents(&self) -> Vec<Agent> {
        (0..self.constraints.len()).map(|position| self.agent(position)).collect()
    }

    /// Whether the central solver takes `configuration` as a solution.
    pub fn accepts(&self, configuration: &Configuration) -> bool {
        let (mut net, mut pins) = (self.central(), Vec::new());
        for var in net.variables() {
            pins.push(match configuration.value(net.variable_name(var).unwrap()).unwrap() {
                Value::Int(value) => net.typed::<i64>(var).unwrap().eq(value),
                Value::Bool(value) => net.typed::<bool>(var).unwrap().eq(value),
                name => net.typed::<Symbol>(var).unwrap().eq(name.to_string().as_str()),
            });
        }
        for component in net.components() {
            let (names, rows) = configuration.instances(&net.description(component).unwrap().name).unwrap();
            pins.push(component.count().eq(rows.len() as i64));
            for (index, row) in (1_i64..).zip(rows) {
                let it = component.at(index);
                pins.extend(names.iter().zip(row).map(|(name, value)| {
                    match (net.field_named(component, name), value) {
                        (Some(Field::Int(field)), Value::Int(value)) => it.get(field).eq(value),
                        (Some(Field::Bool(field)), Value::Bool(value)) => it.get(field).eq(value),
                        (Some(Field::Symbol(field)), Value::Symbol(name)) => it.get(field).eq(name.as_str()),
                        (Some(Field::Port(port)), Value::Int(index)) => it.follow(port).index().eq(index),
                        other => panic!("{other:?}"),
                    }
                }));
            }
        }
        net.solve_with(&Options::new().assume(Expr::all(pins))).unwrap().status() == Status::Satisfiable
    }

    /// The same with only the constraints that `keeps`, which gets an agent's position and a number from 1.
    pub fn with_only(&self, keeps: impl Fn(usize, usize) -> bool) -> Self {
        let kept = |(agent, seeds): (usize, &Vec<u64>)| {
            (1..).zip(seeds).filter(|&(number, _)| keeps(agent, number)).map(|(_, &seed)| seed).collect()
        };
        Self { limit: self.limit, constraints: self.constraints.iter().enumerate().map(kept).collect() }
    }
}
