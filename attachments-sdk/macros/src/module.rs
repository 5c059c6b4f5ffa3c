//! Reads the marks of a plugin's module.

use syn::ext::IdentExt;
use syn::{Attribute, Error, FnArg, Ident, Item, ItemFn, ItemStruct, Type};

use crate::method::{self, Code, Method, Name, Parameter, Port, THIS, mentions, options};
use crate::relation::Relation;

const MARKS: [&str; 9] =
    ["attachment", "attribute", "key", "finder", "constraint", "open", "refresh", "object", "state"];

#[derive(Default)]
pub struct Module {
    pub state: Option<Ident>,
    pub open: Option<Hook>,
    pub refresh: Option<Hook>,
    pub types: Vec<ObjectType>,
    pub relations: Vec<Relation>,
}

/// A function that is no method.
pub struct Hook {
    pub function: Ident,
    pub parameters: Vec<Parameter>,
}

pub struct ObjectType {
    pub name: Ident,
    pub doc: String,
    /// Positions of relations. There is one, once the module has been read.
    pub keys: Vec<usize>,
    pub methods: Vec<Method>,
}

fn is_mark(attribute: &Attribute) -> bool {
    MARKS.iter().any(|mark| attribute.path().is_ident(mark))
}

/// Leaves plain Rust, which has neither the marks nor documentation on parameters.
pub fn remove_marks(item: &mut Item) {
    match item {
        Item::Fn(function) if function.attrs.iter().any(is_mark) => {
            function.attrs.retain(|attribute| !is_mark(attribute));
            for input in &mut function.sig.inputs {
                if let FnArg::Typed(typed) = input {
                    typed.attrs.retain(|mark| !mark.path().is_ident("at") && !mark.path().is_ident("doc"));
                }
            }
        }
        Item::Struct(structure) if structure.attrs.iter().any(is_mark) => {
            structure.attrs.retain(|attribute| !is_mark(attribute));
            structure.fields.iter_mut().for_each(|field| field.attrs.retain(|attribute| !is_mark(attribute)));
        }
        _ => {}
    }
}

fn marks(attributes: &[Attribute]) -> impl Iterator<Item = (String, &Attribute)> {
    let marks = attributes.iter().filter(|attribute| is_mark(attribute));
    marks.filter_map(|mark| Some((mark.path().get_ident()?.to_string(), mark)))
}

fn only<T>(slot: &mut Option<T>, value: T, mark: &Attribute) -> syn::Result<()> {
    options(mark, [])?;
    slot.replace(value).map_or(Ok(()), |_| Err(Error::new_spanned(mark, "a plugin has only one of these")))
}

impl Module {
    pub fn parse(name: &Ident, items: &[Item]) -> syn::Result<Self> {
        let mut module = Self::default();
        let mut attachments = Vec::new();
        for item in items {
            if let Item::Struct(structure) = item {
                module.structure(structure)?;
            }
        }
        for item in items {
            if let Item::Fn(function) = item {
                attachments.extend(module.function(function)?);
            }
        }
        // A method that shows no owner joins a relation that others have declared.
        attachments.sort_by_key(|(of, method)| {
            of.member.is_none() && of.first != method.name && !method.ports().any(|port| port.name.is(THIS))
        });
        for (of, method) in attachments {
            module.attach(&of, method)?;
        }
        module.relations.iter_mut().try_for_each(Relation::settle)?;
        module.check(name)?;
        Ok(module)
    }

    fn structure(&mut self, structure: &ItemStruct) -> syn::Result<()> {
        let name = &structure.ident;
        for (kind, mark) in marks(&structure.attrs) {
            if !structure.generics.params.is_empty() {
                return Err(Error::new_spanned(&structure.generics, "a marked struct cannot be generic"));
            }
            match &*kind {
                "state" => only(&mut self.state, name.clone(), mark)?,
                "object" => {
                    options(mark, [])?;
                    let doc = method::doc(&structure.attrs);
                    self.types.push(ObjectType { name: name.clone(), doc, keys: Vec::new(), methods: Vec::new() });
                    for (member, field) in structure.fields.members().zip(&structure.fields) {
                        for (_, mark) in marks(&field.attrs) {
                            self.attribute(mark, Method::field(name, member.clone(), field))?;
                        }
                    }
                }
                _ => return Err(Error::new_spanned(mark, "a struct can be marked `#[object]` or `#[state]`")),
            }
        }
        Ok(())
    }

