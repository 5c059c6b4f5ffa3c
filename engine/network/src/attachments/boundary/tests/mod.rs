//! Plugins, called directly through their declarations.

mod builder;
mod forms;
mod objects;

use std::path::Path;
use std::sync::Arc;

use crate::declaration::{Datum, Declaration, Input, Method, Verdict};

fn try_open(name: &str, settings: &[(&str, &str)]) -> Result<Declaration, String> {
    let settings: Vec<_> = settings.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    super::linked().iter().find(|source| source.name() == name).unwrap().open(&settings, Path::new("models"))
}

fn open(name: &str) -> Declaration {
    try_open(name, &[]).unwrap()
}

fn method<'a>(plugin: &'a Declaration, name: &str) -> &'a Method {
    let of_types = plugin.types.iter().flat_map(|declared| &declared.methods);
    plugin.relations.iter().flat_map(|relation| &relation.methods).chain(of_types).find(|it| it.name == name).unwrap()
}

/// What a method says, in few words.
fn ask(plugin: &Declaration, name: &str, inputs: &[Input]) -> String {
    let end = |end: Option<Datum>| end.map_or(String::new(), |end| end.to_string());
    match (method(plugin, name).code)(inputs) {
        Ok(Verdict::One(value)) => value.to_string(),
        Ok(Verdict::Set(values)) => {
            format!("{{{}}}", values.iter().map(Datum::to_string).collect::<Vec<_>>().join(", "))
        }
        Ok(Verdict::Integers(set)) => format!("{:?}", set.ranges()),
        Ok(Verdict::Within(min, max)) => format!("[{}, {}]", end(min), end(max)),
        Ok(Verdict::Language(pattern)) => format!("/{pattern}/"),
        Ok(other) => format!("{other:?}"),
        Err(cause) => cause,
    }
}

/// The one object that a method gives.
fn object(plugin: &Declaration, name: &str, inputs: &[Input]) -> Input {
    match (method(plugin, name).code)(inputs) {
        Ok(Verdict::One(object)) => Input::One(object),
        other => panic!("{other:?}"),
    }
}

fn int(value: i64) -> Input {
    Input::One(Datum::Int(value))
}

fn real(value: f64) -> Input {
    Input::One(Datum::Real(value))
}

fn text(value: &str) -> Input {
    Input::One(Datum::Text(Arc::from(value)))
}

fn range(min: i64, max: i64) -> Input {
    Input::Interval(Datum::Int(min), Datum::Int(max))
}
