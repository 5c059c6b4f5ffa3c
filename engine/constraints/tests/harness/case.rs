//! Random instances of a constraint, small enough for brute force and rich in what has tripped other solvers.

use std::fmt;

use fastrand::Rng;
use tenon_constraints::{Argument, Arguments, Definition, Kind, Rows, member};
use tenon_domains::{IntSet, MAX_INT, MIN_INT};
use tenon_kernel::{Lit, Solver, View};

use crate::samples;

const MAX_ASSIGNMENTS: u64 = 600;

/// What stands in a variable's place.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Constant(i64),
    /// `sign * variables[index] + offset`.
    Variable {
        index: usize,
        sign: i64,
        offset: i64,
    },
}

#[derive(Debug)]
pub struct Variable {
    pub values: IntSet,
    /// What it is declared with. A constraint takes it down to `values`.
    pub declared: IntSet,
}

pub struct Case {
    pub definition: &'static Definition,
    pub variables: Vec<Variable>,
    pub arguments: Arguments<Operand>,
    /// Every assignment of the variables, and whether the constraint holds for it.
    pub assignments: Vec<(Vec<i64>, bool)>,
}

/// Draws the parts of one case.
pub struct Sampler<'a> {
    pub rng: &'a mut Rng,
    variables: Vec<Variable>,
    /// In a third of the cases, some values are moved out to around this, beyond 32 bits or at the end of the range.
    far: i64,
    has_unbounded: bool,
}

impl Sampler<'_> {
    /// A small value, most often one that is an index of a short array.
    pub fn small(&mut self) -> i64 {
        if self.rng.u8(..5) == 0 { self.rng.i64(-4..=6) } else { self.rng.i64(0..=3) }
    }

    pub fn constant(&mut self) -> i64 {
        let far = self.far * i64::from(self.rng.choice([0, 0, 0, 1, 1, -1]).unwrap());
        (self.small() + far).clamp(MIN_INT, MAX_INT)
    }

    pub fn set(&mut self) -> IntSet {
        (0..self.rng.usize(..4)).fold(IntSet::new(), |set, _| set.union(&(self.constant()..=self.constant()).into()))
    }

    pub fn length(&mut self) -> usize {
        self.rng.choice([0, 1, 2, 2, 3, 3, 3, 4, 4, 5]).unwrap()
    }

    pub fn int(&mut self) -> Operand {
        let first = self.constant().min(MAX_INT - 4);
        let values: IntSet = match self.rng.bool() {
            true => (first..=first + self.rng.i64(1..=3)).into(),
            false => (0..self.rng.usize(2..=5)).map(|_| self.constant()).collect(),
        };
        let known = self.rng.usize(..self.variables.len() + 1);
        let is_moderate =
            |variable: &Variable| variable.declared.ranges().iter().all(|run| run.0 > -(1 << 60) && run.1 < 1 << 60);
        match self.rng.u8(..10) {
            0 => Operand::Constant(self.constant()),
            1 if known < self.variables.len() => Operand::Variable { index: known, sign: 1, offset: 0 },
            2 if self.variables.get(known).is_some_and(is_moderate) => {
                Operand::Variable { index: known, sign: self.rng.choice([1, -1]).unwrap(), offset: self.small() }
            }
            _ => self.over(values),
        }
    }

    pub fn boolean(&mut self) -> Operand {
        let known = self.rng.usize(..self.variables.len() + 1);
        let is_boolean = self.variables.get(known).is_some_and(|variable| variable.declared == (0..=1).into());
        match self.rng.u8(..8) {
            0 => Operand::Constant(self.rng.i64(0..=1)),
            1 if is_boolean => Operand::Variable { index: known, sign: 1, offset: 0 },
            2 if is_boolean => Operand::Variable { index: known, sign: -1, offset: 1 },
            _ => self.add((0..=1).into(), (0..=1).into()),
        }
    }

    /// A new variable with these values.
    pub fn over(&mut self, values: IntSet) -> Operand {
        let (min, max) = (values.min().unwrap(), values.max().unwrap());
        let declared = match self.rng.u8(..8) {
            0 | 1 if self.has_unbounded => (MIN_INT..=MAX_INT).into(),
            2 => (MIN_INT.max(min - 70)..=MAX_INT.min(max + 70)).into(),
            3 => (min..=max).into(),
            _ => values.clone(),
        };
        self.add(values, declared)
    }

    fn add(&mut self, values: IntSet, declared: IntSet) -> Operand {
        if values.len() * self.variables.iter().map(|variable| variable.values.len()).product::<u64>() > MAX_ASSIGNMENTS
        {
            return Operand::Constant(self.rng.choice(values.iter().collect::<Vec<_>>()).unwrap());
        }
        self.variables.push(Variable { values, declared });
        Operand::Variable { index: self.variables.len() - 1, sign: 1, offset: 0 }
    }

    fn arguments(&mut self, definition: &Definition) -> Vec<Argument<Operand>> {
        let mut lengths: Vec<usize> = Vec::new();
        let arguments = definition.parameters.iter().map(|parameter| {
            let length = parameter.as_long_as.map_or_else(|| self.length(), |other| lengths[other]);
            lengths.push(length);
            match parameter.kind {
                Kind::Int => Argument::One(self.int()),
                Kind::Bool => Argument::One(self.boolean()),
                Kind::Ints => Argument::Many((0..length).map(|_| self.int()).collect()),
                Kind::Bools => Argument::Many((0..length).map(|_| self.boolean()).collect()),
                Kind::Constant => Argument::Constant(self.constant()),
                Kind::Constants => Argument::Constants((0..length).map(|_| self.constant()).collect()),
                Kind::Set => Argument::Set(self.set()),
                Kind::Rows => {
                    let count = self.rng.usize(..3 << (2 * lengths[0]).min(7));
                    Argument::Rows(Rows::new(lengths[0], (0..count * lengths[0]).map(|_| self.constant()).collect()))
                }
            }
        });
        arguments.collect()
    }
}

