//! Facts that are true of a view, from which a nogood is chosen.

use std::collections::{BTreeMap, BTreeSet};

use tenon_network::{MAX_INT, MIN_INT};

use super::assignment::{Assignment, Datum};
use super::declaration::{Declaration, Values};
use super::nogood::{Bound, Condition, Fact, Scene, Test};

/// An attribute with more distinct values is described by an even sample of this many, and by whole instances.
const MOST_VALUES: usize = 8;

fn exactly(value: &Datum) -> Condition {
    value.int().map_or_else(|| Condition::Is(value.clone()), |value| Condition::Between(value, value))
}

/// Ground facts that allow `assignment` for `name`, and nothing else.
pub fn ground(name: &str, declaration: &Declaration, assignment: &Assignment) -> Vec<Fact> {
    let instances = match assignment {
        Assignment::Value(value) => return vec![Fact::Variable { name: name.into(), condition: exactly(value) }],
        Assignment::Instances(instances) => instances,
    };
    let mut facts = [Bound::AtLeast, Bound::AtMost].map(|bound| Fact::counter(name, bound(instances.count()))).to_vec();
    for (index, row) in (1..).zip(&instances.rows) {
        for (attribute, value) in instances.attributes.iter().zip(row) {
            let is_port = declaration.ports().any(|port| port.0 == attribute);
            let condition = if is_port { Condition::Is(value.clone()) } else { exactly(value) };
            facts.push(Fact::Instance { component: name.into(), index, attribute: attribute.clone(), condition });
        }
    }
    facts
}

/// Descriptions of all that `scene` declares, which name no instance. Earlier ones, and earlier facts in each, tend to
/// make nogoods that rule out more.
///
/// A constraint on all instances is broken by a few of them, whatever the others are. So the first descriptions say only
/// that there are such instances, which is also far easier to refute than how many there are.
pub fn generic(scene: Scene<'_>) -> Vec<Vec<Fact>> {
    let mut description = Description::default();
    for name in scene.directory.0.keys() {
        match scene.view.get(name).map(|proposal| &proposal.assignment) {
            Some(Assignment::Value(value)) => {
                description.plain.push(Fact::Variable { name: name.clone(), condition: exactly(value) });
            }
            Some(Assignment::Instances(_)) => description.add_component(scene, name),
            None => {}
        }
    }
    description.few.sort_by_key(|fact| !says_none(fact));
    let Description { plain, many, some, few, counters, sums, rows, wiring } = description;
    let witnesses = [&plain[..], &capped(&some, 1), &capped(&rows, 1), &capped(&some, 2)].concat();
    let none = &few[..few.partition_point(says_none)];
    let tallies = [&plain[..], &counters, &few, &many, &some].concat();
    let descriptions = [
        witnesses.clone(),
        [&witnesses[..], &capped(&wiring, 1)].concat(),
        [&witnesses, none, &capped(&wiring, 1)].concat(),
        [&plain[..], &counters, &sums].concat(),
        [&plain[..], &many, &some].concat(),
        tallies.clone(),
        [tallies, rows, sums, wiring].concat(),
    ];
    let mut descriptions = Vec::from(descriptions.map(|mut facts| {
        let mut seen = BTreeSet::new();
        facts.retain(|fact| seen.insert(fact.clone()));
        facts
    }));
    descriptions.dedup();
    descriptions
}

fn says_none(fact: &Fact) -> bool {
    matches!(fact, Fact::Count { bound: Bound::AtMost(0), .. })
}

/// `facts`, with no least number above `most`.
fn capped(facts: &[Fact], most: i64) -> Vec<Fact> {
    let mut facts = facts.to_vec();
    for fact in &mut facts {
        if let Fact::Count { bound: Bound::AtLeast(least), .. } = fact {
            *least = most.min(*least);
        }
    }
    facts
}

#[derive(Default)]
struct Description {
    /// Variables, and the least number of instances.
    plain: Vec<Fact>,
    /// At least so many instances are above, or below, a value.
    many: Vec<Fact>,
    /// At least so many have a value.
    some: Vec<Fact>,
    /// At most so many have a value, or one within a range.
    few: Vec<Fact>,
    /// The greatest number of instances.
    counters: Vec<Fact>,
    sums: Vec<Fact>,
    /// At least so many have all these values.
    rows: Vec<Fact>,
    /// The same, with what their ports point at and what points at them.
    wiring: Vec<Fact>,
}

impl Description {
    fn add_component(&mut self, scene: Scene<'_>, component: &str) {
        let count = scene.count(component);
        self.plain.extend((count > 0).then(|| Fact::counter(component, Bound::AtLeast(count))));
        self.counters.push(Fact::counter(component, Bound::AtMost(count)));
        for (attribute, values) in scene.directory.declaration(component).map_or(&[][..], Declaration::attributes) {
            self.add_attribute(scene, component, attribute, values);
        }
        let classes = |pattern_of: &dyn Fn(i64) -> Vec<Test>| {
            let classes = tally(scene.indices(component).map(pattern_of)).into_iter();
            classes.map(|(pattern, count)| Fact::Count {
                component: component.into(),
                pattern,
                bound: Bound::AtLeast(count),
            })
        };
        self.rows.extend(classes(&|index| row(scene, component, index)));
        self.wiring.extend(classes(&|index| surroundings(scene, component, index)));
    }

