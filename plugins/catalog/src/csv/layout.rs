//! Finding the table in a text: its separator, its header and its columns.

use std::collections::HashMap;

use super::records::{Record, Records};
use super::values::is_number;
use crate::settings::Settings;
use crate::table::Result;

/// Of two that fit equally well the later wins, being less likely within a cell.
const SEPARATORS: [char; 4] = [',', '|', ';', '\t'];
const TOTALS: [&str; 10] =
    ["total", "totals", "grand total", "sum", "summe", "gesamt", "totale", "totaal", "итого", "合计"];
/// Guesses rest on this many records.
const SAMPLE: usize = 200;
const NAME_THE_HEADER: &str = "give the line that names the columns, as in header = 1, or header = 0 if none does";

pub struct Layout<'t> {
    pub separator: Option<char>,
    /// The position in a record and the title of each column that has a title or a value.
    pub columns: Vec<(usize, String)>,
    pub records: Vec<Record<'t>>,
}

impl<'t> Layout<'t> {
    pub fn of(text: &'t str, settings: &Settings) -> Result<Self> {
        let lines = text.split_inclusive('\n');
        let text = settings.last.map_or(text, |last| &text[..lines.take(last).map(str::len).sum()]);
        let declared = declared_separator(text);
        let first = settings.header.unwrap_or(0).max(if declared.is_some() { 2 } else { 1 });
        let separator = settings.separator.or(declared).or_else(|| guess_separator(text, first, settings));
        let mut records = Records::new(text, first, separator).collect::<Result<Vec<_>>>()?;
        let header = match (settings.header, records.first()) {
            (Some(line @ 1..), record) if record.is_none_or(|record| record.line != line) => {
                return Err(format!("`header` is {line}, but that line names no columns"));
            }
            (_, None) => return Err("the file is empty".into()),
            (Some(0), _) => None,
            (Some(_), _) => Some(records.remove(0)),
            (None, _) => {
                let position = header_position(&records[..records.len().min(SAMPLE)]);
                check_header(&records, position)?;
                records.drain(..=position).next_back()
            }
        };
        if settings.last.is_none() {
            check_end(&records)?;
        }
        let columns = columns(header.as_ref(), &records, settings.header.is_some())?;
        Ok(Self { separator, columns, records })
    }
}

/// The separator of a first line such as `sep=;`, which may be quoted or padded with empty cells.
fn declared_separator(text: &str) -> Option<char> {
    let line = text.lines().next()?.trim_start_matches('"');
    let mut rest = line.get(..4).filter(|start| start.eq_ignore_ascii_case("sep=")).map(|_| line[4..].chars())?;
    rest.next().filter(|&separator| rest.all(|c| c == separator || c == '"' || c == ' '))
}

/// The one that splits most records from the header on, and then most evenly.
fn guess_separator(text: &str, first: usize, settings: &Settings) -> Option<char> {
    let fit = |separator: char| {
        let sample: Vec<_> = Records::new(text, first, Some(separator)).take(SAMPLE).map_while(Result::ok).collect();
        if sample.is_empty() {
            return Some((0, 0));
        }
        let start = if settings.header.is_some() { 0 } else { header_position(&sample) };
        let (header, table) = (&sample[start], &sample[start..]);
        let split = table.iter().filter(|record| record.cells.len() > 1).count();
        let even = table.iter().filter(|record| record.cells.len() == header.cells.len()).count();
        // One column of numbers with decimal commas is no table under a title.
        let are_decimals =
            separator == ',' && start > 0 && table.iter().all(|record| is_number(&record.cells.join(",")));
        let is_table = header.cells.len() > 1 && (start == 0 || split > 1) && !are_decimals;
        is_table.then_some((split, even))
    };
    let fits = SEPARATORS.into_iter().filter_map(|separator| Some((fit(separator)?, separator)));
    fits.max_by_key(|&(fit, _)| fit).map(|(_, separator)| separator)
}

