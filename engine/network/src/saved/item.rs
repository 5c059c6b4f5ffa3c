//! The notation for expressions and constants, in which the commonest values need no tag.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// A Boolean, an integer, or an object whose one key names a variant of the enum `T`.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Item<T> {
    /// `true` or `false`.
    Bool(bool),
    /// Any integer of 64 bits.
    Int(i64),
    /// All else.
    Tagged(Box<T>),
}

impl<T> From<T> for Item<T> {
    fn from(tagged: T) -> Self {
        Self::Tagged(Box::new(tagged))
    }
}

/// Written by hand, as an untagged enum would hide the cause and the place of an error.
impl<'de, T: Deserialize<'de>> Deserialize<'de> for Item<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ItemVisitor(PhantomData))
    }
}

struct ItemVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ItemVisitor<T> {
    type Value = Item<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer, a Boolean, or an object with one key")
    }

    fn visit_bool<E>(self, value: bool) -> Result<Item<T>, E> {
        Ok(Item::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Item<T>, E> {
        Ok(Item::Int(value))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Item<T>, E> {
        let too_large = |_| E::invalid_value(Unexpected::Unsigned(value), &"an integer in the supported range");
        value.try_into().map(Item::Int).map_err(too_large)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Item<T>, A::Error> {
        let tagged = T::deserialize(MapAccessDeserializer::new(&mut map))?;
        match map.next_key::<String>()? {
            Some(key) => Err(Error::custom(format!("this object takes one key, and `{key}` is a second"))),
            None => Ok(tagged.into()),
        }
    }
}
