//! Ranges inside attributes: `1..30`, `airports`, `hours(8,17)`.

use std::ops::Bound::Included;
use std::sync::Arc;

use tenon_limits::Limit;
use tenon_text::{Diagnostic, composed, plain_spaces, quoted};

use super::list::{closing_quote, protected, separates};
use super::tag::Attribute;
use crate::ontology::{Definition, Members, listing};
use crate::problem::NamedRange;
use crate::terms::LARGEST_WHOLE;
use crate::{Offer, Ontology, TermId, Terms, Values};

/// The range of one slot.
pub(super) enum Range {
    Between(i64, i64),
    Named { written: String, members: Members },
}

/// Each range in a list.
pub(super) fn ranges(list: &Attribute, ontology: &Ontology) -> Result<Vec<Range>, Diagnostic> {
    let joined = composed(list.text.trim()).split("..").map(str::trim).collect::<Vec<_>>().join("..");
    let (mut rest, mut ranges) = (joined.trim_start_matches(separates), Vec::new());
    while !rest.is_empty() {
        let (word, mut after) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
        // A name may have spaces in it, so the longest that fits is meant.
        let fits = |name: &str| {
            let after = rest.strip_prefix(name).filter(|_| !name.is_empty());
            after.is_some_and(|after| after.chars().next().is_none_or(separates))
        };
        let names = ontology.ranges().range::<str, _>((Included(word), Included(rest)));
        ranges.push(match names.rev().find(|(name, _)| fits(name)) {
            Some((name, definition)) => {
                after = &rest[name.len()..];
                let fault = |cause| list.fault(0, format!("in the range {}: {cause}", quoted(name)));
                named(name, definition, &mut after).map_err(fault)?
            }
            None => between(list, word).unwrap_or_else(|| Err(unknown(list, rest, word, ontology)))?,
        });
        rest = after.trim_start_matches(separates);
    }
    Ok(ranges)
}

/// `None` unless `word` has the form `LOW..HIGH`.
fn between(list: &Attribute, word: &str) -> Option<Result<Range, Diagnostic>> {
    let word = word.replace('−', "-");
    let (low, high) = word.split_once("..")?;
    let bound = |text: &str| {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let past = || list.fault(0, format!("{} is past the limit of ±{LARGEST_WHOLE} for ranges", quoted(text)));
        let bound = text.parse().ok().filter(|bound| (-LARGEST_WHOLE..=LARGEST_WHOLE).contains(bound));
        (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| bound.ok_or_else(past))
    };
    Some(match (bound(low)?, bound(high)?) {
        (Ok(low), Ok(high)) if low <= high => Ok(Range::Between(low, high)),
        (Err(fault), _) | (_, Err(fault)) => Err(fault),
        _ => {
            Err(list.fault(0, format!("the range `{word}` runs backwards")).with_mend(format!("write `{high}..{low}`")))
        }
    })
}

/// `rest` starts with `word`.
fn unknown(list: &Attribute, rest: &str, word: &str, ontology: &Ontology) -> Diagnostic {
    let close = rest.find(')').filter(|_| rest[word.len()..].starts_with('('));
    let written = close.map_or(word, |close| &rest[..=close]);
    let fault = list.fault(0, format!("{} is not a range that Tenon knows", quoted(written)));
    let numbers = "write whole numbers as LOW..HIGH, such as `1..30`";
    let known: Vec<_> = ontology.ranges().iter().map(|(name, range)| call(name, &range.parameters)).collect();
    fault.with_mend(match &known[..] {
        [] => format!("{numbers}, or define the range in an ontology (`--ontology FILE`)"),
        _ => format!("{numbers}, or use a range of the ontology: {}", listing(known.iter().map(String::as_str))),
    })
}

/// Takes the range's arguments from the start of `rest`.
fn named(name: &str, definition: &Definition, rest: &mut &str) -> Result<Range, String> {
    let parameters = &definition.parameters;
    let mut arguments = Vec::new();
    if let Some(inside) = (if parameters.is_empty() { *rest } else { rest.trim_start() }).strip_prefix('(') {
        (arguments, *rest) = split_arguments(inside).ok_or("a bracket or a quote is never closed")?;
    }
    if arguments.len() != parameters.len() {
        let (given, expected) = (arguments.len(), quoted(&call(name, parameters)));
        return Err(format!("the number of arguments is {given}, but it is defined as {expected}"));
    }
    Ok(Range::Named { written: call(name, &arguments), members: definition.members(&arguments)? })
}

