//! Patterns in the syntax of Rust's `regex` crate.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, ClassSetItem};
use regex_syntax::hir::{self, Hir, HirKind, Look};

use super::store::UNBOUNDED;
use super::{Language, Store, negation};

/// The parser refuses deeper patterns, which bounds the recursion over its result.
const MOST_NESTING: u32 = 250;

/// A class such as `\w` takes kilobytes each time that it is written.
const MOST_NAMED_CLASSES: usize = 10_000;

/// What is wrong with a pattern, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct PatternError {
    /// The cause.
    pub message: String,
    /// The bytes of the pattern that are at fault.
    pub span: Range<usize>,
}

impl PatternError {
    fn new(cause: impl ToString, span: &ast::Span) -> Self {
        Self { message: cause.to_string(), span: span.start.offset..span.end.offset }
    }
}

/// Finds what the syntax allows and a language cannot hold, while the places are still known.
#[derive(Default)]
struct Screen {
    named_classes: usize,
    multi_line: bool,
    /// The value of `multi_line` outside each open group.
    outside: Vec<bool>,
}

impl Screen {
    fn set(&mut self, flags: Option<&ast::Flags>) {
        self.multi_line = flags.and_then(|flags| flags.flag_state(ast::Flag::MultiLine)).unwrap_or(self.multi_line);
    }

    fn count_class(&mut self, span: &ast::Span) -> Result<(), PatternError> {
        self.named_classes += 1;
        if self.named_classes > MOST_NAMED_CLASSES {
            return Err(PatternError::new(format!("a pattern can name at most {MOST_NAMED_CLASSES} classes"), span));
        }
        Ok(())
    }
}

impl ast::Visitor for Screen {
    type Output = ();
    type Err = PatternError;

