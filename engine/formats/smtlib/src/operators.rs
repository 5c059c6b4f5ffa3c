//! SMT-LIB's operators: their names, their sorts, and how they are spelled out in [`Op`]s.

use tenon_text::quoted;

use crate::fault::{Fault, Result};
use crate::terms::Sort::{Bool, Int, RegLan, String as Str};
use crate::terms::{Id, Op, Sort, Terms};

/// For suggestions.
pub(crate) const NAMES: &str = "true false not and or xor distinct ite div mod abs str.++ str.len str.at str.substr \
    str.prefixof str.suffixof str.contains str.indexof str.replace str.from_int str.to_int str.is_digit str.in_re \
    str.to_re re.range re.none re.all re.allchar re.++ re.union re.inter re.diff re.comp re.* re.+ re.opt re.loop";

/// Operators of the standard's theories, and of common extensions, that are outside the fragment.
const REFUSED: &str = "str.< str.<= str.replace_all str.replaceall str.replace_re str.replace_re_all str.to_code \
    str.from_code str.code str.indexof_re str.last_indexof str.rev str.update str.to_lower str.to_upper forall exists \
    match lambda / ^ rem to_real to_int is_int select store concat extract int2bv bv2nat bv2int bvadd bvsub bvmul \
    bvand bvor bvxor bvnot bvneg bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvshl bvlshr bvudiv bvurem";

pub(crate) fn is_refused(name: &str) -> bool {
    REFUSED.split(' ').any(|refused| refused == name) || name.starts_with("seq.") || name.starts_with("fp.")
}

/// An operator with its arguments, each with the place where it is written.
pub(crate) struct Application<'a> {
    pub terms: &'a mut Terms,
    pub name: &'a str,
    pub offset: usize,
    pub arguments: &'a [Id],
    pub places: &'a [usize],
}

