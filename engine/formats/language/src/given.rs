//! Constants that are given from outside the model.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;
use tenon_network::MAX_INT;
use tenon_text::{Diagnostic, Input, Position, ReadError, composed, plain_spelling, quoted};

use crate::syntax::{is_name, string_literal};
use crate::value::{MAX_DIMENSIONS, too_many_dimensions};

/// Values for a model's constants. Each overrides the default in the model, if there is one.
#[derive(Clone, Default)]
pub struct Given(pub(crate) BTreeMap<String, Gift>);

#[derive(Clone)]
pub(crate) struct Gift {
    /// An expression of the language.
    pub text: String,
    /// Where it was given, with no cause yet.
    pub origin: Diagnostic,
    pub is_used: bool,
}

impl Given {
    /// Whether nothing is given.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds `NAME=VALUE`, where the value is a constant expression. It overrides an earlier value.
    pub fn define(&mut self, definition: &str) -> Result<(), Diagnostic> {
        let definition = &*plain_spelling(definition);
        let origin = Diagnostic::new(format!("-D {definition}"), "expected a name, `=` and a value");
        let Some((name, text)) = definition.split_once('=').filter(|(name, _)| is_name(name.trim())) else {
            return Err(origin.with_mend("write it as in `-D n=8`"));
        };
        let origin = Diagnostic::new(format!("-D {}", name.trim()), "");
        self.0.insert(name.trim().into(), Gift { text: text.into(), origin, is_used: false });
        Ok(())
    }

    /// Adds the members of a JSON object. A name that is already given is an error.
    pub fn read(&mut self, input: Input) -> Result<(), ReadError> {
        let file = input.name().to_owned();
        let text = input.into_string()?;
        let at = |offset: usize, cause: String| {
            Diagnostic::new(&file, cause).at(Position::START.after(&text.as_bytes()[..offset]))
        };
        let shown = |diagnostic: Diagnostic| ReadError::from(diagnostic.with_source(text.as_bytes()));
        let mut reader = serde_json::Deserializer::from_str(&text);
        let members = reader.deserialize_map(Members).and_then(|members| reader.end().map(|()| members));
        let members = members.map_err(|error| {
            let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
            let offset = (line + error.column().saturating_sub(1)).min(text.len());
            shown(at(offset, format!("the data cannot be read as JSON: {cause}")))
        })?;
        let (mut offset, mut position) = (0, Position::START);
        for (name, value) in members {
            let key = [format!("\"{name}\":"), format!("\"{name}\"")].iter().find_map(|key| text[offset..].find(key));
            let next = key.map_or(offset, |found| offset + found + 1);
            (position, offset) = (position.after(&text.as_bytes()[offset..next]), next);
            let mut gift =
                Gift { text: String::new(), origin: Diagnostic::new(&file, "").at(position), is_used: false };
            if let Err(cause) = write_value(value, 0, &mut gift.text) {
                return Err(shown(at(offset, format!("in {}: {cause}", quoted(&name)))));
            }
            if self.0.insert(composed(&name).into(), gift).is_some() {
                return Err(shown(at(offset, format!("{} is given twice", quoted(&name)))));
            }
        }
        Ok(())
    }
}

/// Reads an object as a list, since a map would drop a name that is repeated.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"an object from names to values, such as {"n": 8}"#)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// Writes `value` as an expression of the language. Numbers keep their digits.
fn write_value(value: &RawValue, depth: usize, out: &mut String) -> Result<(), String> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Members<'a> {
        #[serde(borrow)]
        set: Vec<&'a RawValue>,
    }
    let text = value.get();
    let (items, brackets) = match text.as_bytes()[0] {
        _ if depth > MAX_DIMENSIONS + 1 => return Err(too_many_dimensions(0).cause),
        b'[' => (serde_json::from_str(text).map_err(|error| error.to_string())?, ['[', ']']),
        b'{' if let Ok(Members { set }) = serde_json::from_str(text) => (set, ['{', '}']),
        _ => return scalar(text).map(|text| out.push_str(&text)),
    };
    out.push(brackets[0]);
    for item in items {
        write_value(item, depth + 1, out)?;
        out.push(',');
    }
    out.push(brackets[1]);
    Ok(())
}

fn scalar(text: &str) -> Result<String, String> {
    let is_in_range = || text.parse().is_ok_and(|value: i64| value.unsigned_abs() <= MAX_INT as u64);
    match text.as_bytes()[0] {
        b'"' => match serde_json::from_str::<String>(text) {
            // Many writers escape all but ASCII, so an escape here does not ask for that very spelling.
            Ok(string) => Ok(string_literal(&plain_spelling(&string))),
            Err(_) => Err("a string holds half of a surrogate pair".into()),
        },
        b'n' => Err("`null` is not a value".into()),
        b'{' => Err(r#"the only object that is a value is a set, such as {"set": [1, 3]}"#.into()),
        _ if text.contains(['.', 'e', 'E']) || is_in_range() => Ok(text.into()),
        _ => Err(format!("{text} is not an integer in the supported range, -{MAX_INT}..{MAX_INT}")),
    }
}