fn call(name: &str, arguments: &[String]) -> String {
    let arguments: Vec<_> = arguments.iter().map(|text| protected(text).unwrap_or(text.into())).collect();
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(",")) }
}

/// The arguments up to the closing bracket, and what follows that.
fn split_arguments(mut text: &str) -> Option<(Vec<String>, &str)> {
    let mut arguments = Vec::new();
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';'));
        if let Some(rest) = text.strip_prefix(')') {
            return Some((arguments, rest));
        }
        let argument;
        (argument, text) = if text.starts_with(['"', '\'']) {
            let close = closing_quote(text.as_bytes(), 0)?;
            (&text[1..close], &text[close + 1..])
        } else {
            text.split_at(text.find([',', ';', ')'])?)
        };
        arguments.push(argument.trim().to_owned());
    }
}

/// Every combination of one term from each range. An error is the cause, for people.
pub(super) fn offers(ranges: Vec<Range>, tags: Vec<TermId>, terms: &mut Terms) -> Result<Vec<Offer>, String> {
    let bounds = |range: &Range| if let Range::Between(low, high) = *range { Some((low, high)) } else { None };
    if let Some(bounds) = ranges.iter().map(bounds).collect() {
        return Ok(vec![Offer::new(Values::Ranges(bounds), tags)]);
    }
    let (by_slot, members): (Vec<_>, Vec<_>) = (ranges.into_iter())
        .map(|range| match range {
            Range::Between(low, high) => (format!("{low}..{high}"), Members::Wholes((low..=high).into())),
            Range::Named { written, members } => (written, members),
        })
        .unzip();
    let values = combinations(&members, terms)
        .ok_or_else(|| format!("{} {}", quoted(&by_slot.join(", ")), Limit::Listing.passed("is listed, and has")))?;
    let named = Some(Arc::new(NamedRange { by_slot }));
    Ok(values.into_iter().map(|values| Offer { values, tags: tags.clone(), named: named.clone() }).collect())
}

/// Ranges if all slots hold whole numbers, and else a list. `None` if that passes the limit.
fn combinations(members: &[Members], terms: &mut Terms) -> Option<Vec<Values>> {
    let runs = members.iter().map(|slot| if let Members::Wholes(set) = slot { Some(set.ranges()) } else { None });
    if let Some(runs) = runs.collect::<Option<Vec<_>>>() {
        return Some(product(&runs)?.chunks(members.len()).map(|ranges| Values::Ranges(ranges.to_vec())).collect());
    }
    let columns = members.iter().map(|slot| match slot {
        Members::Wholes(set) if set.len() > Limit::Listing.get() => None,
        Members::Wholes(set) => Some(set.iter().map(|whole| terms.intern(&whole.to_string())).collect()),
        Members::Terms(texts) => Some(texts.iter().map(|text| terms.intern(&plain_spaces(text))).collect()),
    });
    let list = product(&columns.collect::<Option<Vec<Vec<TermId>>>>()?)?;
    Some(if list.is_empty() { Vec::new() } else { vec![Values::Listed(list)] })
}

/// The rows of the columns' product, end to end, unless they pass the limit.
fn product<T: Copy>(columns: &[impl AsRef<[T]>]) -> Option<Vec<T>> {
    let rows = columns.iter().fold(1_usize, |rows, column| rows.saturating_mul(column.as_ref().len()));
    if columns.len() > 1 && rows as u64 > Limit::Listing.get() {
        return None;
    }
    let mut cells = Vec::with_capacity(rows * columns.len());
    for row in 0..rows {
        let mut stride = rows;
        for column in columns.iter().map(AsRef::as_ref) {
            stride /= column.len();
            cells.push(column[row / stride % column.len()]);
        }
    }
    Some(cells)
}
