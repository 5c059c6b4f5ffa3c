//! Sorted terms, each stored once. A term's arguments are older than it is.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Index;
use std::rc::Rc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use tenon_limits::Limit;

use crate::fault::{Fault, Result};

/// So many arguments take about the memory of a term.
const ARGUMENTS_PER_TERM: usize = 16;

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
    /// What takes its place, while a call is being expanded.
    image: Option<Id>,
}

#[derive(Default)]
pub(crate) struct Terms {
    terms: Vec<Term>,
    /// Each term with its hash, so that neither growth nor a miss reads the terms.
    known: HashTable<(u32, Id)>,
    /// The result for each body and arguments.
    calls: FxHashMap<(Id, Arguments), Id>,
    /// What counts against [`Limit::SmtTerms`].
    size: u64,
}

/// The table reads both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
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
        let hash = FxBuildHasher.hash_one((&op, arguments)) as u32;
        let is_same = |id| self[id].op == op && self[id].arguments[..] == *arguments;
        if let Some(&(_, id)) = self.known.find(spread(hash), |&(other, id)| other == hash && is_same(id)) {
            return Ok(id);
        }
        self.count(arguments, offset)?;
        if let Some(cause) = self.unsupported(&op, arguments, sort) {
            return Err(Fault::new(offset, cause));
        }
        let id = Id(self.terms.len() as u32);
        let is_decided = matches!(op, Op::Variable(_)) && sort != Sort::RegLan;
        let varies = is_decided || arguments.iter().any(|&x| self[x].varies);
        let has_parameter = matches!(op, Op::Parameter(..)) || arguments.iter().any(|&x| self[x].has_parameter);
        self.terms.push(Term { op, arguments: arguments.into(), sort, offset, varies, has_parameter, image: None });
        self.known.insert_unique(spread(hash), (hash, id), |&(hash, _)| spread(hash));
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
        let call = (body, Arguments::from_slice(arguments));
        if let Some(&id) = self.calls.get(&call) {
            return Ok(id);
        }
        let open = self.open_parts(body);
        let result = self.expand(&open, arguments, offset).map(|()| self[body].image.unwrap_or(body));
        open.iter().for_each(|id| self.terms[id.0 as usize].image = None);
        result.inspect(|&id| _ = self.calls.insert(call, id))
    }

    /// The parts of `body` that have a parameter, oldest first. Each is left with itself as its image.
    fn open_parts(&mut self, body: Id) -> Vec<Id> {
        let (mut open, mut pending) = (Vec::new(), vec![body]);
        while let Some(id) = pending.pop() {
            let term = &mut self.terms[id.0 as usize];
            if term.has_parameter && term.image.replace(id).is_none() {
                open.push(id);
                pending.extend(&term.arguments);
            }
        }
        open.sort_unstable();
        open
    }

    /// Gives each of `open` its image under `arguments`.
    fn expand(&mut self, open: &[Id], arguments: &[Id], offset: usize) -> Result<()> {
        for &id in open {
            let (term, earlier) = (&self[id], self.terms.len());
            let image = if let Op::Parameter(position, _) = term.op {
                arguments[position]
            } else {
                let inner: Arguments = term.arguments.iter().map(|&x| self[x].image.unwrap_or(x)).collect();
                let image = self.make(term.op.clone(), &inner, term.sort, offset)?;
                // A term that was there already takes no memory, but finding it took time.
                if self.terms.len() == earlier {
                    self.count(&inner, offset)?;
                }
                image
            };
            self.terms[id.0 as usize].image = Some(image);
        }
        Ok(())
    }

    /// Counts a term against the limit, since functions that call each other can define one that no memory holds.
    fn count(&mut self, arguments: &[Id], offset: usize) -> Result<()> {
        self.size += 1 + (arguments.len() / ARGUMENTS_PER_TERM) as u64;
        Limit::SmtTerms.check(self.size, "the script has").map_err(|error| Fault::new(offset, error.to_string()))
    }
}
