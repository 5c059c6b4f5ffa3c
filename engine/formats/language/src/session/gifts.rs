//! The values of constants that were given from outside the model.

use tenon_text::{composed, quoted};

use super::Editor;
use crate::fault::{Result, fault};
use crate::names::{Entry, Scope};
use crate::syntax::{Name, parse_expression};
use crate::value::{Set, Sort, Value};

impl Editor<'_> {
    /// `wanted` is the sort of its entries, if the model tells.
    pub(super) fn given_value(&mut self, name: &Name, wanted: Option<Sort>) -> Result<Option<Value>> {
        let Some(gift) = self.state.given.0.get(&*name.text) else { return Ok(None) };
        let (text, origin) = (gift.text.clone(), gift.origin.clone());
        // A shell takes the quotes off `-D name="Ada"`.
        let is_bare = !["\"", "r\"", "r#", "[", "{"].iter().any(|start| text.starts_with(start));
        if wanted == Some(Sort::String) && is_bare && origin.file.starts_with("-D ") {
            return Ok(Some(Value::String(text.into())));
        }
        let value = parse_expression(&text).and_then(|node| self.evaluator().constant(&node));
        self.state.effort.undefined = None;
        let scope = &self.state.scope;
        let value = value.and_then(|value| match wanted {
            Some(Sort::Symbol) => with_symbols(&value, scope),
            None if names_a_symbol(&value, scope) => with_symbols(&value, scope),
            _ => Ok(value),
        });
        let context = format!("the value of {} from {}", quoted(&name.text), origin.file);
        value.map(Some).map_err(|fault| fault.within(&context, name.at))
    }
}

fn symbol_named(text: &str, scope: &Scope) -> Option<Value> {
    let text = composed(text);
    match scope.get(&text) {
        Some(Entry::Constant(symbol @ Value::Symbol(name))) if **name == *text => Some(symbol.clone()),
        _ => None,
    }
}

fn names_a_symbol(value: &Value, scope: &Scope) -> bool {
    match value {
        Value::String(text) => symbol_named(text, scope).is_some(),
        Value::Set(Set::Strings(texts)) => texts.iter().any(|text| symbol_named(text, scope).is_some()),
        Value::Array(array) => array.items.iter().any(|item| names_a_symbol(item, scope)),
        _ => false,
    }
}

/// JSON has no symbols, so there a string may stand for one.
fn with_symbols(value: &Value, scope: &Scope) -> Result<Value> {
    let symbol = |text: &str| {
        symbol_named(text, scope).ok_or_else(|| {
            fault(0, format!("{} is not a symbol of an earlier type", quoted(text)))
                .mend("for strings, declare the constant with `: string`")
                .suggesting(text, scope.names.entries.keys().map(|name| &**name))
        })
    };
    match value {
        Value::String(text) => symbol(text),
        Value::Set(Set::Strings(texts)) => {
            Set::of(texts.iter().map(|text| symbol(text)).collect::<Result<Vec<_>>>()?, 0).map(Value::Set)
        }
        Value::Array(array) => {
            let items = array.items.iter().map(|item| with_symbols(item, scope));
            Value::array(array.axis.clone(), items.collect::<Result<_>>()?, 0)
        }
        other => Ok(other.clone()),
    }
}
