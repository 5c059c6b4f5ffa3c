//! Sets, as one Boolean for each possible element.

use tenon_network::Argument::{self, Int};
use tenon_network::{Expr, IntSet, MAX_INT};

use super::{Builtin, Call};
use crate::fault::{At, Result};
use crate::value::Set;

type Condition = Expr<bool>;

pub(super) const BUILTINS: &[Builtin] = &[
    ("set_in", 2, member),
    ("set_card", 2, cardinality),
    ("set_eq", 2, |c| Ok(equal(c.set(0)?, c.set(1)?))),
    ("set_ne", 2, |c| Ok(!equal(c.set(0)?, c.set(1)?))),
    ("set_subset", 2, |c| Ok(subset(c.set(0)?, c.set(1)?))),
    ("set_superset", 2, |c| Ok(subset(c.set(1)?, c.set(0)?))),
    ("set_le", 2, |c| precedes(c, true)),
    ("set_lt", 2, |c| precedes(c, false)),
    ("set_union", 3, |c| operation(c, |x, y| x | y)),
    ("set_intersect", 3, |c| operation(c, |x, y| x & y)),
    ("set_diff", 3, |c| operation(c, |x, y| x & !y)),
    ("set_symdiff", 3, |c| operation(c, |x, y| x ^ y)),
    ("array_set_element", 3, element),
    ("array_var_set_element", 3, element),
    ("array_var_set_element_nonshifted", 3, element),
];

/// Ascending integers that stand for all: none of `sets` tells an integer from the last of these that is not above it.
/// So a constant costs as much as its ranges, however many elements it has.
fn representatives(sets: &[&Set]) -> Vec<i64> {
    let (mut elements, mut after_ends) = (Vec::new(), Vec::new());
    for set in sets {
        match set {
            Set::Constant(values) => {
                elements.extend(values.ranges().iter().map(|range| range.0));
                after_ends.extend(values.ranges().iter().map(|range| range.1 + 1));
            }
            Set::Variable(members) => {
                elements.extend(members.iter().map(|member| member.0));
                after_ends.extend(members.iter().map(|member| member.0 + 1));
            }
        }
    }
    let constants = sets.iter().filter_map(|set| if let Set::Constant(values) = set { Some(values) } else { None });
    let covered = IntSet::from_ranges(constants.flat_map(|values| values.ranges().iter().copied()));
    elements.extend(after_ends.into_iter().filter(|&element| covered.contains(element)));
    elements.sort_unstable();
    elements.dedup();
    elements
}

/// `rule` holds of each integer, given which of `sets` contain it. It must hold of one that is in none.
fn everywhere<const N: usize>(sets: [&Set; N], rule: impl Fn([Condition; N]) -> Condition) -> Condition {
    Expr::all(representatives(&sets).into_iter().map(|element| rule(sets.map(|set| set.contains(element)))))
}

fn equal(x: &Set, y: &Set) -> Condition {
    everywhere([x, y], |[x, y]| x.eq(y))
}

pub(crate) fn subset(x: &Set, y: &Set) -> Condition {
    everywhere([x, y], |[x, y]| x.implies(y))
}

fn operation(c: &Call, combine: fn(Condition, Condition) -> Condition) -> Result<Condition> {
    Ok(everywhere([c.set(0)?, c.set(1)?, c.set(2)?], |[x, y, result]| result.eq(combine(x, y))))
}

fn member(c: &mut Call) -> Result<Condition> {
    let (x, set) = (c.int(0)?, c.set(1)?);
    Ok(match (c.arguments[0].0.constant(), set) {
        (Some(element), _) => set.contains(element),
        (None, Set::Constant(values)) => x.is_in(values.clone()),
        (None, Set::Variable(members)) => {
            let is_possible = x.is_in(members.iter().map(|member| member.0).collect::<IntSet>());
            Expr::all(members.iter().map(|&(element, is_in)| x.ne(element) | is_in).chain([is_possible]))
        }
    })
}

fn cardinality(c: &mut Call) -> Result<Condition> {
    let (set, total) = (c.set(0)?, c.int(1)?);
    Ok(match set {
        Set::Constant(values) if values.len() > MAX_INT as u64 => false.into(),
        Set::Constant(values) => total.eq(values.len() as i64),
        Set::Variable(members) => Expr::sum(members.iter().map(|member| member.1.to_int())).eq(total),
    })
}

/// Sets compare as the lists of their sorted elements. At the least element that only one of them has, that set comes
/// first if the other goes on, and last if the other ends there.
fn precedes(c: &mut Call, or_equal: bool) -> Result<Condition> {
    let (x, y) = (c.set(0)?, c.set(1)?);
    // A variable for each step keeps the expression shallow.
    let mut named = |definition: Condition| -> Result<Condition> {
        let var = c.network.bool("").at(c.at)?;
        c.network.post(var.eq(definition)).at(c.at)?;
        Ok(var.into())
    };
    let [mut is_first, mut x_goes_on, mut y_goes_on] = [or_equal, false, false].map(Condition::from);
    for element in representatives(&[x, y]).into_iter().rev() {
        let (in_x, in_y) = (x.contains(element), y.contains(element));
        is_first = named(Expr::all([
            Expr::any([!&in_x, in_y.clone(), y_goes_on.clone()]),
            Expr::any([in_x.clone(), !&in_y, !&x_goes_on]),
            in_x.ne(&in_y) | is_first,
        ]))?;
        x_goes_on = named(in_x | x_goes_on)?;
        y_goes_on = named(in_y | y_goes_on)?;
    }
    Ok(is_first)
}

fn element(c: &mut Call) -> Result<Condition> {
    let (index, options, result) = (c.int(0)?, c.sets(1)?, c.set(2)?);
    let mut parts = vec![index.is_in(1..=options.len() as i64)];
    for element in representatives(&[&options[..], &[result]].concat()) {
        let has = |set: &Set| set.contains(element).to_int();
        let arguments = [Int(index.clone()), Argument::ints(options.iter().copied().map(has)), Int(has(result))];
        parts.push(c.library("element", arguments)?);
    }
    Ok(Expr::all(parts))
}