/// The first record that is not a title or a note.
fn header_position(sample: &[Record<'_>]) -> usize {
    let mut counts = HashMap::new();
    for width in sample.iter().map(|record| record.filled().count()).filter(|&width| width > 1) {
        *counts.entry(width).or_insert(0) += 1;
    }
    let usual = counts.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(1, |(width, _)| width);
    let is_header = |position: usize| {
        let (record, next) = (&sample[position], sample.get(position + 1));
        let width = record.filled().count();
        let has_corner = record.cell(0).is_empty() && next.is_some_and(|next| !next.cell(0).is_empty());
        let is_label = width == 2 && record.filled().map(|cell| cell.ends_with(':')).eq([true, false]);
        let is_set_apart = next.is_some_and(|next| {
            next.follows_gap && next.filled().count() > width + usize::from(has_corner) && !next.filled().any(is_number)
        });
        let is_comment = record.cell(0).starts_with("# ") && next.is_some_and(|next| !next.filled().any(is_number));
        (width + usize::from(has_corner)) * 2 > usual && !is_label && !is_set_apart && !is_comment
    };
    (0..sample.len()).find(|&position| is_header(position)).unwrap_or(0)
}

/// Refuses a guess that might well take a row of data for the header.
fn check_header(records: &[Record<'_>], position: usize) -> Result<()> {
    let (header, below) = (&records[position], &records[position + 1..]);
    let is_year = |cell: &str| cell.parse().is_ok_and(|year: u16| (1900..2200).contains(&year));
    let has_figures = header.filled().all(is_number) || header.filled().any(|cell| is_number(cell) && !is_year(cell));
    let may_be_title = header.cells.len() == 1
        && matches!(below, [next, after, ..] if next.follows_gap && !after.follows_gap && !is_number(next.cell(0)));
    if has_figures || may_be_title {
        return Err(format!("line {}: this does not look like a header; {NAME_THE_HEADER}", header.line));
    }
    Ok(())
}

/// Refuses a last row that is more likely a total or a note than an object.
fn check_end(records: &[Record<'_>]) -> Result<()> {
    let [.., before, last] = records else { return Ok(()) };
    let mut cells = last.filled();
    let label = cells.next().unwrap_or_default().trim_end_matches(':').to_lowercase();
    let is_total = TOTALS.contains(&&*label) && cells.all(is_number) && before.filled().count() > 1;
    let is_set_apart = last.follows_gap && !before.follows_gap || !label.contains(char::is_alphanumeric);
    let is_note = is_set_apart && last.filled().count() == 1 && before.filled().count() > 1;
    if is_total || is_note {
        let (line, above) = (last.line, last.line - 1);
        let end = line + last.filled().map(|cell| cell.matches('\n').count()).sum::<usize>();
        return Err(format!(
            "line {line}: this looks like a total or a note; set last = {above} to leave it out, or last = {end} to keep it"
        ));
    }
    Ok(())
}

fn columns(header: Option<&Record<'_>>, records: &[Record<'_>], is_header_sure: bool) -> Result<Vec<(usize, String)>> {
    let mut first_uses: Vec<Option<&Record<'_>>> = Vec::new();
    for record in header.into_iter().chain(records) {
        first_uses.resize(first_uses.len().max(record.cells.len()), None);
        for (first_use, _) in first_uses.iter_mut().zip(&record.cells).filter(|(_, cell)| !cell.is_empty()) {
            first_use.get_or_insert(record);
        }
    }
    let last_title = header.and_then(|header| header.cells.iter().rposition(|cell| !cell.is_empty()));
    let column = |(position, record): (usize, &Record<'_>)| {
        let Some(header) = header else { return Ok((position, String::new())) };
        let place = || format!("line {}, cell {}: {:?}", record.line, position + 1, record.cell(position));
        if position >= header.cells.len() {
            let mend = "quote a cell that holds the separator, or set `separator` or `header`";
            Err(format!("{} is beyond the last column of the header on line {}; {mend}", place(), header.line))
        } else if Some(position) > last_title && !is_header_sure {
            Err(format!("{} has no title on line {}; add one, or {NAME_THE_HEADER}", place(), header.line))
        } else {
            Ok((position, header.cell(position).to_owned()))
        }
    };
    first_uses.into_iter().enumerate().filter_map(|(position, record)| Some((position, record?))).map(column).collect()
}
