//! Reads and checks what an opened plugin declares.

use std::collections::HashSet;
use std::hash::Hash;
use std::sync::Arc;

use tenon_abi::{self as abi, NONE, Promises, Text};

use super::arguments::{Callee, Slot};
use super::instance::Instance;
use crate::declaration::{Declaration, Form, Kind, Method, ObjectType, Port, Relation};

/// Why a part of the tables cannot be used.
enum Fault {
    /// It has a code of a later version, and is left out.
    Unknown,
    /// It is wrong, and so the plugin is refused.
    Wrong(String),
}

impl Fault {
    fn within(self, place: Text) -> Self {
        match self {
            Self::Unknown => Self::Unknown,
            Self::Wrong(cause) => Self::Wrong(format!("in `{place}`: {cause}")),
        }
    }
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Wrong(cause())) }
}

/// `None` for what is left out.
fn if_known<T>(read: Result<T, Fault>) -> Result<Option<T>, Fault> {
    match read {
        Err(Fault::Unknown) => Ok(None),
        read => read.map(Some),
    }
}

fn at<'a, T>(items: &'a [T], position: u32, what: &str) -> Result<&'a T, Fault> {
    items.get(position as usize).ok_or_else(|| Fault::Wrong(format!("there is no {what} {position}")))
}

fn name(text: Text) -> Result<String, Fault> {
    String::from_utf8(text.bytes().into()).map_err(|_| Fault::Wrong(format!("the name `{text}` is not UTF-8")))
}

fn distinct<'a, Scope: Eq + Hash>(mut names: impl Iterator<Item = (Scope, &'a str)>, what: &str) -> Result<(), Fault> {
    let mut seen = HashSet::new();
    names
        .try_for_each(|(scope, name)| require(seen.insert((scope, name)), || format!("two {what} are called `{name}`")))
}

/// The position of an item among those that are kept, if it is kept.
fn position_among(is_kept: impl Iterator<Item = bool>) -> Vec<Option<usize>> {
    let mut positions = 0..;
    is_kept.map(|is_kept| if is_kept { positions.next() } else { None }).collect()
}

pub fn read(instance: &Arc<Instance>) -> Result<Declaration, String> {
    Reader::new(instance).and_then(Reader::declaration).map_err(|fault| match fault {
        Fault::Wrong(cause) => cause,
        Fault::Unknown => "it needs a later version of Tenon".into(),
    })
}

struct Reader<'a> {
    instance: &'a Arc<Instance>,
    relations: &'a [abi::Relation],
    types: &'a [abi::ObjectType],
    /// For each type and each attribute in its table, the position among those that are kept and the kind.
    attributes: Vec<Vec<Option<(usize, Kind)>>>,
}

impl<'a> Reader<'a> {
    fn new(instance: &'a Arc<Instance>) -> Result<Self, Fault> {
        let (relations, types) = (instance.table().relations.get(), instance.table().types.get());
        let mut reader = Self { instance, relations, types, attributes: Vec::new() };
        for (owner, table) in (0..).zip(types) {
            let kinds = table.attributes.get().iter().map(|&relation| if_known(reader.attribute_kind(owner, relation)));
            let kinds: Vec<_> = kinds.collect::<Result<_, _>>().map_err(|fault| fault.within(table.name))?;
            let positions = position_among(kinds.iter().map(Option::is_some));
            reader
                .attributes
                .push(positions.into_iter().zip(kinds).map(|(position, kind)| position.zip(kind)).collect());
        }
        Ok(reader)
    }

    fn attribute_kind(&self, owner: u32, relation: u32) -> Result<Kind, Fault> {
        let table = at(self.relations, relation, "relation")?;
        let wrong = |cause| Fault::Wrong(format!("the attribute `{}` {cause}", table.name));
        let ([_, value], true) = (table.variables.get(), table.owner == owner) else {
            return Err(wrong("must have one argument, which is an object of this type"));
        };
        let kind = self.kind(value)?;
        let is_getter = |method: &abi::Method| {
            let one = |variable| abi::Port { variable, attribute: NONE, form: abi::Form::SINGLETON };
            method.reads.get() == [one(0)] && method.gives == one(1)
        };
        match table.methods.get().iter().any(is_getter) {
            true => Ok(kind),
            false => Err(wrong("has no method that gives one value from the object alone")),
        }
    }

    fn declaration(self) -> Result<Declaration, Fault> {
        let attributes: HashSet<_> = self.types.iter().flat_map(|table| table.attributes.get()).collect();
        let relations = (0..).zip(self.relations).map(|(position, table)| {
            if_known(self.relation(table, attributes.contains(&position))).map_err(|fault| fault.within(table.name))
        });
        let relations: Vec<_> = relations.collect::<Result<_, _>>()?;
        let positions = position_among(relations.iter().map(Option::is_some));
        let types =
            self.types.iter().enumerate().map(|(position, table)| {
                self.object_type(position, &positions).map_err(|fault| fault.within(table.name))
            });
        let types: Vec<_> = types.collect::<Result<_, _>>()?;
        let relations: Vec<_> = relations.into_iter().flatten().collect();
        distinct(relations.iter().map(|relation| (relation.owner, &*relation.name)), "functions or attributes")?;
        distinct(types.iter().map(|declared| ((), &*declared.name)), "types")?;
        let instance = Arc::clone(self.instance);
        Ok(Declaration { relations, types, refresh: Box::new(move || instance.refresh()) })
    }

