//! Deciding the kind and the decimal mark of each column from all of its cells.

use super::values;
use crate::table::{Kind, Result};

/// A cell that has a value, and its line.
pub type Entry<'t> = (usize, &'t str);

/// What a column's own cells say of its decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark<'t> {
    Shown(char),
    /// This cell is a different number with each mark, and none tells which is meant.
    Ambiguous(Entry<'t>),
    Irrelevant,
}

pub fn mark<'t>(entries: impl Iterator<Item = Entry<'t>>) -> Mark<'t> {
    let (mut points, mut commas, mut doubt) = (0_usize, 0_usize, Mark::Irrelevant);
    for entry in entries.filter(|(_, text)| text.contains(['.', ','])) {
        match (values::plain(entry.1, '.'), values::plain(entry.1, ',')) {
            (Some(_), None) => points += 1,
            (None, Some(_)) => commas += 1,
            (Some(_), Some(_)) if doubt == Mark::Irrelevant => doubt = Mark::Ambiguous(entry),
            _ => {}
        }
    }
    if points + commas == 0 { doubt } else { Mark::Shown(if commas > points { ',' } else { '.' }) }
}

/// The mark of a column, given those of all the columns of numbers.
pub fn settle(own: Mark<'_>, all: &[Mark<'_>], separator: Option<char>, title: &str) -> Result<char> {
    let (line, text) = match own {
        Mark::Shown(mark) => return Ok(mark),
        Mark::Irrelevant => return Ok('.'),
        Mark::Ambiguous(entry) => entry,
    };
    match (all.contains(&Mark::Shown('.')), all.contains(&Mark::Shown(','))) {
        (true, false) => Ok('.'),
        (false, true) => Ok(','),
        // Where the comma is the decimal mark, spreadsheets do not separate cells by it.
        (false, false) if separator == Some(',') && text.contains('.') => Ok('.'),
        _ => Err(format!(
            "line {line}, column {title:?}: the mark in {text:?} may set off decimals or thousands; \
             set decimal = \".\" or decimal = \",\""
        )),
    }
}

/// The kind that most cells have. Strings win if any cell is a code such as `007`, or if `is_key` and any is a string.
pub fn kind<'t>(entries: impl Iterator<Item = Entry<'t>>, decimal: char, is_key: bool) -> Kind {
    let (mut all, mut truths, mut numbers, mut has_real) = (0_usize, 0, 0, false);
    for (_, text) in entries {
        all += 1;
        match values::kind(text, decimal) {
            None => return Kind::Text,
            Some(Kind::Bool) => truths += 1,
            Some(Kind::Text) if is_key => return Kind::Text,
            // A number with the other mark is a fault in a column of numbers, and no sign of strings.
            Some(Kind::Text) => numbers += usize::from(values::is_number(text)),
            Some(kind) => {
                numbers += 1;
                has_real |= kind == Kind::Real;
            }
        }
    }
    match (truths * 2 > all, numbers * 2 > all) {
        (true, _) => Kind::Bool,
        (_, true) if has_real => Kind::Real,
        (_, true) => Kind::Int,
        _ => Kind::Text,
    }
}

/// Checks that the numbers of a column can be compared.
pub fn check_currency<'t>(entries: impl Iterator<Item = Entry<'t>>, title: &str) -> Result<()> {
    let mut amounts = entries.filter_map(|(line, text)| Some((values::currency(text)?, line, text)));
    let Some((first, first_line, _)) = amounts.next() else { return Ok(()) };
    amounts.find(|&(currency, ..)| currency != first).map_or(Ok(()), |(_, line, text)| {
        Err(format!("line {line}, column {title:?}: {text:?} is not in {first}, as line {first_line} is"))
    })
}
