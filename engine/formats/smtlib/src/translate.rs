//! Terms as expressions of a network.

use tenon_network::{AnyVar, Expr, Language, MAX_INT, MIN_INT, Network};

use crate::alphabet;
use crate::evaluate::{self, Value};
use crate::fault::Stop;
use crate::id_map::IdMap;
use crate::terms::{Id, Op, Sort, Term, Terms};
use crate::walk::Walk;

/// A term this deep gets a variable of its own, as a network limits the depth of an expression.
const MAX_DEPTH: u32 = 40;

/// Every numeral of at most this many digits is in the range of integers.
const SAFE_DIGITS: u32 = MAX_INT.ilog10();

#[derive(Clone)]
enum Meaning {
    Known(Value),
    Bool(Expr<bool>),
    Int(Expr<i64>),
    Text(Expr<String>),
}

impl Meaning {
    fn bool(&self) -> Expr<bool> {
        match self {
            Self::Known(Value::Bool(value)) => (*value).into(),
            Self::Bool(expr) => expr.clone(),
            _ => unreachable!("sorts are checked when a term is read"),
        }
    }

    fn int(&self) -> Expr<i64> {
        match self {
            Self::Known(Value::Int(value)) => (*value).into(),
            Self::Int(expr) => expr.clone(),
            _ => unreachable!("sorts are checked when a term is read"),
        }
    }

    fn text(&self) -> Expr<String> {
        match self {
            Self::Known(Value::Text(text)) => (&**text).into(),
            Self::Text(expr) => expr.clone(),
            _ => unreachable!("sorts are checked when a term is read"),
        }
    }

    fn equals(&self, other: &Self, sort: Sort) -> Expr<bool> {
        match sort {
            Sort::Bool => self.bool().eq(other.bool()),
            Sort::Int => self.int().eq(other.int()),
            Sort::String => self.text().eq(other.text()),
            Sort::RegLan => unreachable!("regular expressions are constant"),
        }
    }
}

/// The first occurrence of a part in a string.
struct Occurrence {
    exists: Expr<bool>,
    before: Expr<String>,
    after: Expr<String>,
}

/// Helper variables and the constraints that define them have no names. Those constraints rule out no values of the
/// script's own variables.
#[derive(Default)]
pub(crate) struct Translation {
    pub network: Network,
    /// Each with its depth.
    meanings: IdMap<(Meaning, u32)>,
    /// Whether an operator was stated through helpers, so that the network's checker has not seen it.
    pub is_indirect: bool,
}

impl Translation {
    pub fn declare(&mut self, name: &str, id: Id, sort: Sort) -> Result<AnyVar, Stop> {
        let (var, meaning) = self.variable(name, sort)?;
        self.meanings.insert(id, (meaning, 0));
        Ok(var)
    }

    fn variable(&mut self, name: &str, sort: Sort) -> Result<(AnyVar, Meaning), Stop> {
        Ok(match sort {
            Sort::Bool => self.network.bool(name).map(|var| (var.into(), Meaning::Bool(var.into())))?,
            Sort::Int => self.network.int(name, MIN_INT..=MAX_INT).map(|var| (var.into(), Meaning::Int(var.into())))?,
            Sort::String => {
                self.network.string(name, alphabet::strings()).map(|var| (var.into(), Meaning::Text(var.into())))?
            }
            Sort::RegLan => unreachable!("regular expressions are constant"),
        })
    }

    /// Translates every term of `walk`, whose variables are declared.
    pub fn add(&mut self, terms: &Terms, walk: &Walk) -> Result<(), Stop> {
        for id in walk.order() {
            let term = &terms[id];
            if !term.varies {
                let known =
                    |operand| if let Meaning::Known(value) = &self.meanings[&operand].0 { Some(value) } else { None };
                let value = evaluate::apply(term, &walk.operands(id).filter_map(known).collect::<Vec<_>>())?;
                self.meanings.insert(id, (Meaning::Known(value), 0));
            } else if !matches!(term.op, Op::Variable(_)) {
                let (operands, depths): (Vec<_>, Vec<_>) = walk.operands(id).map(|x| self.meanings[&x].clone()).unzip();
                let mut meaning = self.apply(terms, term, &operands)?;
                let mut depth = 1 + depths.into_iter().max().unwrap_or(0);
                if depth == MAX_DEPTH {
                    let (_, helper) = self.variable("", term.sort)?;
                    self.network.post(helper.equals(&meaning, term.sort))?;
                    (meaning, depth) = (helper, 0);
                }
                self.meanings.insert(id, (meaning, depth));
            }
        }
        Ok(())
    }

    pub fn condition(&self, id: Id) -> Expr<bool> {
        self.meanings[&id].0.bool()
    }

    /// The value of an integer term that does not vary.
    pub fn constant(&self, id: Id) -> Option<i64> {
        if let Meaning::Known(Value::Int(value)) = self.meanings.get(&id)?.0 { Some(value) } else { None }
    }