    fn object_type(&self, position: usize, relations: &[Option<usize>]) -> Result<ObjectType, Fault> {
        let table = &self.types[position];
        let key = (table.key != NONE).then(|| at(&self.attributes[position], table.key, "attribute")).transpose()?;
        let attributes: Vec<_> = table.attributes.get().iter().filter_map(|&it| relations[it as usize]).collect();
        require(attributes.iter().collect::<HashSet<_>>().len() == attributes.len(), || {
            "an attribute is listed twice".into()
        })?;
        let this = [("this".to_owned(), Kind::Object(position))];
        let methods = table.methods.get().iter().filter_map(|method| if_known(self.method(method, &this)).transpose());
        Ok(ObjectType {
            name: name(table.name)?,
            doc: table.doc.to_string(),
            attributes,
            key: key.copied().flatten().map(|(position, _)| position),
            methods: methods.collect::<Result<_, _>>()?,
        })
    }

    fn relation(&self, table: &abi::Relation, is_attribute: bool) -> Result<Relation, Fault> {
        let variables = table.variables.get().iter().map(|variable| Ok((name(variable.name)?, self.kind(variable)?)));
        let variables: Vec<_> = variables.collect::<Result<_, _>>()?;
        require(!variables.is_empty(), || "it has no variable for its value".into())?;
        distinct(variables.iter().map(|(name, _)| ((), &**name)), "variables")?;
        let owner = (table.owner != NONE).then_some(table.owner as usize);
        let has_this = |owner| variables.len() > 1 && variables[0].1 == Kind::Object(owner);
        require(owner.is_none_or(has_this), || "its first argument is not an object of its owner".into())?;
        let methods = table.methods.get().iter().map(|method| self.method(method, &variables));
        // The getter alone defines an attribute. Any other relation may need all its methods.
        let methods = methods.filter(|method| !(is_attribute && matches!(method, Err(Fault::Unknown))));
        let methods = methods.collect::<Result<_, _>>()?;
        Ok(Relation { name: name(table.name)?, doc: table.doc.to_string(), owner, variables, methods })
    }

    fn kind(&self, variable: &abi::Variable) -> Result<Kind, Fault> {
        Ok(match variable.kind {
            abi::Kind::BOOL => Kind::Bool,
            abi::Kind::INT => Kind::Int,
            abi::Kind::REAL => Kind::Real,
            abi::Kind::TEXT => Kind::Text,
            abi::Kind::OBJECT => {
                at(self.types, variable.object_type, "type").map(|_| Kind::Object(variable.object_type as usize))?
            }
            _ => return Err(Fault::Unknown),
        })
    }

    fn method(&self, table: &abi::Method, variables: &[(String, Kind)]) -> Result<Method, Fault> {
        let port = |port, is_result| self.port(port, variables, is_result).map_err(|fault| fault.within(table.name));
        let reads = table.reads.get().iter().map(|&read| port(read, false));
        let (reads, slots): (Vec<_>, Vec<_>) = reads.collect::<Result<_, _>>()?;
        let (gives, result) = port(table.gives, true)?;
        let always_answers = table.promises.include(Promises::ALWAYS_ANSWERS);
        let callee = Callee::new(Arc::clone(self.instance), table, slots, result);
        Ok(Method { name: name(table.name)?, reads, gives, always_answers, code: callee.into_code() })
    }

    fn port(&self, table: abi::Port, variables: &[(String, Kind)], is_result: bool) -> Result<(Port, Slot), Fault> {
        let (name, kind) = at(variables, table.variable, "variable")?;
        let (attribute, kind) = match (table.attribute, *kind) {
            (NONE, kind) => (None, kind),
            (position, Kind::Object(owner)) => {
                let (position, kind) = at(&self.attributes[owner], position, "attribute")?.ok_or(Fault::Unknown)?;
                (Some(position), kind)
            }
            _ => return Err(Fault::Wrong(format!("`{name}` is no object, and has no attributes"))),
        };
        let is_number = matches!(kind, Kind::Bool | Kind::Int | Kind::Real);
        let (form, suits, rule) = match table.form {
            abi::Form::SINGLETON => (Form::One, true, ""),
            abi::Form::SET => (Form::Set, true, ""),
            abi::Form::INTERVAL => (Form::Interval, is_number, "only Booleans and numbers have intervals"),
            abi::Form::LOWER => (Form::Lower, is_number && is_result, "a bound is a result, and a Boolean or number"),
            abi::Form::UPPER => (Form::Upper, is_number && is_result, "a bound is a result, and a Boolean or number"),
            abi::Form::LANGUAGE => (Form::Language, kind == Kind::Text, "only strings have languages"),
            abi::Form::KNOWN => (Form::Known, !is_result, "that is a form of arguments"),
            _ => return Err(Fault::Unknown),
        };
        require(suits, || format!("`{name}` cannot have the form `{form:?}`: {rule}"))?;
        Ok((Port { variable: table.variable as usize, attribute, form }, Slot::new(kind, form)))
    }
}
