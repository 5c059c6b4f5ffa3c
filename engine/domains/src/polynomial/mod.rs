//! Polynomials with rational or Boolean coefficients, and their reduced Gröbner bases.
//!
//! A [`Basis`] is the canonical form of a system of equations `p = 0` over the complex numbers, and a [`BooleanBasis`]
//! that of Boolean equations. Variables are numbers, and a lower number ranks higher in every [`Order`].
//!
//! ```
//! use tenon_domains::polynomial::{Basis, Budget, Order, Polynomial};
//!
//! let budget = &mut Budget::default();
//! let [x, y] = [0, 1].map(Polynomial::variable);
//! let name = |variable: u32| ["x", "y"][variable as usize];
//!
//! let mut basis = Basis::new(Order::Lex);
//! basis.add(&[&x.times(&y, budget)? - &Polynomial::from(2), &x - &y], budget)?;
//! assert_eq!(basis.equations(name), ["x = y", "y^2 = 2"]);
//!
//! basis.add(&[&x - &Polynomial::from(1)], budget)?;
//! assert!(basis.is_inconsistent());
//! # Ok::<(), tenon_domains::polynomial::Unknown>(())
//! ```
//!
//! # Limits
//!
//! Whatever can grow takes a [`Budget`]. When that runs out it ends in [`Unknown`], and leaves the basis as it was.

mod arithmetic;
mod basis;
mod boolean;
mod buchberger;
mod budget;
mod finite;
mod gcd;
mod monomial;
mod print;
mod reduction;
mod roots;
#[cfg(test)]
mod tests;
mod unique;

pub use arithmetic::Polynomial;
pub use basis::Basis;
pub use boolean::{BooleanBasis, BooleanPolynomial};
pub use budget::{Budget, Unknown};
pub use monomial::{Monomial, Order};
pub use unique::unique_values;