    fn apply(&mut self, terms: &Terms, term: &Term, operands: &[Meaning]) -> Result<Meaning, Stop> {
        use Meaning::{Bool, Int, Known, Text};
        Ok(match (&term.op, operands) {
            (Op::Not, [x]) => Bool(!x.bool()),
            (Op::And, _) => Bool(Expr::all(operands.iter().map(Meaning::bool))),
            (Op::Or, _) => Bool(Expr::any(operands.iter().map(Meaning::bool))),
            (Op::Equal, [x, y]) => Bool(x.equals(y, terms[term.arguments[0]].sort)),
            (Op::IfElse, [condition, x, y]) => match (condition.bool(), term.sort) {
                (condition, Sort::Bool) => Bool(condition.implies(x.bool()) & (condition | y.bool())),
                (condition, Sort::Int) => Int(condition.if_else(x.int(), y.int())),
                (condition, _) => Text(condition.if_else(x.text(), y.text())),
            },

            (Op::AtMost, [x, y]) => Bool(x.int().le(y.int())),
            (Op::Add, _) => Int(Expr::<i64>::sum(operands.iter().map(Meaning::int))),
            (Op::Negate, [x]) => Int(-x.int()),
            (Op::Multiply, [x, y]) => Int(x.int() * y.int()),
            (Op::Divide | Op::Modulo, [x, Known(Value::Int(divisor))]) => {
                // The network rounds toward zero, and SMT-LIB so that the remainder is not negative.
                let size = evaluate::divisor(term, *divisor)?.abs();
                let remainder = x.int() % size;
                let borrow = remainder.lt(0).to_int();
                Int(if term.op == Op::Modulo {
                    remainder + borrow * size
                } else {
                    (x.int() / size - borrow) * divisor.signum()
                })
            }
            (Op::Magnitude, [x]) => Int(x.int().abs()),

            (Op::Concat, _) => Text(Expr::<String>::concat(operands.iter().map(Meaning::text))),
            (Op::Length, [s]) => Int(s.text().len()),
            (Op::Substring, [s, start, count]) => Text(s.text().substring(start.int(), count.int())),
            (Op::IsPrefix, [part, s]) => Bool(s.text().starts_with(part.text())),
            (Op::IsSuffix, [part, s]) => Bool(s.text().ends_with(part.text())),
            (Op::Contains, [s, part]) => Bool(s.text().contains(part.text())),
            (Op::IndexOf, [s, part, start]) => {
                let is_whole = matches!(start, Known(Value::Int(0)));
                let (s, start) = (s.text(), start.int());
                let rest = if is_whole { s.clone() } else { s.substring(&start, s.len() - &start) };
                let first = self.first_occurrence(&rest, part)?;
                Int((start.ge(0) & start.le(s.len()) & first.exists).if_else(start + first.before.len(), -1))
            }
            (Op::Replace, [s, old, new]) => {
                let first = self.first_occurrence(&s.text(), old)?;
                Text(first.exists.if_else(Expr::<String>::concat([first.before, new.text(), first.after]), s.text()))
            }
            (Op::FromInt, [x]) => Text(x.int().ge(0).if_else(x.int().to_text(), "")),
            (Op::ToInt, [s]) => Int(self.number_in(&s.text())?),
            (Op::Matches, [s, Known(Value::Language(language))]) => Bool(s.text().matches(language)),
            _ => unreachable!("sorts and constants are checked when a term is read"),
        })
    }

    fn helper(&mut self, values: Language) -> Result<Expr<String>, Stop> {
        self.is_indirect = true;
        Ok(self.network.string("", values)?.into())
    }

    fn first_occurrence(&mut self, s: &Expr<String>, part: &Meaning) -> Result<Occurrence, Stop> {
        let (before, after) = (self.helper(alphabet::strings())?, self.helper(alphabet::strings())?);
        let all_but_last = match part {
            Meaning::Known(Value::Text(text)) => text[..text.char_indices().last().map_or(0, |last| last.0)].into(),
            _ => part.text().substring(0, part.text().len() - 1),
        };
        let (part, exists) = (part.text(), s.contains(part.text()));
        let is_first = before.eq("") | !Expr::<String>::concat([before.clone(), all_but_last]).contains(&part);
        let splits = s.eq(Expr::<String>::concat([before.clone(), part, after.clone()]));
        self.network.post(exists.implies(splits & is_first) & (&exists | (before.eq("") & after.eq(""))))?;
        Ok(Occurrence { exists, before, after })
    }

    /// `str.to_int`. Of a numeral that may be out of range it says only that it is large.
    fn number_in(&mut self, s: &Expr<String>) -> Result<Expr<i64>, Stop> {
        let (digit, any_zeros) = (Language::range('0', '9'), Language::literal("0").repeat(..));
        let many_digits = digit.clone().repeat(u64::from(SAFE_DIGITS)..);
        let is_large = s.matches(&Language::concat([any_zeros.clone(), Language::range('1', '9'), many_digits]));
        let is_numeral = s.matches(&digit.repeat(1..));
        let (number, zeros) = (self.network.int("", -1..=MAX_INT)?, self.helper(any_zeros)?);
        let is_spelled = s.eq(Expr::<String>::concat([zeros, number.to_text()]));
        self.network.post(is_numeral.eq(number.ge(0)))?;
        self.network.post(is_large.eq(number.ge(10i64.pow(SAFE_DIGITS))))?;
        self.network.post((is_numeral & !is_large).implies(is_spelled))?;
        Ok(number.into())
    }
}