impl Case {
    pub fn random(definition: &'static Definition, rng: &mut Rng) -> Self {
        for _ in 0..10_000 {
            let far = rng.choice([0, 0, 0, 0, 0, 0, 3000, 1 << 33, MAX_INT - 2]).unwrap();
            let mut sampler = Sampler { has_unbounded: rng.u8(..4) == 0, rng, variables: Vec::new(), far };
            let special = sampler.rng.bool().then(|| samples::special(definition.name, &mut sampler)).flatten();
            let arguments = Arguments(special.unwrap_or_else(|| sampler.arguments(definition)));
            if definition.check(&arguments.map(|_| ())).is_ok() {
                let assignments = brute_force(definition, &sampler.variables, &arguments);
                return Self { definition, variables: sampler.variables, arguments, assignments };
            }
        }
        panic!("no valid arguments for `{}`", definition.name)
    }

    /// Adds the variables as they are declared.
    pub fn declare(&self, solver: &mut Solver) -> Vec<View> {
        self.variables.iter().map(|variable| solver.new_int(&variable.declared)).collect()
    }

    /// Takes the variables down to their values.
    pub fn restrict(&self, solver: &mut Solver, xs: &[View]) {
        self.variables.iter().zip(xs).for_each(|(variable, &x)| member::post(solver, Lit::TRUE, x, &variable.values));
    }

    pub fn views(&self, solver: &Solver, xs: &[View]) -> Arguments<View> {
        self.arguments.map(|operand| match *operand {
            Operand::Constant(value) => View::constant(value),
            Operand::Variable { index, sign, offset } => {
                solver.shifted(if sign < 0 { -xs[index] } else { xs[index] }, offset).unwrap()
            }
        })
    }
}

fn brute_force(
    definition: &Definition,
    variables: &[Variable],
    arguments: &Arguments<Operand>,
) -> Vec<(Vec<i64>, bool)> {
    let mut assignments = vec![Vec::new()];
    for variable in variables {
        let extended = |known: &Vec<i64>| {
            variable.values.iter().map(|value| [known.as_slice(), &[value]].concat()).collect::<Vec<_>>()
        };
        assignments = assignments.iter().flat_map(extended).collect();
    }
    let judge = |assignment: Vec<i64>| {
        let holds = (definition.holds)(&arguments.map(|operand| match *operand {
            Operand::Constant(value) => value,
            Operand::Variable { index, sign, offset } => sign * assignment[index] + offset,
        }));
        (assignment, holds)
    };
    assignments.into_iter().map(judge).collect()
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?} over {:?}", self.definition.name, self.arguments.0, self.variables)
    }
}
