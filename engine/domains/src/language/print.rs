//! Terms as patterns.

use super::class::Class;
use super::store::{Node, UNBOUNDED};
use super::{Budget, Language, Store, Unknown};

/// How tightly a piece of syntax holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Intersection,
    Complement,
    Concat,
    Loop,
    Atom,
}

enum Piece {
    /// A term, in parentheses if it binds more loosely than this.
    Term(Language, Binding),
    Text(&'static str),
    Counts(u64, u64),
}

/// Classes that are shown by name, since their ranges fill pages.
const NAMED_CLASSES: [&str; 11] =
    [r"\d", r"\D", r"\s", r"\S", r"\w", r"\W", r"\pL", r"\PL", r"\p{Lu}", r"\p{Ll}", r"\pN"];

/// Each of the named classes has more ranges than this.
const FEW_RANGES: usize = 8;

impl Store {
    /// The language as a pattern.
    ///
    /// Intersections and complements that the constructors could not simplify away are shown as `a&b` and `~(a)`, which
    /// bind more tightly than `|` and more loosely than concatenation; those two characters are otherwise escaped. A
    /// pattern without them [parses](Store::parse) back to the same language, within the [limits](super#limits).
    ///
    /// It takes a budget because a term that shares its parts can have a pattern that is exponentially longer.
    pub fn pattern(&mut self, language: Language, budget: &mut Budget) -> Result<String, Unknown> {
        self.query(budget, |store, budget| {
            let mut text = String::new();
            let mut names = Vec::new();
            let mut pending = vec![Piece::Term(language, Binding::Union)];
            while let Some(piece) = pending.pop() {
                budget.step(store.memory() + text.capacity())?;
                match piece {
                    Piece::Text(piece) => text.push_str(piece),
                    Piece::Counts(min, max) => text.push_str(&counts(min, max)),
                    Piece::Term(term, context) => match *store.node(term) {
                        Node::Class(class) => store.write_class(class, &mut names, &mut text),
                        _ => {
                            let (binding, pieces) = store.pieces(term);
                            if binding < context {
                                text.push('(');
                                pending.push(Piece::Text(")"));
                            }
                            pending.extend(pieces.into_iter().rev());
                        }
                    },
                }
            }
            Ok(text)
        })
    }

    fn pieces(&self, term: Language) -> (Binding, Vec<Piece>) {
        let joined = |members: &[Language], separator, binding| {
            let pieces = members.iter().flat_map(|&member| [Piece::Text(separator), Piece::Term(member, binding)]);
            (binding, pieces.skip(1).collect())
        };
        match self.node(term) {
            Node::Empty => (Binding::Atom, vec![Piece::Text(r"[^\s\S]")]),
            Node::EmptyString => (Binding::Atom, vec![Piece::Text("()")]),
            Node::Class(_) => (Binding::Atom, vec![Piece::Term(term, Binding::Atom)]),
            &Node::Concat(head, tail) => joined(&[head, tail], "", Binding::Concat),
            &Node::Loop(body, min, max) => {
                (Binding::Loop, vec![Piece::Term(body, Binding::Atom), Piece::Counts(min, max)])
            }
            Node::Union(members) => match **members {
                [Language::EMPTY_STRING, only] => {
                    (Binding::Loop, vec![Piece::Term(only, Binding::Atom), Piece::Text("?")])
                }
                _ => joined(members, "|", Binding::Union),
            },
            Node::Intersection(members) => joined(members, "&", Binding::Intersection),
            &Node::Complement(inner) => {
                (Binding::Complement, vec![Piece::Text("~("), Piece::Term(inner, Binding::Union), Piece::Text(")")])
            }
        }
    }

    /// `names` holds the languages of [`NAMED_CLASSES`] from the first time that they are needed.
    fn write_class(&mut self, class: Class, names: &mut Vec<Option<Language>>, text: &mut String) {
        if let Some(character) = self.classes.single(class) {
            return write_character(character, text);
        }
        let others = self.classes.difference(Class::ANY, class);
        if others == Class::NONE {
            return text.push_str("(?s:.)");
        }
        if self.classes.single(others) == Some('\n') {
            return text.push('.');
        }
        if self.classes.ranges(class).count() > FEW_RANGES {
            if names.is_empty() {
                names.extend(NAMED_CLASSES.map(|name| self.parse(name).ok()));
            }
            let language = Some(self.one_of(class));
            if let Some(index) = names.iter().position(|&named| named == language) {
                return text.push_str(NAMED_CLASSES[index]);
            }
        }
        // The `regex` crate misreads a negated class whose ranges meet at the surrogates, so those are not negated.
        let meets_at_surrogates = ['\u{D7FF}', '\u{E000}'].into_iter().all(|edge| self.classes.contains(others, edge));
        let negated = self.classes.contains(class, char::MAX) && !meets_at_surrogates;
        text.push_str(if negated { "[^" } else { "[" });
        for (first, last) in self.classes.ranges(if negated { others } else { class }) {
            write_character(first, text);
            if last as u32 > first as u32 + 1 {
                text.push('-');
            }
            if last != first {
                write_character(last, text);
            }
        }
        text.push(']');
    }
}

fn counts(min: u64, max: u64) -> String {
    match (min, max) {
        (0, 1) => "?".into(),
        (0, UNBOUNDED) => "*".into(),
        (1, UNBOUNDED) => "+".into(),
        (_, UNBOUNDED) => format!("{{{min},}}"),
        _ if min == max => format!("{{{min}}}"),
        _ => format!("{{{min},{max}}}"),
    }
}

fn write_character(character: char, text: &mut String) {
    match character {
        '\n' | '\r' | '\t' => text.extend(character.escape_default()),
        _ if regex_syntax::is_meta_character(character) => text.extend(['\\', character]),
        _ if matches!(character, ' '..='~') || character.is_alphanumeric() => text.push(character),
        _ => text.extend(character.escape_unicode()),
    }
}
