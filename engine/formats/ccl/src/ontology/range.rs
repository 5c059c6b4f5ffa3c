//! What a named range holds.

use std::sync::Arc;

use tenon_domains::IntSet;
use tenon_limits::Limit;
use tenon_text::quoted;

use super::Order;
use super::function::Function;
use crate::order::Magnitude;
use crate::terms::LARGEST_WHOLE;

/// The terms of a range.
pub(crate) enum Members {
    Wholes(IntSet),
    Terms(Vec<String>),
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub parameters: Vec<String>,
    pub(super) body: Body,
}

/// In a list or a span, the name of a parameter stands for its argument.
#[derive(Debug)]
pub(super) enum Body {
    Values(Vec<String>),
    Span { scale: Scale, from: String, to: String, step: String },
    Function(Function),
}

/// What a span runs over.
#[derive(Debug)]
pub(super) enum Scale {
    /// Whole numbers, or clock times by the minute.
    Measures,
    Type(Arc<Order>),
}

impl Definition {
    /// Its terms for one argument to each parameter. An error is the cause, for people.
    pub fn members(&self, arguments: &[String]) -> Result<Members, String> {
        let given = |text: &String| {
            self.parameters.iter().position(|name| name == text).map_or(text, |index| &arguments[index]).clone()
        };
        let members = match &self.body {
            Body::Values(values) => Members::Terms(values.iter().map(given).collect()),
            Body::Span { scale, from, to, step } => scale.span(&given(from), &given(to), self::step(&given(step))?)?,
            Body::Function(function) => function.call(arguments)?,
        };
        match &members {
            Members::Wholes(set)
                if set.min().is_some_and(|min| min < -LARGEST_WHOLE) || set.max() > Some(LARGEST_WHOLE) =>
            {
                Err(format!("it reaches past the limit of ±{LARGEST_WHOLE} for ranges"))
            }
            _ => Ok(members),
        }
    }
}

pub(super) fn step(text: &str) -> Result<usize, String> {
    let step = text.parse().ok().filter(|&step| step > 0);
    step.ok_or_else(|| format!("the step {} is not a whole number from 1 up", quoted(text)))
}

impl Scale {
    /// Where `end` lies, and whether that is in minutes of the clock.
    pub fn place(&self, end: &str) -> Result<(i64, bool), String> {
        match (self, Magnitude::of(end)) {
            (Self::Type(order), _) => {
                let rank = order.rank(end).map(|rank| (rank, false));
                rank.ok_or_else(|| format!("{} is not in the order of {}", quoted(end), quoted(&order.name)))
            }
            (_, Magnitude::Number(number)) => number
                .as_whole()
                .map(|whole| (whole, false))
                .ok_or_else(|| format!("{} is not a whole number within the limit of ±{LARGEST_WHOLE}", quoted(end))),
            (_, Magnitude::Clock(seconds)) if seconds % 60 == 0 => Ok(((seconds / 60).into(), true)),
            _ => Err(format!("{} is neither a whole number nor a time in hours and minutes", quoted(end))),
        }
    }

    fn span(&self, from: &str, to: &str, step: usize) -> Result<Members, String> {
        let ((low, is_clock), (high, ends_in_clock)) = (self.place(from)?, self.place(to)?);
        let ends = format!("from {} to {}", quoted(from), quoted(to));
        if is_clock != ends_in_clock {
            return Err(format!("it mixes a number and a time, {ends}"));
        } else if low > high {
            return Err(format!("it runs backwards, {ends}"));
        }
        let places = (low..=high).step_by(step);
        Ok(match self {
            Self::Type(order) => Members::Terms(places.map(|rank| order.terms[rank as usize].clone()).collect()),
            Self::Measures if is_clock => {
                let width = if from.starts_with('0') && !from.starts_with("0:") { 2 } else { 1 };
                Members::Terms(places.map(|minutes| format!("{:0width$}:{:02}", minutes / 60, minutes % 60)).collect())
            }
            Self::Measures if step == 1 => Members::Wholes((low..=high).into()),
            Self::Measures if high.abs_diff(low) / step as u64 >= Limit::Listing.get() => {
                return Err(Limit::Listing.passed("a range with a step is listed, and this has").to_string());
            }
            Self::Measures => Members::Terms(places.map(|whole| whole.to_string()).collect()),
        })
    }
}
