//! Equations as text.

use std::fmt::Display;

use num_traits::{One, Signed};

use super::Monomial;
use super::arithmetic::ratio;
use super::reduction::Rule;

/// A rule over the rationals, such as `x^2 = 1/2*y - 3`.
pub(super) fn equation<N: Display>(rule: &Rule, name: &impl Fn(u32) -> N) -> String {
    let mut text = format!("{} = ", product(rule.head(), "*", name));
    for (index, term) in rule.terms[1..].iter().enumerate() {
        text += match (index, term.coefficient.is_positive()) {
            (0, true) => "-",
            (0, false) => "",
            (_, true) => " - ",
            (_, false) => " + ",
        };
        let size = ratio(&term.coefficient.abs(), &rule.terms[0].coefficient);
        text += &match product(&term.monomial, "*", name) {
            _ if term.monomial.degree() == 0 => size.to_string(),
            product if size.is_one() => product,
            product => format!("{size}*{product}"),
        };
    }
    if rule.terms.len() == 1 { text + "0" } else { text }
}

/// A Boolean rule, such as `(a and b) = (a xor c xor true)`.
pub(super) fn boolean_equation<N: Display>(rule: &Rule, name: &impl Fn(u32) -> N) -> String {
    let conjunction = |monomial: &Monomial| match monomial.degree() {
        0 => "true".to_owned(),
        1 => product(monomial, " and ", name),
        _ => format!("({})", product(monomial, " and ", name)),
    };
    let tail: Vec<_> = rule.terms[1..].iter().map(|term| conjunction(&term.monomial)).collect();
    let head = conjunction(rule.head());
    match tail.as_slice() {
        [] => format!("{head} = false"),
        [only] => format!("{head} = {only}"),
        _ => format!("{head} = ({})", tail.join(" xor ")),
    }
}

fn product<N: Display>(monomial: &Monomial, operator: &str, name: &impl Fn(u32) -> N) -> String {
    let factor = |&(variable, exponent): &(u32, u32)| match exponent {
        1 => name(variable).to_string(),
        _ => format!("{}^{exponent}", name(variable)),
    };
    let factors: Vec<_> = monomial.powers().iter().map(factor).collect();
    if factors.is_empty() { "1".to_owned() } else { factors.join(operator) }
}