    /// Takes in a function's marks, and returns its attachments, each with the name of its relation.
    fn function(&mut self, function: &ItemFn) -> syn::Result<Vec<(Name, Method)>> {
        let (ident, state) = (&function.sig.ident, self.state.clone());
        let method = |gives| Method::parse(function, gives, state.as_ref());
        let hook = || {
            method::parameters(function, state.as_ref()).map(|parameters| Hook { function: ident.clone(), parameters })
        };
        let mut attachments = Vec::new();
        for (kind, mark) in marks(&function.attrs) {
            match &*kind {
                "attachment" => {
                    let [of, gives] = options(mark, ["of", "gives"])?;
                    let own = || Name::new(&ident.unraw().to_string(), ident.span());
                    attachments.push((of.unwrap_or_else(own), method(gives)?));
                }
                "attribute" | "key" => self.attribute(mark, method(None)?)?,
                "finder" => {
                    options(mark, [])?;
                    let method = method(Some(Name::new(THIS, ident.span())))?;
                    self.type_method(self.object_in(&method.gives.rust_type)?, method);
                }
                "constraint" => {
                    let [of, gives] = options(mark, ["of", "gives"])?;
                    let needs = |option| Error::new_spanned(mark, format!("this constraint needs `{option}`"));
                    let owner = match of {
                        Some(of) => self.type_called(&of)?,
                        None if self.types.len() == 1 => 0,
                        None => return Err(needs("of = \"Type\"")),
                    };
                    self.type_method(owner, method(Some(gives.ok_or_else(|| needs("gives = \"attribute\""))?))?);
                }
                "open" => only(&mut self.open, hook()?, mark)?,
                "refresh" => only(&mut self.refresh, hook()?, mark)?,
                _ => return Err(Error::new_spanned(mark, "this mark belongs on a struct")),
            }
        }
        Ok(attachments)
    }

    fn attribute(&mut self, mark: &Attribute, mut getter: Method) -> syn::Result<()> {
        let is_key = mark.path().is_ident("key");
        let fault = |message: &str| Err(Error::new_spanned(mark, message));
        if !is_key && !mark.path().is_ident("attribute") {
            return fault("a field can be marked `#[attribute]` or `#[key]`");
        }
        let owner = match (&*getter.reads, &getter.code) {
            (_, Code::Function(_, parameters)) if is_key && parameters.len() > 1 => {
                return fault("a key takes `this` alone");
            }
            ([this], _) if this.name.is(THIS) => self.object_in(&this.rust_type)?,
            _ => return fault("an attribute takes `this` alone, besides the state"),
        };
        let [name] = options(mark, ["name"])?;
        getter.name = name.map_or(getter.name, |name| name.text());
        let name = getter.name.clone();
        if name.is_empty() {
            return fault("this field needs `name = \"...\"`");
        }
        if self.attributes(owner).any(|attribute| attribute.name == name) {
            return fault(&format!("`{}` has two attributes called `{name}`", self.types[owner].name));
        }
        self.types[owner].keys.extend(is_key.then_some(self.relations.len()));
        self.relations.push(Relation { name, owner: Some(owner), is_attribute: true, methods: vec![getter] });
        Ok(())
    }

    fn type_method(&mut self, owner: usize, mut method: Method) {
        method.reads.iter_mut().chain([&mut method.gives]).for_each(|port| port.name.move_into_this());
        self.types[owner].methods.push(method);
    }

