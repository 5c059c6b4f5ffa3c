//! A constraint graph as SVG. Every name is text, and hovering over a constraint shows its name.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::io::{self, Write};

use super::layout::{self, Point};
use crate::formats::{Conflict, Graph, Link};
use crate::print::counted;

const MARGIN: f64 = 36.0;
const VARIABLE_HEIGHT: f64 = 26.0;
const SQUARE: f64 = 10.0;
const ROW: f64 = 20.0;
/// The most constraints that are labelled.
const MAX_LABELS: usize = 40;
/// The most constraints of a conflict that the legend lists.
const MAX_LISTED: usize = 12;
/// A longer name is cut short, and whole when hovered over.
const MAX_CHARACTERS: usize = 40;

/// A conflict differs in weight as well as in colour.
const STYLE: &str = "\
text { font: 13px sans-serif; fill: #1f2933; text-anchor: middle }
.constraint path { fill: none; stroke: #8b98a5; stroke-width: 1.2 }
.constraint rect { fill: #52606d }
.constraint text { font-size: 12px; fill: #52606d }
.constraint rect.label { fill: #fff; opacity: 0.85 }
.variable rect { fill: #eaf2fb; stroke: #3b6ea5; stroke-width: 1.2 }
.conflict path { stroke: #c62828; stroke-width: 3 }
.conflict rect { fill: #c62828 }
.constraint.conflict text { fill: #c62828 }
.variable.conflict rect { fill: #fdecea; stroke: #c62828; stroke-width: 2 }
.legend text { text-anchor: start }";

/// A constraint is an edge if it has two variables, and otherwise a node of its own.
pub(super) fn is_edge(link: &Link) -> bool {
    link.variables.len() == 2
}

pub(super) struct Picture<'a> {
    pub title: &'a str,
    pub graph: &'a Graph,
    /// What solving found, in a few words.
    pub verdict: &'a str,
    pub conflict: Option<&'a Conflict>,
}

/// A constraint, ready to be written.
struct Shape {
    path: String,
    square: Option<Point>,
    label: Point,
}

impl Picture<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Graph { variables, links } = self.graph;
        let members = self.conflict.iter().flat_map(|conflict| &conflict.members);
        let marked: HashSet<&str> = members.map(|member| &*member.name).collect();
        let is_marked = |link: &Link| marked.contains(&*link.name);
        let is_labelled = |link: &Link| {
            !link.label.is_empty() && (links.len() <= MAX_LABELS || is_marked(link) && marked.len() <= MAX_LABELS)
        };

        let (mut centres, extent) = self.place(is_labelled);
        let legend = self.legend();
        let top = MARGIN + ROW * (legend.len() + 1) as f64;
        let width = legend.iter().map(|(_, text)| text_width(text) + 40.0).fold(extent[0], f64::max) + 2.0 * MARGIN;
        let height = top + extent[1] + MARGIN;
        centres.iter_mut().for_each(|[x, y]| (*x, *y) = (*x + (width - extent[0]) / 2.0, *y + top));

        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        writeln!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.0} {height:.0}">"#)?;
        writeln!(out, "<title>{}</title>\n<style>\n{STYLE}\n</style>", Escaped(self.title))?;
        writeln!(out, r##"<rect {size} fill="#fff"/>"##)?;
        write_legend(out, &legend)?;

        let mut shapes: Vec<_> = links.iter().zip(self.shapes(&centres)).collect();
        shapes.sort_by_key(|(link, _)| is_marked(link));
        for (link, Shape { path, square, label: [x, y] }) in shapes {
            write!(out, r#"<g class="{}">"#, class("constraint", is_marked(link)))?;
            write!(out, r#"<title>{}</title><path d="{path}"/>"#, Escaped(&link.name))?;
            square.map_or(Ok(()), |centre| rectangle(out, centre, [SQUARE; 2], 0.0))?;
            if is_labelled(link) {
                let label = shortened(&link.label);
                let width = 0.9 * text_width(&label) + 2.0;
                let corner = format!(r#"x="{:.1}" y="{:.1}""#, x - width / 2.0, y - 11.0);
                write!(out, r#"<rect class="label" {corner} width="{width:.1}" height="14"/>"#)?;
                write!(out, r#"<text x="{x:.1}" y="{y:.1}">{}</text>"#, Escaped(&label))?;
            }
            writeln!(out, "</g>")?;
        }
        let involved: HashSet<_> =
            links.iter().filter(|link| is_marked(link)).flat_map(|link| &link.variables).collect();
        for (index, (name, &[x, y])) in variables.iter().zip(&centres).enumerate() {
            write!(out, r#"<g class="{}">"#, class("variable", involved.contains(&index)))?;
            write!(out, "<title>{}</title>", Escaped(name))?;
            rectangle(out, [x, y], variable_size(name), VARIABLE_HEIGHT / 2.0)?;
            writeln!(out, r#"<text x="{x:.1}" y="{:.1}">{}</text></g>"#, y + 4.5, Escaped(&shortened(name)))?;
        }
        writeln!(out, "</svg>")
    }

    /// The centres of the variables, then of the constraints that are nodes; and the extent of all.
    fn place(&self, is_labelled: impl Fn(&Link) -> bool) -> (Vec<Point>, Point) {
        let mut sizes: Vec<Point> = self.graph.variables.iter().map(|name| variable_size(name)).collect();
        let mut edges = Vec::new();
        for link in &self.graph.links {
            if is_edge(link) {
                edges.push([link.variables[0], link.variables[1]]);
                continue;
            }
            edges.extend(link.variables.iter().map(|&variable| [variable, sizes.len()]));
            sizes.push(if is_labelled(link) { [text_width(&shortened(&link.label)), 2.0 * ROW] } else { [SQUARE; 2] });
        }
        let labelled = self.graph.links.iter().filter(|link| is_edge(link) && is_labelled(link));
        layout::place(&sizes, &edges, labelled.map(|link| text_width(&shortened(&link.label))).fold(0.0, f64::max))
    }

    fn shapes(&self, centres: &[Point]) -> Vec<Shape> {
        let ends = |link: &Link| [link.variables[0].min(link.variables[1]), link.variables[0].max(link.variables[1])];
        // For each pair of variables: its number of edges, and how many of them are drawn.
        let mut bundles: HashMap<[usize; 2], (f64, f64)> = HashMap::new();
        for link in self.graph.links.iter().filter(|link| is_edge(link)) {
            bundles.entry(ends(link)).or_default().0 += 1.0;
        }
        let mut squares = self.graph.variables.len()..;
        let shape = |link: &Link| {
            if is_edge(link) {
                let (count, drawn) = bundles.entry(ends(link)).or_default();
                let bend = (*drawn - (*count - 1.0) / 2.0) * (2.0 * MARGIN / *count).min(26.0);
                *drawn += 1.0;
                return arc(ends(link).map(|variable| centres[variable]), bend);
            }
            let [x, y] = centres[squares.next().unwrap_or_default()];
            let spokes = link.variables.iter().map(|&variable| centres[variable]);
            let path = spokes.map(|[to_x, to_y]| format!("M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}")).collect();
            Shape { path, square: Some([x, y]), label: [x, y - SQUARE] }
        };
        self.graph.links.iter().map(shape).collect()
    }

    fn legend(&self) -> Vec<(Key, String)> {
        let Graph { variables, links } = self.graph;
        let edges = links.iter().filter(|link| is_edge(link)).count();
        let mut rows = vec![(Key::Heading, format!("{}: {}", self.title, self.verdict))];
        let kinds = [
            (Key::Variable, variables.len(), "variable", ""),
            (Key::Edge, edges, "constraint", " on two variables"),
            (Key::Square, links.len() - edges, "constraint", " on one variable, or on more than two"),
        ];
        let present = kinds.into_iter().filter(|kind| kind.1 > 0);
        rows.extend(present.map(|(key, count, noun, rest)| (key, counted(count as u64, noun) + rest)));
        if let Some(conflict) = self.conflict {
            rows.push((Key::Conflict, conflict.heading()));
            rows.extend(conflict.lines(MAX_LISTED).map(|line| (Key::Member, line)));
        }
        rows
    }
}

/// What a row of the legend explains.
enum Key {
    Heading,
    Variable,
    Edge,
    Square,
    Conflict,
    Member,
}

fn write_legend(out: &mut dyn Write, rows: &[(Key, String)]) -> io::Result<()> {
    writeln!(out, r#"<g class="legend">"#)?;
    for (index, (key, text)) in rows.iter().enumerate() {
        let y = MARGIN + ROW * index as f64;
        let (middle, line) = ([MARGIN + 14.0, y - 4.5], format!(r#"d="M{MARGIN} {}h28""#, y - 4.5));
        let (kind, mut symbol) = (if let Key::Variable = key { "variable" } else { "constraint" }, Vec::new());
        match key {
            Key::Variable => rectangle(&mut symbol, middle, [28.0, 14.0], 7.0)?,
            Key::Square => rectangle(&mut symbol, middle, [SQUARE; 2], 0.0)?,
            Key::Edge | Key::Conflict => write!(symbol, "<path {line}/>")?,
            Key::Heading | Key::Member => {}
        }
        if !symbol.is_empty() {
            write!(out, r#"<g class="key {}">"#, class(kind, matches!(key, Key::Conflict)))?;
            out.write_all(&symbol)?;
            write!(out, "</g>")?;
        }
        let (x, style) = match key {
            Key::Heading => (MARGIN, r#" style="font-weight: bold""#),
            _ => (MARGIN + 40.0, ""),
        };
        writeln!(out, r#"<text x="{x}" y="{y}"{style}>{}</text>"#, Escaped(text))?;
    }
    writeln!(out, "</g>")
}

/// An edge whose middle is `bend` to the side, so that edges between the same variables stay apart.
fn arc([[x, y], [to_x, to_y]]: [Point; 2], bend: f64) -> Shape {
    let (dx, dy) = (to_x - x, to_y - y);
    let aside = |far: f64| [x + dx / 2.0 - dy * far / dx.hypot(dy), y + dy / 2.0 + dx * far / dx.hypot(dy)];
    let ([via_x, via_y], [label_x, label_y]) = (aside(2.0 * bend), aside(bend));
    let command = if bend == 0.0 { "L".into() } else { format!("Q{via_x:.1} {via_y:.1} ") };
    Shape { path: format!("M{x:.1} {y:.1}{command}{to_x:.1} {to_y:.1}"), square: None, label: [label_x, label_y + 4.0] }
}

fn rectangle(out: &mut dyn Write, [x, y]: Point, [width, height]: Point, radius: f64) -> io::Result<()> {
    let (left, top) = (x - width / 2.0, y - height / 2.0);
    write!(out, r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height}" rx="{radius}"/>"#)
}

fn class(kind: &str, is_in_conflict: bool) -> String {
    if is_in_conflict { format!("{kind} conflict") } else { kind.into() }
}

fn variable_size(name: &str) -> Point {
    [text_width(&shortened(name)) + 18.0, VARIABLE_HEIGHT]
}

/// A generous guess, as the font is the viewer's.
pub(super) fn text_width(text: &str) -> f64 {
    let width = |c: char| match c {
        'm' | 'w' | 'M' | 'W' | '\u{1100}'.. => 13.0,
        _ if c.is_uppercase() => 9.5,
        _ => 7.8,
    };
    text.chars().map(width).sum()
}

pub(super) fn shortened(name: &str) -> String {
    name.char_indices().nth(MAX_CHARACTERS).map_or_else(|| name.into(), |(end, _)| format!("{}…", &name[..end]))
}

/// Text as the content of an element. What XML cannot hold is spelled out, as in `\u{1}`.
pub(super) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => write!(f, "{}", c.escape_default()),
            _ => write!(f, "{c}"),
        })
    }
}
