//! How a plugin's declarations are written: functions as in a model, and methods as JNET's signatures.

use tenon_network::declaration::{Declaration, Form, Kind, Method, Port, Relation};

/// What a method belongs to, by its position in the declaration.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Relation(usize),
    Type(usize),
}

/// A declaration, with the look-ups that its indices call for.
#[derive(Clone, Copy)]
pub(super) struct Notation<'a>(pub &'a Declaration);

impl<'a> Notation<'a> {
    pub fn methods(self, owner: Owner) -> &'a [Method] {
        match owner {
            Owner::Relation(relation) => &self.0.relations[relation].methods,
            Owner::Type(kind) => &self.0.types[kind].methods,
        }
    }

    /// Such as `Tile`, `Tile.covers` or `fee`.
    pub fn owner_name(self, owner: Owner) -> String {
        match owner {
            Owner::Type(kind) => self.0.types[kind].name.clone(),
            Owner::Relation(relation) => match &self.0.relations[relation] {
                Relation { owner: Some(kind), name, .. } => format!("{}.{name}", self.0.types[*kind].name),
                Relation { name, .. } => name.clone(),
            },
        }
    }

    pub fn kind_name(self, kind: Kind) -> &'a str {
        match kind {
            Kind::Bool => "bool",
            Kind::Int => "int",
            Kind::Real => "real",
            Kind::Text => "string",
            Kind::Object(kind) => &self.0.types[kind].name,
        }
    }

    fn variable(self, owner: Owner, position: usize) -> (&'a str, Kind) {
        match owner {
            Owner::Relation(relation) => {
                let (name, kind) = &self.0.relations[relation].variables[position];
                (name, *kind)
            }
            Owner::Type(kind) => ("this", Kind::Object(kind)),
        }
    }

    /// The position of the relation of the attribute that `port` stands for, if it stands for one.
    pub fn attribute(self, owner: Owner, port: Port) -> Option<usize> {
        let Kind::Object(kind) = self.variable(owner, port.variable).1 else { return None };
        Some(self.0.types[kind].attributes[port.attribute?])
    }

    pub fn port_kind(self, owner: Owner, port: Port) -> Kind {
        match self.attribute(owner, port) {
            Some(relation) => self.0.relations[relation].variables[1].1,
            None => self.variable(owner, port.variable).1,
        }
    }

    /// Such as `lon` or `this.year`.
    pub fn port_name(self, owner: Owner, port: Port) -> String {
        let variable = self.variable(owner, port.variable).0;
        match self.attribute(owner, port) {
            Some(relation) => format!("{variable}.{}", self.0.relations[relation].name),
            None => variable.into(),
        }
    }

    /// Such as `{this}([lon], [lat], this.year, value)`.
    pub fn signature(self, owner: Owner, method: &Method) -> String {
        let written = |port: &Port| {
            let (open, close) = match port.form {
                Form::One => ("", ""),
                Form::Set => ("{", "}"),
                Form::Interval => ("[", "]"),
                Form::Lower => ("⌊", "⌋"),
                Form::Upper => ("⌈", "⌉"),
                Form::Language => ("/", "/"),
                Form::Known => ("", "?"),
            };
            format!("{open}{}{close}", self.port_name(owner, *port))
        };
        format!("{}({})", written(&method.gives), method.reads.iter().map(written).collect::<Vec<_>>().join(", "))
    }
}

/// The arguments that a model writes between the brackets of a call, and the kind of its value.
pub(super) fn parameters(relation: &Relation) -> (&[(String, Kind)], Kind) {
    let (value, arguments) = relation.variables.split_last().expect("a relation has a value");
    (&arguments[usize::from(relation.owner.is_some())..], value.1)
}
