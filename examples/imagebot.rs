//! A planner for processing satellite data, in the manner of NASA's IMAGEbot.
//!
//! The goal is a mosaic of a region, from the earliest day that will do. The planner asks the `tiles` plugin which
//! tiles the region needs, and an archive what each of them is like. It adds steps as it learns that they are needed,
//! and backs out of them when one fails.
//!
//! Run it with `cargo run --example imagebot`.

use std::error::Error;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use tenon::{Consistency, Expr, Network, Object, Options, Plugin, Var};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const FETCH_MINUTES: i64 = 10;
const MASK_MINUTES: i64 = 25;
const MOSAIC_MINUTES: i64 = 15;

/// What the user wants.
pub struct Goal {
    /// The MODIS product.
    pub product: &'static str,
    /// The region's longitudes.
    pub lon: RangeInclusive<f64>,
    /// The region's latitudes.
    pub lat: RangeInclusive<f64>,
    /// The days that will do, in ISO 8601.
    pub days: RangeInclusive<&'static str>,
    /// How long all steps may take.
    pub minutes: i64,
}

/// What an archive says of a tile. The planner cannot know it before it asks.
pub enum Condition {
    /// It can be used as it is.
    Clear,
    /// It needs a step that masks its clouds.
    Cloudy,
    /// It cannot be fetched.
    Missing,
}

struct Step {
    name: String,
    start: Var<i64>,
    end: Expr<i64>,
}

struct Planner<'a, W> {
    net: Network,
    goal: &'a Goal,
    tiles: Plugin,
    calendar: Plugin,
    /// The midnight that begins the day of the images.
    date: Var<i64>,
    out: W,
}

impl<'a, W: Write> Planner<'a, W> {
    fn new(goal: &'a Goal, out: W) -> Result<Self> {
        let tiles = Plugin::build(tenon_tiles::tiles::builder())?;
        let calendar = Plugin::build(tenon_calendar::calendar::builder())?;
        let mut net = Network::new();
        let date = net.int("date", 0..=tenon::MAX_INT)?;
        let [first, last] =
            [goal.days.start(), goal.days.end()].map(|&day| net.call::<i64>(&calendar, "parse", (day,)));
        net.post(date.ge(first?) & date.le(last?) & (date % 86_400_000).eq(0))?;
        Ok(Self { net, goal, tiles, calendar, date, out })
    }

    /// Adds a variable for a tile of the right product and date. Nothing lists such tiles until more is known.
    fn tile(&mut self, name: &str) -> Result<Var<Object>> {
        let net = &mut self.net;
        let tile = net.object(name, &self.tiles, "Tile")?;
        net.post(net.attribute::<String>(tile, "product")?.eq(self.goal.product))?;
        for (attribute, function) in [("year", "year"), ("day", "day_of_year")] {
            let of_date = net.call::<i64>(&self.calendar, function, (self.date,))?;
            net.post(net.attribute::<i64>(tile, attribute)?.eq(of_date))?;
        }
        Ok(tile)
    }

    /// The columns and rows that the region reaches. The question leaves no trace in the network.
    fn survey(&mut self) -> Result<Vec<(i64, i64)>> {
        self.net.push();
        let tile = self.tile("probe")?;
        let net = &mut self.net;
        let (lon, lat) = (net.real("lon", self.goal.lon.clone())?, net.real("lat", self.goal.lat.clone())?);
        let (h, v) = (net.int("h", 0..=35)?, net.int("v", 0..=17)?);
        net.post(net.call_member::<bool>(tile, "covers", (lon, lat))?)?;
        net.post(is_at(net, tile, h, v)?)?;
        let answer = net.solve_with(&Options::new().all().outputs([h, v]))?;
        let cells = answer.solutions().iter().map(|solution| Ok((solution.get(h)?, solution.get(v)?)));
        let mut cells = cells.collect::<Result<Vec<_>>>()?;
        cells.sort_unstable();
        net.pop()?;
        Ok(cells)
    }

    /// Adds the variables for the tiles that go into the mosaic.
    fn inputs(&mut self) -> Result<Vec<Var<Object>>> {
        let (mut inputs, mut names) = (Vec::new(), Vec::new());
        for (h, v) in self.survey()? {
            let name = format!("h{h:02}v{v:02}");
            let tile = self.tile(&name)?;
            self.net.post(is_at(&self.net, tile, h, v)?)?;
            inputs.push(tile);
            names.push(name);
        }
        if inputs.is_empty() {
            return Err("there is no tile for this region, product and days".into());
        }
        writeln!(self.out, "The region needs {}", names.join(", "))?;
        Ok(inputs)
    }

