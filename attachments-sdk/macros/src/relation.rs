//! Groups methods into relations, and settles each relation's variables.

use std::cmp::Reverse;

use syn::Error;

use crate::method::{Method, Port, VALUE};

pub struct Relation {
    /// The arguments in order, and then the value.
    pub variables: Vec<String>,
    /// Never empty. The first is the one that declares the relation.
    pub methods: Vec<Method>,
}

pub fn group(mut methods: Vec<Method>) -> syn::Result<Vec<Relation>> {
    let mut relations = Vec::new();
    while let Some(name) = methods.first().map(|method| method.relation.clone()) {
        relations.push(Relation::new(methods.extract_if(.., |method| method.relation == name).collect())?);
    }
    Ok(relations)
}

impl Relation {
    fn new(mut methods: Vec<Method>) -> syn::Result<Self> {
        methods.sort_by_key(|method| (method.gives.variable != VALUE, Reverse(method.arguments().len())));
        let mut variables = methods[0].arguments();
        variables.push(VALUE.to_owned());
        let relation = Self { variables, methods };
        let name = relation.name();
        if let Some(port) = relation.ports().find(|port| !relation.variables.contains(&port.variable)) {
            let known = relation.variables.join("`, `");
            return Err(Error::new(
                port.span,
                format!("`{name}` has no variable `{}`; it has `{known}`", port.variable),
            ));
        }
        if relation.ports().all(|port| port.variable != VALUE) {
            let message = format!("no method of `{name}` reads or gives `{VALUE}`, so its type is unknown");
            return Err(Error::new_spanned(&relation.methods[0].function, message));
        }
        Ok(relation)
    }

    pub fn name(&self) -> &str {
        &self.methods[0].relation
    }

    fn ports(&self) -> impl Iterator<Item = &Port> {
        self.methods.iter().flat_map(Method::ports)
    }

    /// The index of the variable that one of this relation's ports names.
    pub fn position(&self, port: &Port) -> u32 {
        self.variables.iter().take_while(|variable| **variable != port.variable).count() as u32
    }
}