    fn add_attribute(&mut self, scene: Scene<'_>, component: &str, attribute: &str, values: &Values) {
        let column: Vec<&Datum> =
            scene.indices(component).filter_map(|at| scene.get(component, at, attribute)).collect();
        let counted = |bound: fn(i64) -> Bound, condition: Condition| Fact::Count {
            component: component.into(),
            bound: bound(column.iter().filter(|value| condition.admits(value)).count() as i64),
            pattern: vec![Test::Attribute { name: attribute.into(), condition }],
        };
        let present = sample(column.iter().copied().collect());
        let listed: Vec<Datum> = match values {
            Values::Port(_) | Values::Unshared(_) => return,
            Values::Bools(values) => values.iter().copied().map(Datum::Bool).collect(),
            Values::Symbols(names) => names.iter().take(4 * MOST_VALUES).cloned().map(Datum::Symbol).collect(),
            Values::Ints(_) => present.iter().copied().cloned().collect(),
        };
        self.some.extend(present.iter().map(|value| counted(Bound::AtLeast, exactly(value))));
        self.few.extend(listed.iter().map(|value| counted(Bound::AtMost, exactly(value))));

        let Some((min, max)) = values.span() else { return };
        let between = |bound, (low, high): (i64, i64)| {
            (low <= high && (low, high) != (min, max)).then(|| counted(bound, Condition::Between(low, high)))
        };
        let mut previous = min - 1;
        for value in present.iter().filter_map(|value| value.int()) {
            self.many.extend([(value, max), (min, value)].into_iter().filter_map(|it| between(Bound::AtLeast, it)));
            let ranges = [(previous + 1, value - 1), (value + 1, max), (min, value - 1)];
            self.few.extend(ranges.into_iter().filter_map(|range| between(Bound::AtMost, range)));
            previous = value;
        }
        if let Ok(sum @ MIN_INT..=MAX_INT) = i64::try_from(scene.sum(component, attribute)) {
            let fact = |bound| Fact::Sum { component: component.into(), attribute: attribute.into(), bound };
            self.sums.extend([Bound::AtLeast(sum), Bound::AtMost(sum)].map(fact));
        }
    }
}

/// In ascending order, with the first and the last.
fn sample(values: BTreeSet<&Datum>) -> Vec<&Datum> {
    let values = Vec::from_iter(values);
    if values.len() <= MOST_VALUES {
        return values;
    }
    (0..MOST_VALUES).map(|at| values[at * (values.len() - 1) / (MOST_VALUES - 1)]).collect()
}

fn tally(patterns: impl Iterator<Item = Vec<Test>>) -> BTreeMap<Vec<Test>, i64> {
    let mut counts = BTreeMap::new();
    patterns.for_each(|pattern| *counts.entry(pattern).or_default() += 1);
    counts
}

/// The values of an instance, but for its ports.
fn row(scene: Scene<'_>, component: &str, index: i64) -> Vec<Test> {
    let attributes = scene.directory.declaration(component).map_or(&[][..], Declaration::attributes).iter();
    let plain = attributes.filter(|attribute| !matches!(attribute.1, Values::Port(_)));
    let test = |name: &String| {
        Some(Test::Attribute { name: name.clone(), condition: exactly(scene.get(component, index, name)?) })
    };
    plain.filter_map(|attribute| test(&attribute.0)).collect()
}

/// The values of an instance, of those that it points at, and of those that point at it.
fn surroundings(scene: Scene<'_>, component: &str, index: i64) -> Vec<Test> {
    let ports = |name: &str| scene.directory.declaration(name).into_iter().flat_map(Declaration::ports);
    let mut tests = row(scene, component, index);
    for (port, target) in ports(component) {
        let pattern = scene.get(component, index, port).and_then(Datum::int).map(|at| row(scene, target, at));
        tests.extend(pattern.filter(|it| !it.is_empty()).map(|pattern| Test::Target { port: port.clone(), pattern }));
    }
    for source in scene.directory.0.keys() {
        for (port, _) in ports(source).filter(|port| port.1 == component) {
            let test = |pattern, bound| Test::Sources { component: source.clone(), port: port.clone(), pattern, bound };
            let sources = scene.sources(source, port, index);
            let count = sources.len() as i64;
            tests.extend([Bound::AtLeast(count), Bound::AtMost(count)].map(|bound| test(Vec::new(), bound)));
            let classes = tally(sources.into_iter().map(|at| row(scene, source, at))).into_iter();
            tests.extend(classes.filter(|it| !it.0.is_empty()).map(|(row, count)| test(row, Bound::AtLeast(count))));
        }
    }
    tests
}
