//! The declared or current values of one variable.

use std::sync::Arc;

use tenon_domains::IntSet;
use tenon_kernel::{Solver, View};

use crate::attachments::Objects;
use crate::lower::{calls, reals, strings, time};
use crate::{Language, RealSet, Starts};

/// A set of values of any one type.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Integers, or what they stand for.
    Codes(IntSet),
    /// The starts of an event that has a step, and too many of them to list.
    Starts(Box<Starts>),
    Reals(Box<RealSet>),
    Strings(Language),
    Objects(Arc<Objects>),
    /// The number of the variable in polynomials, and the equations that mention it. A declaration has none.
    Algebraic(u32, Arc<Vec<String>>),
}

#[derive(Clone, Copy)]
pub(crate) enum Combination {
    Union,
    Intersection,
    Difference,
}

impl Default for Values {
    fn default() -> Self {
        Self::Codes(IntSet::new())
    }
}

impl Values {
    pub(crate) fn codes(&self) -> Option<&IntSet> {
        if let Self::Codes(codes) = self { Some(codes) } else { None }
    }

    /// A language that is too large to explore counts as having strings.
    pub(crate) fn is_empty(&self) -> bool {
        match self {
            Self::Codes(codes) => codes.is_empty(),
            Self::Starts(starts) => starts.is_empty(),
            Self::Reals(set) => set.is_empty(),
            Self::Strings(language) => language.is_empty().unwrap_or(false),
            Self::Algebraic(..) => false,
            Self::Objects(objects) => objects.keys.as_ref().is_some_and(Vec::is_empty),
        }
    }

    /// No values, of the same type.
    pub(crate) fn none(&self) -> Self {
        match self {
            Self::Starts(starts) => Self::Starts(Box::new(starts.among(&IntSet::new()))),
            Self::Strings(_) => Self::Strings(Language::empty()),
            Self::Objects(of) => Self::Objects(Arc::new(Objects { keys: Some(Vec::new()), ..(**of).clone() })),
            _ => self.combine(Combination::Difference, self),
        }
    }

    pub(crate) fn combine(&self, how: Combination, other: &Self) -> Self {
        match (self, other) {
            (Self::Codes(a), Self::Codes(b)) => Self::Codes(match how {
                Combination::Union => a.union(b),
                Combination::Intersection => a.intersection(b),
                Combination::Difference => a.difference(b),
            }),
            (Self::Reals(a), Self::Reals(b)) => Self::Reals(Box::new(match how {
                Combination::Union => a.union(b),
                Combination::Intersection => a.intersection(b),
                Combination::Difference => a.difference(b),
            })),
            (Self::Strings(a), Self::Strings(b)) => {
                // Taken apart here, so that many edits of one kind leave the language shallow.
                let spread = |is_union: bool, other: Language| a.operands(is_union).iter().cloned().chain([other]);
                Self::Strings(match how {
                    Combination::Union => Language::union(spread(true, b.clone())),
                    Combination::Intersection => Language::intersection(spread(false, b.clone())),
                    Combination::Difference => Language::intersection(spread(false, b.complement())),
                })
            }
            _ => unreachable!("handles are typed"),
        }
    }

    /// A new variable over these values. For all but codes, what else it needs joins the open group.
    pub(crate) fn declare(&self, solver: &mut Solver) -> View {
        match self {
            Self::Codes(codes) => solver.new_int(codes),
            Self::Starts(starts) => time::declare(solver, starts),
            Self::Reals(set) => reals::declare(solver, set),
            Self::Strings(language) => strings::declare(solver, language),
            &Self::Algebraic(rank, _) => View::constant(rank.into()),
            Self::Objects(of) => calls::declare(solver, of),
        }
    }

    /// Those of these declared values that `x` has left.
    pub(crate) fn report(&self, solver: &mut Solver, x: View) -> Self {
        match self {
            Self::Codes(_) => Self::Codes(solver.report(x)),
            Self::Starts(starts) => Self::Starts(Box::new(starts.among(&solver.report(x)))),
            Self::Reals(set) => Self::Reals(Box::new(reals::report(solver, x, set))),
            Self::Algebraic(..) => unreachable!("a basis reports it"),
            Self::Strings(_) => Self::Strings(strings::report(solver, x)),
            Self::Objects(of) => Self::Objects(Arc::new(Objects { keys: calls::report(solver, x), ..(**of).clone() })),
        }
    }
}
