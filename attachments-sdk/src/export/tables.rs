//! Resolves the names in a builder, and writes its tables.

use std::any::Any;
use std::sync::Arc;

use tenon_abi::{self as abi, NONE, Promises, Slice, Text};

use crate::builder::{Port, THIS};
use crate::{Builder, Kind, Method, ObjectType, Relation};

/// Owns what tables point to. Nothing that it hands out may be used after it is dropped.
#[derive(Default)]
pub struct Arena(Vec<Box<dyn Any + Send + Sync>>);

impl Arena {
    fn keep<T: Send + Sync + 'static>(&mut self, items: Vec<T>) -> &'static [T] {
        // SAFETY: a vector's items do not move with it. Tables are only reachable while their arena lives.
        let kept = unsafe { std::slice::from_raw_parts(items.as_ptr(), items.len()) };
        self.0.push(Box::new(items));
        kept
    }

    pub fn slice<T: Send + Sync + 'static>(&mut self, items: Vec<T>) -> Slice<'static, T> {
        Slice::new(self.keep(items))
    }

    pub fn text(&mut self, text: &str) -> Text<'static> {
        // SAFETY: the bytes are a copy of a `str`.
        Text::new(unsafe { std::str::from_utf8_unchecked(self.keep(text.into())) })
    }
}

/// The tables of an instance. They point into the arena and to the builder's code.
pub fn write(
    builder: &Builder,
    arena: &mut Arena,
) -> Result<(Slice<'static, abi::Relation>, Slice<'static, abi::ObjectType>), String> {
    let mut writer = Writer { types: &builder.types, arena, relations: Vec::new() };
    for relation in &builder.relations {
        writer.relation(relation)?;
    }
    let types = builder.types.iter().map(|declared| writer.object_type(declared)).collect::<Result<_, _>>()?;
    let relations = writer.relations;
    Ok((arena.slice(relations), arena.slice(types)))
}

struct Writer<'a> {
    types: &'a [ObjectType],
    arena: &'a mut Arena,
    relations: Vec<abi::Relation>,
}

impl Writer<'_> {
    fn object_type(&mut self, declared: &ObjectType) -> Result<abi::ObjectType, String> {
        let place = |cause| format!("in the type `{}`: {cause}", declared.name);
        let attributes = declared.attributes.iter().map(|attribute| self.relation(attribute));
        let attributes = attributes.collect::<Result<_, _>>().map_err(place)?;
        let this = [(THIS.to_owned(), Kind::object(&declared.name))];
        Ok(abi::ObjectType {
            name: self.arena.text(&declared.name),
            doc: self.arena.text(&declared.doc),
            attributes: self.arena.slice(attributes),
            methods: self.methods(&declared.methods, &this).map_err(place)?,
            key: declared
                .key
                .as_ref()
                .map_or(Ok(NONE), |key| attribute(declared, key).map(|(position, _)| position))?,
        })
    }

    /// Adds a relation, and returns its position.
    fn relation(&mut self, relation: &Relation) -> Result<u32, String> {
        let place = |cause| format!("in `{}`: {cause}", relation.name);
        let methods = self.methods(&relation.methods, &relation.variables).map_err(place)?;
        let mut variables = Vec::new();
        for (name, kind) in &relation.variables {
            let object_type = self.type_of(kind).map_err(place)?.map_or(NONE, |(position, _)| position);
            variables.push(abi::Variable { name: self.arena.text(name), kind: kind.code(), object_type });
        }
        self.relations.push(abi::Relation {
            name: self.arena.text(&relation.name),
            doc: self.arena.text(&relation.doc),
            owner: if relation.variables[0].0 == THIS { variables[0].object_type } else { NONE },
            variables: self.arena.slice(variables),
            methods,
        });
        Ok(self.relations.len() as u32 - 1)
    }

    fn methods(
        &mut self,
        methods: &[Method],
        variables: &[(String, Kind)],
    ) -> Result<Slice<'static, abi::Method>, String> {
        let tables = methods.iter().map(|method| {
            self.method(method, variables).map_err(|cause| format!("in the method `{}`: {cause}", method.name))
        });
        let tables = tables.collect::<Result<_, _>>()?;
        Ok(self.arena.slice(tables))
    }

    fn method(&mut self, method: &Method, variables: &[(String, Kind)]) -> Result<abi::Method, String> {
        method.fault.clone().map_or(Ok(()), Err)?;
        let reads = method.reads.iter().map(|port| self.port(port, variables)).collect::<Result<_, _>>()?;
        Ok(abi::Method {
            name: self.arena.text(&method.name),
            gives: self.port(&method.gives, variables)?,
            reads: self.arena.slice(reads),
            promises: if method.always_answers { Promises::ALWAYS_ANSWERS } else { Promises::NONE },
            context: Arc::as_ptr(&method.code).cast(),
            call: method.call,
        })
    }

    fn port(&self, port: &Port, variables: &[(String, Kind)]) -> Result<abi::Port, String> {
        let (name, member) = port.name.split_once('.').map_or((&*port.name, None), |(name, rest)| (name, Some(rest)));
        let Some((variable, (_, kind))) = (0..).zip(variables).find(|(_, (known, _))| known == name) else {
            return Err(format!(
                "there is no variable `{name}`, only {}",
                list(variables.iter().map(|(name, _)| name))
            ));
        };
        let (attribute, kind) = match (member, self.type_of(kind)?) {
            (None, _) => (NONE, kind),
            (Some(member), Some((_, owner))) => attribute(owner, member)?,
            (Some(member), None) => return Err(format!("`{name}` is no object, and has no attribute `{member}`")),
        };
        match &port.kind {
            Some(typed) if typed != kind => Err(format!("`{}` has type {kind}, and the code has {typed}", port.name)),
            _ => Ok(abi::Port { variable, attribute, form: port.form.code() }),
        }
    }

    fn type_of(&self, kind: &Kind) -> Result<Option<(u32, &ObjectType)>, String> {
        let Kind::Object(name) = kind else { return Ok(None) };
        let found = (0..).zip(self.types).find(|(_, declared)| declared.name == *name);
        found.map(Some).ok_or_else(|| format!("the plugin declares no object type `{name}`"))
    }
}

/// The position and the kind of an attribute.
fn attribute<'a>(owner: &'a ObjectType, name: &str) -> Result<(u32, &'a Kind), String> {
    let found = (0..).zip(&owner.attributes).find(|(_, attribute)| attribute.name == name);
    found.and_then(|(position, attribute)| Some((position, &attribute.variables.last()?.1))).ok_or_else(|| {
        let known = list(owner.attributes.iter().map(|attribute| &attribute.name));
        format!("`{}` has no attribute `{name}`; it has {known}", owner.name)
    })
}

fn list<'a>(names: impl Iterator<Item = &'a String>) -> String {
    names.map(|name| format!("`{name}`")).reduce(|all, name| format!("{all}, {name}")).unwrap_or("none".into())
}