    fn finish(self) -> Result<(), PatternError> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), PatternError> {
        match ast {
            Ast::Flags(set) => self.set(Some(&set.flags)),
            Ast::Group(group) => {
                self.outside.push(self.multi_line);
                self.set(group.flags());
            }
            Ast::ClassPerl(_) | Ast::ClassUnicode(_) => self.count_class(ast.span())?,
            Ast::Assertion(assertion) => match assertion.kind {
                AssertionKind::StartLine | AssertionKind::EndLine if self.multi_line => {
                    return Err(PatternError::new("`^` and `$` are not supported under the flag `m`", ast.span()));
                }
                AssertionKind::StartLine
                | AssertionKind::EndLine
                | AssertionKind::StartText
                | AssertionKind::EndText => {}
                _ => return Err(PatternError::new("word boundaries are not supported", ast.span())),
            },
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, ast: &Ast) -> Result<(), PatternError> {
        if let Ast::Group(_) = ast {
            self.multi_line = self.outside.pop().unwrap_or_default();
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), PatternError> {
        match item {
            ClassSetItem::Perl(_) | ClassSetItem::Unicode(_) => self.count_class(item.span()),
            _ => Ok(()),
        }
    }
}

/// What a part of a pattern matches, indexed by where it must stand: anywhere, [`AT_START`], [`AT_END`], or both.
type Placed = [Language; 4];
const AT_START: usize = 1;
const AT_END: usize = 2;

fn placed(place: usize, language: Language) -> Placed {
    std::array::from_fn(|index| if index == place { language } else { Language::EMPTY })
}

impl Store {
    /// The strings that a pattern in the syntax of Rust's `regex` crate matches as a whole.
    ///
    /// As there, `.` is any character but a line feed unless the flag `s` is set, and `\d` and `\w` are Unicode's.
    /// `^` and `\A` hold at the start of the string and `$` and `\z` at its end, wherever they are written.
    ///
    /// # Errors
    ///
    /// Bad syntax, look-around, back-references, word boundaries, `^` or `$` under the flag `m`, and a pattern beyond
    /// the [limits](super#limits).
    pub fn parse(&mut self, pattern: &str) -> Result<Language, PatternError> {
        let mut ast = ast::parse::ParserBuilder::new()
            .nest_limit(MOST_NESTING)
            .build()
            .parse(pattern)
            .map_err(|error| PatternError::new(error.kind(), error.span()))?;
        ast::visit(&ast, Screen::default())?;
        negation::mend(&mut ast);
        let hir = hir::translate::Translator::new()
            .translate(pattern, &ast)
            .map_err(|error| PatternError::new(error.kind(), error.span()))?;
        let matched = self.lower(&hir);
        Ok(self.union(matched))
    }

    fn lower(&mut self, hir: &Hir) -> Placed {
        let language = match hir.kind() {
            HirKind::Empty => Language::EMPTY_STRING,
            // The translator has refused all that is not UTF-8, so literals are whole characters and bytes are ASCII.
            HirKind::Literal(literal) => self.literal(&String::from_utf8_lossy(&literal.0)),
            HirKind::Class(hir::Class::Bytes(class)) => {
                self.class(class.iter().map(|range| char::from(range.start())..=char::from(range.end())))
            }
            HirKind::Class(hir::Class::Unicode(class)) => {
                self.class(class.iter().map(|range| range.start()..=range.end()))
            }
            HirKind::Look(look) => {
                return placed(if *look == Look::Start { AT_START } else { AT_END }, Language::EMPTY_STRING);
            }
            HirKind::Capture(capture) => return self.lower(&capture.sub),
            HirKind::Repetition(repetition) => {
                let body = self.lower(&repetition.sub);
                return self.placed_loop(body, repetition.min, repetition.max);
            }
            HirKind::Concat(parts) => {
                return parts.iter().rev().fold(placed(0, Language::EMPTY_STRING), |tail, part| {
                    let head = self.lower(part);
                    self.placed_concat(head, tail)
                });
            }
            HirKind::Alternation(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.lower(part)).collect();
                return std::array::from_fn(|place| self.union(parts.iter().map(|part| part[place])));
            }
        };
        placed(0, language)
    }

    fn placed_concat(&mut self, left: Placed, right: Placed) -> Placed {
        let mut result = [Language::EMPTY; 4];
        for (first, head) in left.into_iter().enumerate().filter(|&(_, head)| head != Language::EMPTY) {
            for (second, tail) in right.into_iter().enumerate().filter(|&(_, tail)| tail != Language::EMPTY) {
                // Nothing comes before the start or after the end.
                let head =
                    if second & AT_START == 0 { head } else { self.intersection([head, Language::EMPTY_STRING]) };
                let tail = if first & AT_END == 0 { tail } else { self.intersection([tail, Language::EMPTY_STRING]) };
                let joined = self.concat(head, tail);
                result[first | second] = self.union([result[first | second], joined]);
            }
        }
        result
    }

    fn placed_loop(&mut self, body: Placed, min: u32, max: Option<u32>) -> Placed {
        let anywhere = body[0];
        if body == placed(0, anywhere) {
            return placed(0, self.counted(anywhere, min.into(), max.map_or(UNBOUNDED, u64::from)));
        }
        let mut optional = body;
        optional[0] = self.union([anywhere, Language::EMPTY_STRING]);
        let rest = match max {
            Some(max) => self.placed_power(optional, max - min),
            // Of the rounds that match some text, only the first and the last can touch an end of the string.
            None => {
                let middle = placed(0, self.repeat(anywhere, 0..));
                let tail = self.placed_concat(middle, optional);
                self.placed_concat(optional, tail)
            }
        };
        let required = self.placed_power(body, min);
        self.placed_concat(required, rest)
    }

    /// `count` rounds, by squaring.
    fn placed_power(&mut self, body: Placed, count: u32) -> Placed {
        let mut result = placed(0, Language::EMPTY_STRING);
        for bit in (0..u32::BITS - count.leading_zeros()).rev() {
            result = self.placed_concat(result, result);
            if (count >> bit) & 1 == 1 {
                result = self.placed_concat(body, result);
            }
        }
        result
    }
}
