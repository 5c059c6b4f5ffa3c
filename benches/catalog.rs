//! A selective query on an indexed catalogue of 1,000,000 rows, beside the same on one of 100,000.
//!
//! Each sample opens the plugin, builds a network and lists the 20 parts of one family whose price is in a range. Families
//! have 100 rows, spread over the whole table. Samples alternate between the sizes, and each asks for another family.

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use tenon::{Network, Options, Plugin};

const SIZES: [i64; 2] = [100_000, 1_000_000];
const FAMILY: i64 = 100;
const SAMPLES: usize = 301;

fn create(path: &Path, rows: i64) -> rusqlite::Result<()> {
    let families = rows / FAMILY;
    rusqlite::Connection::open(path)?.execute_batch(&format!(
        "CREATE TABLE parts (id INTEGER PRIMARY KEY, name TEXT, family TEXT, price INT, weight REAL);
         WITH RECURSIVE ids(id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM ids LIMIT {rows})
         INSERT INTO parts SELECT id, 'part ' || id, 'F' || (id % {families}), id / {families}, id % 97 / 4.0 FROM ids;
         CREATE INDEX by_family ON parts (family, price);"
    ))
}

fn query(folder: &Path, file: &str, family: i64) -> tenon::Result<Duration> {
    let start = Instant::now();
    let catalog = Plugin::build(tenon_catalog::builder())?.with_settings([("file", file)], folder)?;
    let mut net = Network::new();
    let part = net.object("part", &catalog, "parts")?;
    let price = net.attribute::<i64>(part, "price")?;
    net.post(net.attribute::<String>(part, "family")?.eq(&*format!("F{family}")) & price.ge(40) & price.lt(60))?;
    assert_eq!(net.count(&Options::new())?.count(), 20);
    Ok(start.elapsed())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let file = |rows: i64| format!("{rows}.db");
    SIZES.into_iter().try_for_each(|rows| create(&folder.path().join(file(rows)), rows))?;
    let (mut rng, mut times) = (fastrand::Rng::with_seed(1), SIZES.map(|_| Vec::new()));
    for _ in 0..SAMPLES {
        for (rows, times) in SIZES.into_iter().zip(&mut times) {
            times.push(query(folder.path(), &file(rows), rng.i64(0..rows / FAMILY))?);
        }
    }
    let [small, large] = times.map(|mut times| *times.select_nth_unstable(SAMPLES / 2).1);
    println!("median of {SAMPLES}: {small:.2?} on {} rows, {large:.2?} on {}", SIZES[0], SIZES[1]);
    println!("ratio: {:.2}", large.div_duration_f64(small));
    Ok(())
}
