//! A solved schedule as SVG: time runs to the right, and each event is a bar. Hovering over one shows its times.

use std::io::{self, Write};

use tenon_network::Window;

use super::svg::{Escaped, shortened, text_width};

const MARGIN: f64 = 24.0;
const LANE: f64 = 26.0;
const BAR: f64 = 18.0;
/// The width of the axis of time.
const SPAN: f64 = 840.0;
/// Where the first lane starts, below the heading and the axis.
const TOP: f64 = 76.0;
/// Light enough for dark text, and apart in lightness as well as in hue.
const FILLS: [&str; 10] =
    ["#9ecae1", "#fdbe85", "#a1d99b", "#f4a6b7", "#c6b7e2", "#f3e37c", "#8dd3c7", "#d9b99b", "#d0d5db", "#d4e89b"];

const STYLE: &str = "\
text { font: 13px sans-serif; fill: #1f2933 }
.axis path { stroke: #d9dee3; stroke-width: 1 }
.axis text { font-size: 12px; fill: #52606d; text-anchor: middle }
.lane { text-anchor: end }
.event path { stroke: #9aa5b1; stroke-width: 1.2 }
.event rect { stroke: #3e4c59; stroke-width: 0.8 }
.event text { font-size: 12px }";

/// An event, as a solution places it.
pub(super) struct Bar {
    pub name: String,
    pub start: i64,
    pub end: i64,
    pub window: Window,
}

/// The events of one row of an array if they follow one another, as the steps of a job do; or else a single event.
struct Lane<'a> {
    label: String,
    bars: &'a [Bar],
}

/// `op[2` and `3` for `op[2,3]`.
fn row_and_index(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?.rsplit_once(',')
}

fn lanes(bars: &[Bar]) -> Vec<Lane<'_>> {
    let row = |bar: &Bar| row_and_index(&bar.name).map(|(row, _)| row.to_owned());
    let mut lanes = Vec::new();
    for bars in bars.chunk_by(|a, b| row(a).is_some() && row(a) == row(b)) {
        let mut spans: Vec<_> = bars.iter().map(|bar| (bar.start, bar.end)).collect();
        spans.sort_unstable();
        match row(&bars[0]) {
            Some(row) if bars.len() > 1 && spans.is_sorted_by(|a, b| a.1 <= b.0) => {
                lanes.push(Lane { label: format!("{row}]"), bars });
            }
            _ => lanes.extend(bars.chunks(1).map(|bars| Lane { label: bars[0].name.clone(), bars })),
        }
    }
    lanes
}

/// From times to places.
struct Axis {
    first: i128,
    last: i128,
    /// From one mark to the next: 1, 2 or 5 times a power of ten. It divides `first` and `last`.
    tick: i128,
    left: f64,
}

impl Axis {
    fn new(bars: &[Bar], left: f64) -> Self {
        let first = i128::from(bars.iter().map(|bar| bar.start).min().unwrap_or(0));
        let last = i128::from(bars.iter().map(|bar| bar.end).max().unwrap_or(0)).max(first + 1);
        let widest = text_width(&first.to_string()).max(text_width(&last.to_string()));
        let most = (SPAN / (widest + 30.0)) as i128;
        let mut ticks = (0..20).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)));
        let tick = ticks.find(|tick| tick * most >= last - first).unwrap_or(last - first);
        Self { first: first.div_euclid(tick) * tick, last: (last + tick - 1).div_euclid(tick) * tick, tick, left }
    }

    fn x(&self, time: impl Into<i128>) -> f64 {
        self.left + SPAN * (time.into() - self.first) as f64 / (self.last - self.first) as f64
    }
}

