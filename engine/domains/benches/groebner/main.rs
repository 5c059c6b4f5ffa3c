//! Times the reduced Gröbner basis of the system on standard input. `compare.py` drives it.
//!
//! The argument is `lex`, `grlex` or `grevlex`. A line is a polynomial: terms separated by commas, each a fraction and
//! then the number of a variable for every factor. The output is the median time in seconds, then the basis.

use std::error::Error;
use std::time::{Duration, Instant};

use num_rational::BigRational;
use tenon_domains::polynomial::{Basis, Budget, Order, Polynomial};

fn read(line: &str) -> Result<Polynomial, Box<dyn Error>> {
    let mut sum = Polynomial::from(0);
    for term in line.split(',') {
        let mut words = term.split_whitespace();
        let mut product = Polynomial::from(words.next().ok_or("a term is empty")?.parse::<BigRational>()?);
        for word in words {
            product = product.times(&Polynomial::variable(word.parse()?), &mut Budget::default())?;
        }
        sum = &sum + &product;
    }
    Ok(sum)
}

fn write(polynomial: &Polynomial) -> String {
    let terms = polynomial.terms().map(|(coefficient, monomial)| {
        let factors = monomial.powers().iter().map(|&(variable, count)| format!(" {variable}").repeat(count as usize));
        coefficient.to_string() + &factors.collect::<String>()
    });
    terms.collect::<Vec<_>>().join(",")
}

fn main() -> Result<(), Box<dyn Error>> {
    let order = match std::env::args().nth(1).as_deref() {
        Some("lex") => Order::Lex,
        Some("grlex") => Order::GradedLex,
        Some("grevlex") => Order::GradedReverseLex,
        None | Some("--bench") => {
            eprintln!("Run benches/groebner/compare.py with the path of this program.");
            return Ok(());
        }
        Some(other) => return Err(format!("`{other}` is not lex, grlex or grevlex").into()),
    };
    let equations = std::io::stdin().lines().map(|line| read(&line?)).collect::<Result<Vec<_>, _>>()?;
    let mut times = Vec::new();
    let began = Instant::now();
    let basis = loop {
        let start = Instant::now();
        let mut basis = Basis::new(order);
        basis.add(&equations, &mut Budget::default())?;
        times.push(start.elapsed());
        if began.elapsed() > Duration::from_millis(50) {
            break basis;
        }
    };
    times.sort();
    println!("{}", times[times.len() / 2].as_secs_f64());
    basis.polynomials().for_each(|member| println!("{}", write(&member)));
    Ok(())
}