    fn attach(&mut self, of: &Name, method: Method) -> syn::Result<()> {
        let name = of.member.as_ref().unwrap_or(&of.first);
        let namesakes: Vec<_> =
            self.relations.iter().filter(|known| known.name == *name).map(|known| known.owner).collect();
        let owner = match (method.ports().find(|port| port.name.is(THIS)), &*namesakes) {
            _ if of.member.is_some() => Some(self.type_called(of)?),
            (Some(this), _) => Some(self.object_in(&this.rust_type)?),
            // A plain function may have the name of a member.
            _ if namesakes.contains(&None) || method.name == *name => None,
            (None, &[Some(first), _, ..]) => {
                let example = &self.types[first].name;
                return Err(Error::new(of.span, format!("several types have this; write `of = \"{example}.{name}\"`")));
            }
            (None, _) => namesakes.first().copied().flatten(),
        };
        match self.relations.iter_mut().find(|known| known.name == *name && known.owner == owner) {
            Some(relation) => relation.methods.push(method),
            None => {
                self.relations.push(Relation { name: name.clone(), owner, is_attribute: false, methods: vec![method] })
            }
        }
        Ok(())
    }

    fn check(&self, name: &Ident) -> syn::Result<()> {
        let fault = |at: &Ident, message: &str| Err(Error::new_spanned(at, message));
        if self.relations.is_empty() && self.types.is_empty() && self.open.is_none() {
            return fault(name, "this plugin has no function marked `#[attachment]`");
        }
        match (&self.state, &self.open) {
            (Some(state), None) => return fault(state, "the state needs a function marked `#[open]` that makes it"),
            (_, Some(open)) if open.parameters.iter().any(|parameter| matches!(parameter, Parameter::State)) => {
                return fault(&open.function, "this function makes the state, and cannot take it");
            }
            _ => {}
        }
        if let Some(refresh) = &self.refresh
            && !refresh.parameters.iter().all(|parameter| matches!(parameter, Parameter::State))
        {
            return fault(&refresh.function, "this function can take only the state");
        }
        if let Some(declared) = self.types.iter().find(|declared| declared.keys.len() != 1) {
            return fault(&declared.name, "an object needs exactly one `#[key]`, a field or a function");
        }
        self.attribute_ports().try_for_each(|(owner, _, port)| self.getter(owner, &port.name).map(drop))
    }

    /// The ports that are attributes, each after the position of its object's type and its method.
    pub fn attribute_ports(&self) -> impl Iterator<Item = (usize, &Method, &Port)> {
        let of_types = self.types.iter().enumerate().flat_map(|(owner, declared)| {
            declared.methods.iter().flat_map(move |method| method.ports().map(move |port| (owner, method, port)))
        });
        let of_relations = self.relations.iter().flat_map(|relation| {
            relation.ports().filter_map(|(method, port)| {
                Some((self.object_in(&relation.declaration(&port.name.first)?.1.rust_type).ok()?, method, port))
            })
        });
        // `#[open]` may add attributes that cannot be seen here.
        let is_open = self.open.iter().flat_map(|open| &open.parameters).any(|it| matches!(it, Parameter::Builder));
        of_types.chain(of_relations).filter(move |(_, _, port)| port.name.member.is_some() && !is_open)
    }

    /// The getter of the attribute that a port names.
    pub fn getter(&self, owner: usize, port: &Name) -> syn::Result<&Method> {
        let name = port.member.as_deref().unwrap_or_default();
        self.attributes(owner).find(|attribute| attribute.name == name).map(|found| &found.methods[0]).ok_or_else(
            || {
                let known: Vec<_> = self.attributes(owner).map(|attribute| &*attribute.name).collect();
                let (owner, known) = (&self.types[owner].name, known.join("`, `"));
                Error::new(port.span, format!("`{owner}` has no attribute `{name}`; it has `{known}`"))
            },
        )
    }

    fn attributes(&self, owner: usize) -> impl Iterator<Item = &Relation> {
        self.relations.iter().filter(move |relation| relation.is_attribute && relation.owner == Some(owner))
    }

    fn type_called(&self, name: &Name) -> syn::Result<usize> {
        let found = self.types.iter().position(|declared| declared.name.unraw() == name.first);
        found.ok_or_else(|| Error::new(name.span, format!("this module has no object type `{}`", name.first)))
    }

    fn object_in(&self, rust_type: &Type) -> syn::Result<usize> {
        let found = self.types.iter().position(|declared| mentions(rust_type, &declared.name));
        found.ok_or_else(|| Error::new_spanned(rust_type, "this must name a struct marked `#[object]` in this module"))
    }
}
