//! Groups methods into relations, and settles each relation's variables.

use std::cmp::Reverse;

use syn::Error;

use crate::method::{Method, Name, Port, VALUE};

pub struct Relation {
    pub name: String,
    /// The position of the type that it is a member of.
    pub owner: Option<usize>,
    /// An attribute's first method is its getter.
    pub is_attribute: bool,
    /// Never empty. Once it is settled, the first is the one that declares the relation.
    pub methods: Vec<Method>,
}

impl Relation {
    /// Puts the declaring method first, and checks that the others keep to its variables.
    pub fn settle(&mut self) -> syn::Result<()> {
        if !self.is_attribute {
            self.methods.sort_by_key(|method| (!method.gives.name.is(VALUE), Reverse(method.arguments().len())));
        }
        let (name, variables) = (&self.name, self.variables());
        if let Some((_, port)) = self.ports().find(|(_, port)| !variables.contains(&port.name.first)) {
            let (Name { first, span, .. }, known) = (&port.name, variables.join("`, `"));
            return Err(Error::new(*span, format!("`{name}` has no variable `{first}`; it has `{known}`")));
        }
        match variables.iter().find(|variable| self.declaration(variable).is_none()) {
            None => Ok(()),
            Some(variable) => Err(Error::new(
                self.methods[0].gives.name.span,
                format!("no method of `{name}` reads or gives `{variable}`, so its type is unknown"),
            )),
        }
    }

    /// The arguments in order, and then the value.
    pub fn variables(&self) -> Vec<String> {
        self.methods[0].arguments().into_iter().chain([VALUE.to_owned()]).collect()
    }

    pub fn ports(&self) -> impl Iterator<Item = (&Method, &Port)> {
        self.methods.iter().flat_map(|method| method.ports().map(move |port| (method, port)))
    }

    /// The first mention of a variable, which gives it its type.
    pub fn declaration(&self, variable: &str) -> Option<(&Method, &Port)> {
        self.ports().find(|(_, port)| port.name.is(variable))
    }
}
