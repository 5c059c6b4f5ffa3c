//! Sorted terms, each stored once. A term's arguments are older than it is.

use std::fmt;
use std::ops::Index;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenon_limits::Limit;

use crate::fault::{Fault, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    Int,
    String,
    RegLan,
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(u32);

/// What is left of SMT-LIB's operators once those that abbreviate others are spelled out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Bool(bool),
    Int(i64),
    Text(Rc<str>),
    /// A declared constant, by the order of declaration.
    Variable(usize),
    /// A parameter of the function that is being defined, by its position.
    Parameter(usize, Sort),
    Not,
    And,
    Or,
    Equal,
    IfElse,
    AtMost,
    Add,
    Negate,
    /// At most one factor has a variable in it.
    Multiply,
    Divide,
    Modulo,
    Magnitude,
    Concat,
    Length,
    Substring,
    IsPrefix,
    IsSuffix,
    Contains,
    IndexOf,
    Replace,
    FromInt,
    ToInt,
    Matches,
    Literal,
    Range,
    Nothing,
    AnyCharacter,
    Sequence,
    Union,
    Intersection,
    Complement,
    /// At least so many times, and at most so many.
    Repeat(u64, Option<u64>),
}

impl Op {
    pub fn is_associative(&self) -> bool {
        matches!(
            self,
            Self::And | Self::Or | Self::Add | Self::Concat | Self::Sequence | Self::Union | Self::Intersection
        )
    }
}

pub(crate) type Arguments = SmallVec<[Id; 4]>;

pub(crate) struct Term {
    pub op: Op,
    pub arguments: Arguments,
    pub sort: Sort,
    /// Where it was first written.
    pub offset: usize,
    /// Whether it depends on a variable that search decides. No regular expression does.
    pub varies: bool,
    pub has_parameter: bool,
}

#[derive(Default)]
pub(crate) struct Terms {
    terms: Vec<Term>,
    known: FxHashMap<(Op, Arguments), Id>,
}

impl Index<Id> for Terms {
    type Output = Term;

    fn index(&self, id: Id) -> &Term {
        &self.terms[id.0 as usize]
    }
}

impl Terms {
    /// The term `op(arguments)`, whose sorts the caller has checked.
    pub fn make(&mut self, op: Op, arguments: &[Id], sort: Sort, offset: usize) -> Result<Id> {
        let key = (op, Arguments::from_slice(arguments));
        if let Some(&id) = self.known.get(&key) {
            return Ok(id);
        }
        // Functions that call each other can define a term that no memory holds.
        if let Err(error) = Limit::SmtTerms.check(self.terms.len() as u64 + 1, "the script has") {
            return Err(Fault::new(offset, error.to_string()));
        }
        if let Some(cause) = self.unsupported(&key.0, arguments, sort) {
            return Err(Fault::new(offset, cause));
        }
        let (op, id) = (key.0.clone(), Id(self.terms.len() as u32));
        let is_decided = matches!(op, Op::Variable(_)) && sort != Sort::RegLan;
        let varies = is_decided || arguments.iter().any(|&x| self[x].varies);
        let has_parameter = matches!(op, Op::Parameter(..)) || arguments.iter().any(|&x| self[x].has_parameter);
        self.terms.push(Term { op, arguments: key.1.clone(), sort, offset, varies, has_parameter });
        self.known.insert(key, id);
        Ok(id)
    }

    /// Why the term is outside the fragment, if it is.
    fn unsupported(&self, op: &Op, arguments: &[Id], sort: Sort) -> Option<&'static str> {
        let varying = arguments.iter().filter(|&&x| self[x].varies).count();
        let is_bad_divisor = |x: Id| self[x].varies || self[x].op == Op::Int(0);
        Some(match op {
            Op::Multiply if varying > 1 => "`*` is supported only with at most one factor that is not constant",
            Op::Divide if is_bad_divisor(arguments[1]) => "`div` is supported only by a constant other than 0",
            Op::Modulo if is_bad_divisor(arguments[1]) => "`mod` is supported only by a constant other than 0",
            Op::Literal if varying > 0 => "`str.to_re` is supported only for a constant string",
            Op::Range if varying > 0 => "`re.range` is supported only for constant strings",
            Op::IfElse if varying > 0 && sort == Sort::RegLan => {
                "`ite` between regular expressions is supported only for a constant condition"
            }
            _ => return None,
        })
    }

    /// `body` with `arguments` for its parameters, as called at `offset`.
    pub fn substitute(&mut self, body: Id, arguments: &[Id], offset: usize) -> Result<Id> {
        let (mut open, mut pending) = (FxHashSet::default(), vec![body]);
        while let Some(id) = pending.pop() {
            if self[id].has_parameter && open.insert(id) {
                pending.extend(&self[id].arguments);
            }
        }
        let mut open: Vec<Id> = open.into_iter().collect();
        open.sort_unstable();
        let mut made = FxHashMap::default();
        for id in open {
            let term = &self[id];
            let new = if let Op::Parameter(position, _) = term.op {
                arguments[position]
            } else {
                let inner: Arguments = term.arguments.iter().map(|x| *made.get(x).unwrap_or(x)).collect();
                self.make(term.op.clone(), &inner, term.sort, offset)?
            };
            made.insert(id, new);
        }
        Ok(*made.get(&body).unwrap_or(&body))
    }
}
