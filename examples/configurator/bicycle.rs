//! The rules of a bicycle, and a customer's choices. The parts stay in the database until a rule asks for them.

use std::path::Path;

use tenon::{Expr, Network, Object, Options, Plugin, Result, Status, Var};

/// A place on the bicycle, which one row of a table fills.
pub struct Slot {
    pub name: &'static str,
    part: Var<Object>,
    sku: Expr<String>,
}

pub struct Bicycle {
    net: Network,
    pub slots: Vec<Slot>,
    price: Var<i64>,
}

impl Bicycle {
    pub fn new(database: &Path) -> Result<Self> {
        let catalog = Plugin::build(tenon_catalog::builder())?;
        let catalog = catalog.with_settings([("file", &*database.to_string_lossy())], Path::new("."))?;
        let mut net = Network::new();
        let frame = net.object("frame", &catalog, "frames")?;
        let wheels = net.object("wheels", &catalog, "wheels")?;
        let tyres = net.object("tyres", &catalog, "tyres")?;
        let price = net.int("price", 0..=1_000_000)?;

        let int = |part, column| net.attribute::<i64>(part, column);
        let text = |part, column| net.attribute::<String>(part, column);
        let width = int(tyres, "width")?;
        let rules = [
            ("the wheels have the frame's size", int(wheels, "size")?.eq(int(frame, "wheel_size")?)),
            ("the wheels suit the frame's brakes", text(wheels, "brake")?.eq(text(frame, "brake")?)),
            ("the tyres have the wheels' size", int(tyres, "size")?.eq(int(wheels, "size")?)),
            ("the tyres suit the rims", width.ge(int(wheels, "min_tyre")?) & width.le(int(wheels, "max_tyre")?)),
            ("the tyres clear the frame", width.le(int(frame, "clearance")?)),
            ("the tyres are in stock", net.attribute::<bool>(tyres, "in_stock")?),
            ("prices add up", price.eq(int(frame, "price")? + int(wheels, "price")? + int(tyres, "price")?)),
        ];
        let slot = |(name, part)| Ok(Slot { name, part, sku: text(part, "sku")? });
        let slots =
            [("frame", frame), ("wheels", wheels), ("tyres", tyres)].into_iter().map(slot).collect::<Result<_>>()?;
        for (name, rule) in rules {
            net.post_named(name, rule)?;
        }
        Ok(Self { net, slots, price })
    }

    /// Picks a part. If it does not fit, nothing changes and the result says why.
    pub fn pick(&mut self, slot: usize, sku: &str) -> Result<Option<Vec<String>>> {
        self.choose(self.slots[slot].name, self.slots[slot].sku.eq(sku))
    }

    /// Sets the budget, as `pick` picks a part.
    pub fn limit(&mut self, euros: i64) -> Result<Option<Vec<String>>> {
        self.choose("budget", self.price.le(euros))
    }

    fn choose(&mut self, name: &str, choice: Expr<bool>) -> Result<Option<Vec<String>>> {
        let objections = self.objections(choice.clone())?;
        if objections.is_none() {
            self.retract(name)?;
            self.net.post_named(&format!("your {name}"), choice)?;
        }
        Ok(objections)
    }

    /// Takes back the choice of a slot or of the budget. False if there was none.
    pub fn retract(&mut self, name: &str) -> Result<bool> {
        let choice = self.net.constraint_named(&format!("your {name}"));
        Ok(choice.map(|choice| self.net.retract(choice)).transpose()?.is_some())
    }

    /// The parts that some whole bicycle has in this slot. Propagation names the candidates, and search tries each.
    pub fn options(&mut self, slot: usize) -> Result<Vec<String>> {
        let Slot { part, sku, .. } = &self.slots[slot];
        let mut options = Vec::new();
        for key in self.net.domain(*part)?.unwrap_or_default() {
            if self.net.solve_with(&Options::new().assume(sku.eq(&*key)))?.status() == Status::Satisfiable {
                options.push(key);
            }
        }
        Ok(options)
    }

    /// The rules and choices that together rule a part out, if any do. None of them can be spared.
    pub fn why_not(&mut self, slot: usize, sku: &str) -> Result<Option<Vec<String>>> {
        self.objections(self.slots[slot].sku.eq(sku))
    }

    fn objections(&mut self, choice: Expr<bool>) -> Result<Option<Vec<String>>> {
        let answer = self.net.why(!choice, &Options::new())?;
        let name = |&constraint| Ok(self.net.constraint_name(constraint)?.to_owned());
        answer.conflict().map(|conflict| conflict.constraints().iter().map(name).collect()).transpose()
    }

    /// The parts and the price of the cheapest bicycle that has the choices.
    pub fn cheapest(&mut self) -> Result<Option<(Vec<String>, i64)>> {
        self.net.minimize(self.price)?;
        let answer = self.net.solve();
        self.net.clear_objective();
        let answer = answer?;
        let Some(solution) = answer.solution() else { return Ok(None) };
        let parts =
            self.slots.iter().map(|slot| Ok(solution.get(slot.part)?.key().to_owned())).collect::<Result<_>>()?;
        Ok(Some((parts, solution.get(self.price)?)))
    }
}