pub(super) fn write(out: &mut dyn Write, title: &str, verdict: &str, bars: &[Bar]) -> io::Result<()> {
    let (lanes, heading) = (lanes(bars), format!("{title}: {verdict}"));
    let overhang = bars.iter().map(|bar| text_width(&times(bar))).fold(0.0, f64::max) + 8.0;
    let labels = lanes.iter().map(|lane| text_width(&shortened(&lane.label))).fold(overhang / 4.0, f64::max);
    let axis = Axis::new(bars, MARGIN + labels + 12.0);
    let bottom = TOP + LANE * lanes.len() as f64;
    let width = (axis.left + SPAN + overhang).max(MARGIN + 1.1 * text_width(&heading)) + MARGIN;
    let height = bottom + MARGIN;

    let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
    writeln!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.0} {height:.0}">"#)?;
    writeln!(out, "<title>{}</title>\n<style>\n{STYLE}\n</style>", Escaped(title))?;
    writeln!(out, r##"<rect {size} fill="#fff"/>"##)?;
    writeln!(out, r#"<text x="{MARGIN}" y="32" style="font-weight: bold">{}</text>"#, Escaped(&heading))?;
    for index in (0..lanes.len()).step_by(2) {
        let corner = format!(r#"x="{MARGIN}" y="{:.1}""#, TOP + LANE * index as f64);
        writeln!(out, r##"<rect {corner} width="{:.1}" height="{LANE}" fill="#f5f7fa"/>"##, width - 2.0 * MARGIN)?;
    }
    writeln!(out, r#"<g class="axis">"#)?;
    for time in (0..=(axis.last - axis.first) / axis.tick).map(|count| axis.first + count * axis.tick) {
        let (x, y) = (axis.x(time), TOP - 4.0);
        writeln!(out, r#"<path d="M{x:.1} {y}V{bottom}"/><text x="{x:.1}" y="{}">{time}</text>"#, y - 6.0)?;
    }
    writeln!(out, "</g>")?;
    for (index, lane) in lanes.iter().enumerate() {
        write_lane(out, lane, &axis, TOP + LANE * (index as f64 + 0.5))?;
    }
    writeln!(out, "</svg>")
}

/// A bar that is alone shows its times and its window. Several show their last indices, and have a colour for each.
fn write_lane(out: &mut dyn Write, lane: &Lane, axis: &Axis, middle: f64) -> io::Result<()> {
    let baseline = format!(r#"y="{:.1}""#, middle + 4.5);
    let label = shortened(&lane.label);
    writeln!(out, r#"<text class="lane" x="{:.1}" {baseline}>{}</text>"#, axis.left - 12.0, Escaped(&label))?;
    let is_shared = lane.bars.len() > 1;
    for (bar, fill) in lane.bars.iter().zip(FILLS.iter().cycle()) {
        let (x, width) = (axis.x(bar.start), (axis.x(bar.end) - axis.x(bar.start)).max(1.5));
        write!(out, r#"<g class="event"><title>{}: {}</title>"#, Escaped(&bar.name), times(bar))?;
        if !is_shared {
            write_window(out, bar.window, axis, middle + BAR / 2.0)?;
        }
        let corner = format!(r#"x="{x:.1}" y="{:.1}""#, middle - BAR / 2.0);
        write!(out, r#"<rect {corner} width="{width:.1}" height="{BAR}" rx="2" fill="{fill}"/>"#)?;
        let text = row_and_index(&bar.name).filter(|_| is_shared).map_or_else(|| times(bar), |(_, index)| index.into());
        if text_width(&text) + 2.0 <= width {
            write!(
                out,
                r#"<text x="{:.1}" {baseline} text-anchor="middle">{}</text>"#,
                x + width / 2.0,
                Escaped(&text)
            )?;
        } else if !is_shared {
            write!(out, r#"<text x="{:.1}" {baseline}>{}</text>"#, x + width + 5.0, Escaped(&text))?;
        }
        writeln!(out, "</g>")?;
    }
    Ok(())
}

/// A line with a hook at each end that lies on the axis.
fn write_window(out: &mut dyn Write, window: Window, axis: &Axis, y: f64) -> io::Result<()> {
    let ends = [window.earliest_start, window.latest_end].map(i128::from);
    let [from, to] = ends.map(|end| axis.x(end.clamp(axis.first, axis.last)));
    write!(out, r#"<path d="M{from:.1} {y}H{to:.1}"#)?;
    for end in ends.into_iter().filter(|end| (axis.first..=axis.last).contains(end)) {
        write!(out, "M{:.1} {y}v-6", axis.x(end))?;
    }
    write!(out, r#""/>"#)
}

fn times(bar: &Bar) -> String {
    format!("{} to {}", bar.start, bar.end)
}
