//! Domains around a value. They are stated relative to it, so that either can be simplified without the other.

use std::sync::Arc;

use tenon_network::declaration::{Datum, Form, Input, Known, Pattern};
use tenon_network::{MAX_INT, MIN_INT};

use super::claim::braced;

/// The integers of a range are listed in a [`Known`] if there are no more than this, as the engine does.
const MAX_LISTED: i64 = 256;

/// How far a domain reaches beyond one value. The default is that value alone, and to raise any field widens it.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Spread {
    pub others: Vec<Datum>,
    /// How far it goes below and above its members. For strings, how many characters of their common prefix and of
    /// their common suffix are forgotten.
    pub reach: [f64; 2],
}

impl Spread {
    /// The domain around `value`, in the shape of `form`.
    pub fn input(&self, value: &Datum, form: Form) -> Input {
        let mut members = vec![value.clone()];
        for other in &self.others {
            if !members.contains(other) {
                members.push(other.clone());
            }
        }
        members.sort_by(order);
        match form {
            Form::Set => Input::Set(members.into()),
            Form::Interval if let Some((min, max)) = self.ends(&members) => Input::Interval(min, max),
            Form::Language if let Some(pattern) = self.pattern(&members) => Input::Language(Arc::new(pattern)),
            Form::Known => Input::Known(Arc::new(self.known(members))),
            _ => Input::One(value.clone()),
        }
    }

    fn is_listed(&self) -> bool {
        self.reach == [0.0; 2]
    }

    fn ends(&self, members: &[Datum]) -> Option<(Datum, Datum)> {
        let [below, above] = self.reach;
        Some(match (members.first()?, members.last()?) {
            (Datum::Bool(min), Datum::Bool(max)) => {
                (Datum::Bool(*min && below == 0.0), Datum::Bool(*max || above > 0.0))
            }
            (Datum::Int(min), Datum::Int(max)) => (
                Datum::Int(min.saturating_sub(below as i64).max(MIN_INT)),
                Datum::Int(max.saturating_add(above as i64).min(MAX_INT)),
            ),
            (Datum::Real(min), Datum::Real(max)) => (Datum::Real(min - below), Datum::Real(max + above)),
            _ => return None,
        })
    }

    fn pattern(&self, members: &[Datum]) -> Option<Pattern> {
        let texts = members.iter().map(|member| if let Datum::Text(text) = member { Some(&**text) } else { None });
        let texts: Vec<&str> = texts.collect::<Option<_>>()?;
        let prefix = String::from_iter(common(texts.iter().map(|text| text.chars()), self.reach[0]));
        let suffix = common(texts.iter().map(|text| text.chars().rev()), self.reach[1]);
        let all_of = if self.is_listed() {
            vec![texts.iter().map(|text| regex_syntax::escape(text)).collect::<Vec<_>>().join("|")]
        } else {
            let [start, end] = [&prefix, &suffix.iter().rev().collect()].map(|text| regex_syntax::escape(text));
            let ending = (!end.is_empty()).then(|| format!("(?s:.*){end}"));
            [format!("{start}(?s:.*)")].into_iter().chain(ending).collect()
        };
        Some(Pattern { all_of, prefix })
    }

    fn known(&self, members: Vec<Datum>) -> Known {
        let ends = self.ends(&members);
        let pattern = self.pattern(&members).filter(|pattern| pattern.all_of != ["(?s:.*)"]);
        let values = match ends {
            _ if self.is_listed() => Some(members),
            Some((Datum::Int(min), Datum::Int(max))) if max - min < MAX_LISTED => {
                Some((min..=max).map(Datum::Int).collect())
            }
            _ => None,
        };
        let is_bound = |end: &Datum| match end {
            Datum::Int(end) => end.abs() < MAX_INT,
            Datum::Real(end) => end.is_finite(),
            _ => true,
        };
        let (min, max) = ends.unzip();
        Known { min: min.filter(is_bound), max: max.filter(is_bound), values, pattern }
    }