impl Application<'_> {
    /// The term, or `None` if no operator has the name.
    pub fn plain(&mut self) -> Result<Option<Id>> {
        let xs = self.arguments;
        let term = match self.name {
            "true" => self.fixed(Op::Bool(true), &[], Bool),
            "false" => self.fixed(Op::Bool(false), &[], Bool),
            "not" => self.fixed(Op::Not, &[Bool], Bool),
            "and" => self.any_number(Op::And, Bool),
            "or" => self.any_number(Op::Or, Bool),
            "=>" => self.all_but_one_negated(Op::Not, Op::Or, Bool, xs.len().saturating_sub(1)),
            "xor" => self.leftward(Bool, Self::differ),
            "=" => self.chain(self.sort_of(0), |this, x, y| this.make(Op::Equal, &[x, y], Bool)),
            "distinct" => self.distinct(),
            "ite" => self.fixed(Op::IfElse, &[Bool, self.sort_of(1), self.sort_of(1)], self.sort_of(1)),

            "<=" => self.chain(Int, |this, x, y| this.make(Op::AtMost, &[x, y], Bool)),
            ">=" => self.chain(Int, |this, x, y| this.make(Op::AtMost, &[y, x], Bool)),
            "<" => self.chain(Int, |this, x, y| this.less(x, y)),
            ">" => self.chain(Int, |this, x, y| this.less(y, x)),
            "+" => self.any_number(Op::Add, Int),
            "-" if xs.len() < 2 => self.fixed(Op::Negate, &[Int], Int),
            "-" => self.all_but_one_negated(Op::Negate, Op::Add, Int, 0),
            "*" => self.leftward(Int, |this, x, y| this.make(Op::Multiply, &[x, y], Int)),
            "div" => self.leftward(Int, |this, x, y| this.make(Op::Divide, &[x, y], Int)),
            "mod" => self.fixed(Op::Modulo, &[Int, Int], Int),
            "abs" => self.fixed(Op::Magnitude, &[Int], Int),

            "str.++" => self.any_number(Op::Concat, Str),
            "str.len" => self.fixed(Op::Length, &[Str], Int),
            "str.at" => self.completed(Op::Substring, &[Str, Int], 1, Str),
            "str.substr" => self.fixed(Op::Substring, &[Str, Int, Int], Str),
            "str.prefixof" => self.fixed(Op::IsPrefix, &[Str, Str], Bool),
            "str.suffixof" => self.fixed(Op::IsSuffix, &[Str, Str], Bool),
            "str.contains" => self.fixed(Op::Contains, &[Str, Str], Bool),
            "str.indexof" if xs.len() == 2 => self.completed(Op::IndexOf, &[Str, Str], 0, Int),
            "str.indexof" => self.fixed(Op::IndexOf, &[Str, Str, Int], Int),
            "str.replace" => self.fixed(Op::Replace, &[Str, Str, Str], Str),
            "str.from_int" | "str.from-int" | "int.to.str" => self.fixed(Op::FromInt, &[Int], Str),
            "str.to_int" | "str.to-int" | "str.to.int" => self.fixed(Op::ToInt, &[Str], Int),
            "str.is_digit" => self.is_digit(),
            "str.in_re" | "str.in-re" | "str.in.re" => self.fixed(Op::Matches, &[Str, RegLan], Bool),

            "str.to_re" | "str.to-re" | "str.to.re" => self.fixed(Op::Literal, &[Str], RegLan),
            "re.range" => self.fixed(Op::Range, &[Str, Str], RegLan),
            "re.none" | "re.nostr" | "re.empty" => self.fixed(Op::Nothing, &[], RegLan),
            "re.allchar" => self.fixed(Op::AnyCharacter, &[], RegLan),
            "re.all" => {
                let any = self.fixed(Op::AnyCharacter, &[], RegLan)?;
                self.make(Op::Repeat(0, None), &[any], RegLan)
            }
            "re.++" => self.any_number(Op::Sequence, RegLan),
            "re.union" => self.any_number(Op::Union, RegLan),
            "re.inter" => self.any_number(Op::Intersection, RegLan),
            "re.diff" => self.all_but_one_negated(Op::Complement, Op::Intersection, RegLan, 0),
            "re.comp" | "re.complement" => self.fixed(Op::Complement, &[RegLan], RegLan),
            "re.*" => self.fixed(Op::Repeat(0, None), &[RegLan], RegLan),
            "re.+" => self.fixed(Op::Repeat(1, None), &[RegLan], RegLan),
            "re.opt" => self.fixed(Op::Repeat(0, Some(1)), &[RegLan], RegLan),
            "re.loop" => self.old_loop(),
            _ => return Ok(None),
        };
        term.map(Some)
    }

    /// The term `((_ name indices) arguments)`, or `None` if there is no such operator.
    pub fn indexed(&mut self, indices: &[i64]) -> Result<Option<Id>> {
        let term = match (self.name, indices) {
            ("re.^", &[count]) => self.fixed(Op::Repeat(count as u64, Some(count as u64)), &[RegLan], RegLan),
            ("re.loop", &[least] | &[least, _]) => {
                self.fixed(Op::Repeat(least as u64, indices.get(1).map(|&most| most as u64)), &[RegLan], RegLan)
            }
            ("divisible", &[divisor]) if divisor > 0 => {
                let (rest, zero) =
                    (self.completed(Op::Modulo, &[Int], divisor, Int)?, self.make(Op::Int(0), &[], Int)?);
                self.make(Op::Equal, &[rest, zero], Bool)
            }
            ("re.^", _) => Err(Fault::new(self.offset, "`re.^` takes one index")),
            ("re.loop", _) => Err(Fault::new(self.offset, "`re.loop` takes one index or two")),
            ("divisible", _) => Err(Fault::new(self.offset, "`divisible` takes one index, from 1 up")),
            _ => return Ok(None),
        };
        term.map(Some)
    }

    /// Checks that the arguments have exactly these sorts.
    pub fn expect(&self, sorts: &[Sort]) -> Result<()> {
        if sorts.len() != self.arguments.len() {
            let (wanted, ending) = (sorts.len(), if sorts.len() == 1 { "" } else { "s" });
            let cause = format!("{} takes {wanted} argument{ending}, not {}", quoted(self.name), self.arguments.len());
            return Err(Fault::new(self.offset, cause));
        }
        sorts.iter().enumerate().try_for_each(|(position, &sort)| self.expect_at(position, sort))
    }

    fn expect_each(&self, sort: Sort, least: usize) -> Result<()> {
        if self.arguments.len() < least {
            let ending = if least == 1 { "" } else { "s" };
            return Err(Fault::new(self.offset, format!("`{}` takes at least {least} argument{ending}", self.name)));
        }
        (0..self.arguments.len()).try_for_each(|position| self.expect_at(position, sort))
    }

    fn expect_at(&self, position: usize, wanted: Sort) -> Result<()> {
        let (found, name) = (self.sort_of(position), self.name);
        if found == wanted {
            return Ok(());
        }
        Err(Fault::new(self.places[position], format!("{} needs sort {wanted} here, not {found}", quoted(name))))
    }

    /// For an argument that is missing any sort will do, as the count is checked first.
    fn sort_of(&self, position: usize) -> Sort {
        self.arguments.get(position).map_or(Bool, |&x| self.terms[x].sort)
    }

    fn make(&mut self, op: Op, arguments: &[Id], sort: Sort) -> Result<Id> {
        self.terms.make(op, arguments, sort, self.offset)
    }

    fn fixed(&mut self, op: Op, sorts: &[Sort], result: Sort) -> Result<Id> {
        self.expect(sorts)?;
        self.make(op, self.arguments, result)
    }

    /// `op`, with `last` as a further argument.
    fn completed(&mut self, op: Op, sorts: &[Sort], last: i64, result: Sort) -> Result<Id> {
        self.expect(sorts)?;
        let last = self.make(Op::Int(last), &[], Int)?;
        self.make(op, &[self.arguments, &[last]].concat(), result)
    }

    fn any_number(&mut self, op: Op, sort: Sort) -> Result<Id> {
        self.expect_each(sort, usize::from(sort != Bool))?;
        self.join(op, self.arguments, sort)
    }

    fn join(&mut self, op: Op, parts: &[Id], sort: Sort) -> Result<Id> {
        if let &[only] = parts { Ok(only) } else { self.make(op, parts, sort) }
    }

    /// `op` of the arguments, all under `negation` but the one at `kept`.
    fn all_but_one_negated(&mut self, negation: Op, op: Op, sort: Sort, kept: usize) -> Result<Id> {
        self.expect_each(sort, 2)?;
        let mut parts = self.arguments.to_vec();
        for (_, part) in parts.iter_mut().enumerate().filter(|&(position, _)| position != kept) {
            *part = self.make(negation.clone(), &[*part], sort)?;
        }
        self.make(op, &parts, sort)
    }

    fn leftward(&mut self, sort: Sort, combine: impl Fn(&mut Self, Id, Id) -> Result<Id>) -> Result<Id> {
        self.expect_each(sort, 2)?;
        let xs = self.arguments;
        xs[1..].iter().try_fold(xs[0], |left, &right| combine(self, left, right))
    }

    fn chain(&mut self, sort: Sort, link: impl Fn(&mut Self, Id, Id) -> Result<Id>) -> Result<Id> {
        self.expect_each(sort, 2)?;
        let xs = self.arguments;
        let links = xs.windows(2).map(|pair| link(self, pair[0], pair[1])).collect::<Result<Vec<_>>>()?;
        self.join(Op::And, &links, Bool)
    }

    fn distinct(&mut self) -> Result<Id> {
        self.expect_each(self.sort_of(0), 2)?;
        let xs = self.arguments;
        let pairs = xs.iter().enumerate().flat_map(|(position, &x)| xs[position + 1..].iter().map(move |&y| (x, y)));
        let differences = pairs.map(|(x, y)| self.differ(x, y)).collect::<Result<Vec<_>>>()?;
        self.join(Op::And, &differences, Bool)
    }

    fn differ(&mut self, x: Id, y: Id) -> Result<Id> {
        let equal = self.make(Op::Equal, &[x, y], Bool)?;
        self.make(Op::Not, &[equal], Bool)
    }

    fn less(&mut self, x: Id, y: Id) -> Result<Id> {
        let opposite = self.make(Op::AtMost, &[y, x], Bool)?;
        self.make(Op::Not, &[opposite], Bool)
    }

    fn is_digit(&mut self) -> Result<Id> {
        self.expect(&[Str])?;
        let ends = [self.make(Op::Text("0".into()), &[], Str)?, self.make(Op::Text("9".into()), &[], Str)?];
        let digit = self.make(Op::Range, &ends, RegLan)?;
        self.make(Op::Matches, &[self.arguments[0], digit], Bool)
    }

    /// `(re.loop r least most)`, as it was written before the bounds became indices.
    fn old_loop(&mut self) -> Result<Id> {
        self.expect(if self.arguments.len() == 2 { &[RegLan, Int] } else { &[RegLan, Int, Int] })?;
        let bound = |position: usize| match self.terms[self.arguments[position]].op {
            Op::Int(count @ 0..) => Ok(count as u64),
            _ => Err(Fault::new(self.places[position], "a bound of `re.loop` must be a numeral")),
        };
        let repeat = Op::Repeat(bound(1)?, (self.arguments.len() == 3).then(|| bound(2)).transpose()?);
        self.make(repeat, &self.arguments[..1], RegLan)
    }
}
