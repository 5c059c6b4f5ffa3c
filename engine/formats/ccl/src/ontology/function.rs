//! Ranges that a function of a plugin supplies.

use tenon_domains::IntSet;
use tenon_network::Plugin;
use tenon_network::declaration::{Datum, Form, Input, Kind, Method, Relation, Verdict, declaration_of};
use tenon_text::quoted;

use super::{Members, listing};

/// Errors are causes, for people.
#[derive(Debug)]
pub(super) struct Function {
    plugin: Plugin,
    relation: usize,
    method: usize,
}

impl Function {
    /// The function `name` of `plugin`, and the names of its arguments.
    pub fn find(plugin: &Plugin, name: &str) -> Result<(Self, Vec<String>), String> {
        let relations = &declaration_of(plugin).map_err(|error| error.to_string())?.relations;
        let functions = || relations.iter().enumerate().filter(|(_, relation)| relation.owner.is_none());
        let (index, relation) = functions().find(|(_, relation)| relation.name == name).ok_or_else(|| {
            let known = listing(functions().map(|(_, relation)| &*relation.name));
            format!("the plugin {} has no function {}; it has {known}", quoted(plugin.name()), quoted(name))
        })?;
        let arguments = &relation.variables[..relation.variables.len() - 1];
        if let Some((argument, _)) = arguments.iter().find(|(_, kind)| matches!(kind, Kind::Object(_))) {
            return Err(format!("the argument {} is an object, which a range cannot be given", quoted(argument)));
        }
        let methods = relation.methods.iter().enumerate();
        let (_, method) =
            methods.filter_map(|(index, method)| Some((looseness(relation, method)?, index))).min().ok_or_else(
                || format!("{} gives neither a set nor an interval of whole numbers from its arguments", quoted(name)),
            )?;
        let parameters = arguments.iter().map(|(name, _)| name.clone()).collect();
        Ok((Self { plugin: plugin.clone(), relation: index, method }, parameters))
    }

    pub fn call(&self, arguments: &[String]) -> Result<Members, String> {
        let relation = &declaration_of(&self.plugin).map_err(|error| error.to_string())?.relations[self.relation];
        let data = arguments.iter().zip(&relation.variables).map(|(text, (_, kind))| datum(text, *kind));
        let data = data.collect::<Result<Vec<_>, _>>()?;
        let method = &relation.methods[self.method];
        let inputs = method.reads.iter().map(|port| match (port.form, data[port.variable].clone()) {
            (Form::Set, datum) => Input::Set([datum].into()),
            (Form::Interval, datum) => Input::Interval(datum.clone(), datum),
            (_, datum) => Input::One(datum),
        });
        let fault = |what: &str| format!("`{}.{}` {what}", self.plugin.name(), method.name);
        match (method.code)(&inputs.collect::<Vec<_>>()).map_err(|what| fault(&what))? {
            Verdict::One(datum) => Ok(Members::Terms(vec![term(&datum)])),
            Verdict::Set(data) => Ok(Members::Terms(data.iter().map(term).collect())),
            Verdict::Integers(set) => Ok(Members::Wholes(set)),
            Verdict::Within(Some(Datum::Int(low)), Some(Datum::Int(high))) => Ok(Members::Wholes((low..=high).into())),
            Verdict::NoValue => Ok(Members::Wholes(IntSet::new())),
            Verdict::Within(..) | Verdict::Language(_) => Err(fault("gives a range without an end")),
            Verdict::CannotTell => Err(fault("cannot tell what the range holds")),
        }
    }
}

/// If `method` gives the function's values from single arguments, how far it may overshoot them: the less the better.
fn looseness(relation: &Relation, method: &Method) -> Option<u8> {
    let value = relation.variables.len() - 1;
    let reads_arguments = (method.reads.iter())
        .all(|port| port.variable != value && matches!(port.form, Form::One | Form::Set | Form::Interval));
    if !reads_arguments || method.gives.variable != value || method.gives.attribute.is_some() {
        return None;
    }
    let ignores_an_argument = u8::from(method.reads.len() < value);
    match (method.gives.form, relation.variables[value].1) {
        (Form::One, _) => Some(0),
        (Form::Set, _) => Some(1 + 2 * ignores_an_argument),
        (Form::Interval, Kind::Int) => Some(2 + 2 * ignores_an_argument),
        _ => None,
    }
}

fn datum(text: &str, kind: Kind) -> Result<Datum, String> {
    let (datum, expected) = match kind {
        Kind::Bool => (text.parse().ok().map(Datum::Bool), "`true` or `false`"),
        Kind::Int => (text.parse().ok().map(Datum::Int), "a whole number"),
        Kind::Real => (text.parse().ok().filter(|real: &f64| real.is_finite()).map(Datum::Real), "a number"),
        Kind::Text | Kind::Object(_) => return Ok(Datum::Text(text.into())),
    };
    datum.ok_or_else(|| format!("the argument {} is not {expected}", quoted(text)))
}

fn term(datum: &Datum) -> String {
    match datum {
        Datum::Text(text) => text.to_string(),
        Datum::Real(real) => real.to_string(),
        _ => datum.to_string(),
    }
}