    /// The ids of the inputs on the earliest day that has not been ruled out.
    fn earliest(&mut self, inputs: &[Var<Object>]) -> Result<Vec<String>> {
        self.net.minimize(self.date)?;
        let answer = self.net.solve()?;
        let solution = answer.solution().ok_or("no day will do")?;
        inputs.iter().map(|&tile| Ok(solution.get(tile)?.key().to_owned())).collect()
    }

    /// Adds a step that starts when the `earlier` ones have ended.
    fn step<'s>(&mut self, name: String, minutes: i64, earlier: impl IntoIterator<Item = &'s Step>) -> Result<Step> {
        let start = self.net.int(&name, 0..=self.goal.minutes)?;
        self.net.post((start + minutes).le(self.goal.minutes))?;
        for step in earlier {
            self.net.post(start.ge(&step.end))?;
        }
        Ok(Step { name, start, end: start + minutes })
    }

    /// Adds all steps for these tiles, or says why they fail. There is one line to the archive, and one processor.
    fn attempt(&mut self, ids: &[String], archive: impl Fn(&str) -> Condition) -> Result<Option<Vec<Step>>> {
        let (mut fetches, mut masks) = (Vec::new(), Vec::new());
        for id in ids {
            fetches.push(self.step(format!("fetch {id}"), FETCH_MINUTES, fetches.last())?);
            match archive(id) {
                Condition::Clear => {}
                Condition::Cloudy => {
                    writeln!(self.out, "{id} is cloudy: adding a step")?;
                    let earlier = fetches.last().into_iter().chain(masks.last());
                    masks.push(self.step(format!("mask {id}"), MASK_MINUTES, earlier)?);
                }
                Condition::Missing => {
                    writeln!(self.out, "{id} is missing: backing out")?;
                    return Ok(None);
                }
            }
        }
        let mosaic = self.step("mosaic".into(), MOSAIC_MINUTES, fetches.iter().chain(&masks))?;
        if self.net.propagate()? == Consistency::Unsatisfiable {
            writeln!(self.out, "That takes over {} minutes: backing out", self.goal.minutes)?;
            return Ok(None);
        }
        Ok(Some(fetches.into_iter().chain(masks).chain([mosaic]).collect()))
    }

    /// Prints the steps, each as early as it can be.
    fn schedule(&mut self, steps: &[Step]) -> Result<()> {
        self.net.minimize(Expr::sum(steps.iter().map(|step| step.start)))?;
        let answer = self.net.solve()?;
        let solution = answer.solution().ok_or("the steps do not fit")?;
        let starts = steps.iter().map(|step| Ok((solution.get(step.start)?, &step.name)));
        let mut starts = starts.collect::<Result<Vec<_>>>()?;
        starts.sort_unstable();
        writeln!(self.out, "The plan, by minute:")?;
        starts.iter().try_for_each(|(start, name)| Ok(writeln!(self.out, "{start:4} {name}")?))
    }
}

fn is_at(net: &Network, tile: Var<Object>, h: impl Into<Expr<i64>>, v: impl Into<Expr<i64>>) -> Result<Expr<bool>> {
    Ok(net.attribute::<i64>(tile, "h")?.eq(h) & net.attribute::<i64>(tile, "v")?.eq(v))
}

/// Plans for `goal`, and tells `out` how it goes.
pub fn plan(goal: &Goal, archive: impl Fn(&str) -> Condition, out: impl Write) -> Result<()> {
    let mut planner = Planner::new(goal, out)?;
    let inputs = planner.inputs()?;
    loop {
        let ids = planner.earliest(&inputs)?;
        let is_this_day = planner.net.attribute::<String>(inputs[0], "id")?.eq(&*ids[0]);
        planner.net.push();
        planner.net.post(&is_this_day)?;
        if let Some(steps) = planner.attempt(&ids, &archive)? {
            return planner.schedule(&steps);
        }
        // The steps go, and the lesson stays.
        planner.net.pop()?;
        planner.net.post(!is_this_day)?;
    }
}

/// Nevada and its neighbours, as the year 2003 ends.
pub const NEVADA: Goal =
    Goal { product: "MOD09GA", lon: -120.0..=-110.0, lat: 35.5..=44.5, days: "2003-12-30"..="2004-01-03", minutes: 80 };

/// Stands in for a real archive.
pub fn archive(id: &str) -> Condition {
    match id {
        "MOD09GA.A2003364.h09v04" => Condition::Missing,
        "MOD09GA.A2003365.h09v04" | "MOD09GA.A2003365.h09v05" | "MOD09GA.A2004001.h08v05" => Condition::Cloudy,
        _ => Condition::Clear,
    }
}

fn main() -> Result<()> {
    plan(&NEVADA, archive, io::stdout())
}
