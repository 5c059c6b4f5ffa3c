//! The ways in which a fact can be made to say less, so that a nogood with it rules out more.

use tenon_network::{MAX_INT, MIN_INT};

use super::declaration::{Declaration, Directory, Values};
use super::nogood::{Bound, Condition, Fact, Test};

/// A number in a fact. The further that it moves towards `end`, the less the fact says.
pub struct Dial<'a> {
    pub value: &'a mut i64,
    pub end: i64,
}

/// `fact` without its `nth` test, counting nested ones after their parent. None if it has no such test to spare.
pub fn without_test(fact: &Fact, mut nth: usize) -> Option<Fact> {
    fn remove(pattern: &mut Vec<Test>, nth: &mut usize) -> bool {
        for at in 0..pattern.len() {
            let Some(rest) = nth.checked_sub(1) else {
                pattern.remove(at);
                return true;
            };
            *nth = rest;
            if let Test::Target { pattern, .. } | Test::Sources { pattern, bound: Bound::AtLeast(_), .. } =
                &mut pattern[at]
                && remove(pattern, nth)
            {
                return true;
            }
        }
        false
    }
    let mut fact = fact.clone();
    let Fact::Count { pattern, bound: Bound::AtLeast(_), .. } = &mut fact else { return None };
    remove(pattern, &mut nth).then_some(fact)
}

/// The dials of `fact`, always in the same order.
pub fn dials<'a>(fact: &'a mut Fact, directory: &Directory) -> Vec<Dial<'a>> {
    let mut dials = Dials { directory, found: Vec::new() };
    match fact {
        Fact::Variable { name, condition } => {
            if let Some(Declaration::Variable(values)) = directory.declaration(name) {
                dials.widen(condition, Some(values));
            }
        }
        Fact::Instance { component, attribute, condition, .. } => {
            dials.widen(condition, directory.attribute(component, attribute));
        }
        Fact::Count { component, pattern, bound } => dials.count(component, pattern, bound),
        Fact::Sum { component, attribute, bound } => {
            let (min, max) = directory.attribute(component, attribute).and_then(Values::span).unwrap_or_default();
            let total = |each: i64| each.saturating_mul(directory.limit(component)).clamp(MIN_INT, MAX_INT);
            dials.found.push(match bound {
                Bound::AtLeast(value) => Dial { value, end: total(min.min(0)) },
                Bound::AtMost(value) => Dial { value, end: total(max.max(0)) },
            });
        }
    }
    dials.found
}

struct Dials<'a, 'd> {
    directory: &'d Directory,
    found: Vec<Dial<'a>>,
}

impl<'a> Dials<'a, '_> {
    fn widen(&mut self, condition: &'a mut Condition, values: Option<&Values>) {
        if let (Condition::Between(low, high), Some((min, max))) = (condition, values.and_then(Values::span)) {
            self.found.extend([Dial { value: low, end: min }, Dial { value: high, end: max }]);
        }
    }

    /// A least number says less about a wider pattern, and a greatest number about a narrower one.
    fn count(&mut self, component: &str, pattern: &'a mut [Test], bound: &'a mut Bound) {
        match bound {
            Bound::AtLeast(value) => {
                self.found.push(Dial { end: (*value).min(1), value });
                self.pattern(component, pattern);
            }
            Bound::AtMost(value) => {
                if let [Test::Attribute { condition: Condition::Between(low, high), .. }] = pattern {
                    let (min, max) = (*low, *high);
                    self.found.extend([Dial { value: low, end: max }, Dial { value: high, end: min }]);
                }
                self.found.push(Dial { value, end: self.directory.limit(component) });
            }
        }
    }

    fn pattern(&mut self, component: &str, pattern: &'a mut [Test]) {
        let directory = self.directory;
        for test in pattern {
            match test {
                Test::Attribute { name, condition } => self.widen(condition, directory.attribute(component, name)),
                Test::Target { port, pattern } => {
                    self.pattern(directory.target(component, port).unwrap_or_default(), pattern);
                }
                Test::Sources { component, pattern, bound, .. } => self.count(component, pattern, bound),
            }
        }
    }
}