    /// Narrower spreads, the narrowest first.
    pub fn narrower(&self) -> Vec<Self> {
        let mut spreads = vec![Self::default()];
        for position in 0..self.others.len() {
            let mut spread = self.clone();
            spread.others.remove(position);
            spreads.push(spread);
        }
        for (side, &reach) in self.reach.iter().enumerate() {
            let steps = [0.0, 1.0, 1e3, 1e9, (reach / 2.0).floor(), (reach * 0.875).floor(), (reach - 1.0).ceil()];
            for less in steps.into_iter().filter(|less| (0.0..reach).contains(less)) {
                let mut spread = self.clone();
                spread.reach[side] = less;
                spreads.push(spread);
            }
        }
        spreads.retain(|spread| spread != self);
        spreads
    }

    /// The narrowest spread that includes both.
    pub fn join(&self, other: &Self) -> Self {
        let others = self.others.iter().chain(&other.others).cloned().collect();
        Self { others, reach: [0, 1].map(|side| self.reach[side].max(other.reach[side])) }
    }
}

/// The characters that all `texts` begin with, less the last `forgotten`.
fn common(texts: impl Iterator<Item = impl Iterator<Item = char>>, forgotten: f64) -> Vec<char> {
    let shared = |a: Vec<char>, b: Vec<char>| a.into_iter().zip(b).map_while(|(a, b)| (a == b).then_some(a)).collect();
    let mut common = texts.map(Vec::from_iter).reduce(shared).unwrap_or_default();
    common.truncate(common.len().saturating_sub(forgotten as usize));
    common
}

fn order(a: &Datum, b: &Datum) -> std::cmp::Ordering {
    match (a, b) {
        (Datum::Int(a), Datum::Int(b)) => a.cmp(b),
        (Datum::Real(a), Datum::Real(b)) => a.total_cmp(b),
        _ => a.to_string().cmp(&b.to_string()),
    }
}

/// Values that are simpler than `value`, the simplest first.
pub(super) fn simpler(value: &Datum) -> Vec<Datum> {
    let mut values: Vec<Datum> = match value {
        &Datum::Int(value) => {
            let steps = (0..62).map(|shift| value / (1 << shift)).take_while(|&step| step != 0);
            steps.map(|step| Datum::Int(value - step)).collect()
        }
        &Datum::Real(value) => {
            let rounded = [1.0, 10.0, 1e3, 1e6].map(|scale| (value * scale).round() / scale);
            let cost = |value: f64| (value.to_string().len(), value.abs());
            let near = [0.0, (value / 2.0).trunc()].into_iter().chain(rounded);
            near.filter(|&near| near.is_finite() && cost(near) < cost(value)).map(Datum::Real).collect()
        }
        Datum::Text(text) => {
            let without = |(at, gone): (usize, char)| [&text[..at], &text[at + gone.len_utf8()..]].concat();
            let shorter = [String::new()].into_iter().chain(text.char_indices().take(64).map(without));
            shorter.map(|text| Datum::Text(text.into())).collect()
        }
        Datum::Bool(_) | Datum::Object(_) => Vec::new(),
    };
    values.retain(|simpler| simpler != value);
    values
}

/// How a counter-example writes `input`, unless it says nothing.
pub(super) fn written(input: &Input) -> Option<String> {
    let patterns = |pattern: &Pattern| format!("/{}/", pattern.all_of.join("/ & /"));
    let end = |end: &Option<Datum>| end.as_ref().map_or(String::new(), Datum::to_string);
    Some(match input {
        Input::One(value) => value.to_string(),
        Input::Set(members) => braced(members.iter()),
        Input::Interval(min, max) => format!("{min}..{max}"),
        Input::Language(pattern) => patterns(pattern),
        Input::Known(known) => match &**known {
            Known { values: Some(members), min, .. } if min.is_none() || members.len() <= 4 => braced(members.iter()),
            Known { pattern: Some(pattern), .. } => patterns(pattern),
            Known { min: None, max: None, .. } => return None,
            Known { min, max, .. } => format!("{}..{}", end(min), end(max)),
        },
    })
}
