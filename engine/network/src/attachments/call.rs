//! Calling a plugin's functions, and declaring its objects.

use std::path::Path;
use std::sync::Arc;

use super::declaration::{Kind, Relation};
use super::{Arguments, Object, Plugin, PluginError, Scalar};
use crate::expr::{Op, Term};
use crate::model::Model;
use crate::slab::Key;
use crate::value::Sort;
use crate::values::Values;
use crate::{Argument, Error, Expr, Network, Result, Type, Var};

/// One function of an opened plugin. A Boolean one is 0 or 1 where it is defined.
#[derive(Clone)]
pub(crate) struct Call {
    pub plugin: Plugin,
    pub index: usize,
}

impl Call {
    pub fn relation(&self) -> &Relation {
        &self.plugin.opened().declaration.relations[self.index]
    }
}

/// The values of an object variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Objects {
    pub(crate) plugin: Plugin,
    pub(crate) kind: usize,
    /// The variable's name, for messages.
    pub(crate) name: String,
    /// In order. There is no list while the domain is open.
    pub(crate) keys: Option<Vec<String>>,
}

/// The plugin and the type of `term`, if it is an object.
pub(crate) fn object_type<'a>(model: &'a Model, term: &'a Term) -> Result<Option<(&'a Plugin, usize)>> {
    Ok(match term {
        &Term::Variable(index, stamp) if let Values::Objects(of) = &model.variable(Key { stamp, index })?.domain => {
            Some((&of.plugin, of.kind))
        }
        Term::Node(node)
            if let Op::Call(call) = &node.op
                && let Kind::Object(kind) = call.relation().value_kind() =>
        {
            Some((&call.plugin, kind))
        }
        _ => None,
    })
}

/// The plugin that `object` belongs to, and the position of its type there.
pub fn type_of_object(network: &Network, object: impl Into<Expr<Object>>) -> Result<(Plugin, usize)> {
    let object = object.into();
    let (plugin, kind) = object_type(&network.model, &object.term)?.ok_or_else(Error::object_by_index)?;
    Ok((plugin.clone(), kind))
}

impl Network {
    /// Loads the plugin in the shared library at `path`. A library also holds the plugins of the crates that it depends
    /// on, so among several this is the one that the file is named after. See [`Plugin::load`].
    pub fn load_plugin(&mut self, path: impl AsRef<Path>) -> Result<Plugin> {
        let plugins = Plugin::load(&path)?;
        let stem = path.as_ref().file_stem().unwrap_or_default().to_string_lossy();
        let own = plugins.iter().filter(|plugin| plugins.len() == 1 || stem.ends_with(plugin.name()));
        if let Some(plugin) = own.max_by_key(|plugin| plugin.name().len()) {
            return Ok(plugin.clone());
        }
        let names = plugins.iter().map(Plugin::name).collect::<Vec<_>>().join("`, `");
        Err(Error::Invalid(format!("{} holds several plugins, `{names}`: use `Plugin::load`", path.as_ref().display())))
    }

    /// The plugin called `name` that is linked into this program. See [`Plugin::linked`].
    pub fn linked_plugin(&mut self, name: &str) -> Result<Plugin> {
        Plugin::linked_as(name)
    }

    /// Adds a variable that ranges over the objects of one of a plugin's types. Its domain is open until a method
    /// names the objects that it can be.
    pub fn object(&mut self, name: &str, plugin: &Plugin, type_name: &str) -> Result<Var<Object>> {
        let types = &plugin.instance()?.declaration.types;
        let Some(kind) = types.iter().position(|kind| kind.name == type_name) else {
            let known = listing(types.iter().map(|kind| &*kind.name));
            return Err(Error::Invalid(format!("`{}` has no type `{type_name}`; it has {known}", plugin.name())));
        };
        let called = if name.is_empty() { format!("an unnamed {type_name}") } else { name.into() };
        let objects = Objects { plugin: plugin.clone(), kind, name: called, keys: None };
        self.add_variable(name, Sort::Object, Values::Objects(Arc::new(objects)))
    }

    /// The value of a plugin's `function` for a tuple of `arguments`. It acts once a constraint that uses it is posted.
    ///
    /// Where the function has no value, the nearest comparison is false, as is a call of type `bool`.
    pub fn call<T: Scalar>(&self, plugin: &Plugin, function: &str, arguments: impl Arguments) -> Result<Expr<T>> {
        let value = self.apply_function(plugin, function, arguments.into_list(), T::PLURAL)?;
        Ok(Expr::new(if T::PLURAL == bool::PLURAL { Expr::<i64>::new(value).eq(1).term } else { value }))
    }

    /// The value of a member function of `object`.
    pub fn call_member<T: Scalar>(
        &self,
        object: impl Into<Expr<Object>>,
        function: &str,
        arguments: impl Arguments,
    ) -> Result<Expr<T>> {
        let object = object.into();
        let (plugin, _) = type_of_object(self, &object)?;
        self.call(&plugin, function, [object.into()].into_iter().chain(arguments.into_list()).collect::<Vec<_>>())
    }

    /// An attribute of `object`. It is one variable, however often it is asked for.
    pub fn attribute<T: Scalar>(&self, object: impl Into<Expr<Object>>, name: &str) -> Result<Expr<T>> {
        self.call_member(object, name, ())
    }

    /// A call whose value is of the type that messages call `gives`.
    pub(crate) fn apply_function(
        &self,
        plugin: &Plugin,
        name: &str,
        given: Vec<Argument>,
        gives: &str,
    ) -> Result<Term> {
        let bad_call = |cause| PluginError::BadCall { plugin: plugin.name().into(), function: name.into(), cause };
        let instance = plugin.instance()?;
        let mut arguments = Vec::with_capacity(given.len());
        for argument in given {
            arguments.push(match argument {
                Argument::Bool(x) => (Kind::Bool, x.term),
                Argument::Int(x) => (Kind::Int, x.term),
                Argument::Real(x) => (Kind::Real, x.term),
                Argument::String(x) => (Kind::Text, x.term),
                Argument::Object(x) => match type_of_object(self, &x)? {
                    (own, kind) if own == *plugin => (Kind::Object(kind), x.term),
                    _ => return Err(bad_call("an object of another plugin, or of another opening of it".into()).into()),
                },
                _ => return Err(bad_call("each argument must be one value".into()).into()),
            });
        }
        let relations = &instance.declaration.relations;
        let this = if let Some(&(Kind::Object(kind), _)) = arguments.first() { Some(kind) } else { None };
        let owned_by = |owner| relations.iter().position(|relation| relation.name == name && relation.owner == owner);
        let Some(index) = owned_by(this).or_else(|| owned_by(None)) else {
            let known = listing(relations.iter().filter(|other| other.owner == this).map(|other| &*other.name));
            let owner = this.map_or("the plugin", |kind| instance.kind_name(Kind::Object(kind)));
            return Err(bad_call(format!("there is no such function; {owner} has {known}")).into());
        };
        let (declared, value) = relations[index].variables.split_at(relations[index].variables.len() - 1);
        if !declared.iter().map(|x| x.1).eq(arguments.iter().map(|x| x.0)) || plural(value[0].1) != gives {
            let list =
                |kinds: Vec<Kind>| kinds.iter().map(|&kind| instance.kind_name(kind)).collect::<Vec<_>>().join(", ");
            let (takes, got) =
                (list(declared.iter().map(|x| x.1).collect()), list(arguments.iter().map(|x| x.0).collect()));
            let wanted =
                [Kind::Bool, Kind::Int, Kind::Real, Kind::Text].into_iter().find(|&kind| plural(kind) == gives);
            let (is, wanted) =
                (instance.kind_name(value[0].1), wanted.map_or("object", |kind| instance.kind_name(kind)));
            return Err(bad_call(format!("it is `({takes}) -> {is}`, and was called as `({got}) -> {wanted}`")).into());
        }
        Ok(Term::apply(Op::Call(Call { plugin: plugin.clone(), index }), arguments.into_iter().map(|x| x.1)))
    }
}

fn plural(kind: Kind) -> &'static str {
    match kind {
        Kind::Bool => bool::PLURAL,
        Kind::Int => i64::PLURAL,
        Kind::Real => f64::PLURAL,
        Kind::Text => String::PLURAL,
        Kind::Object(_) => Object::PLURAL,
    }
}

fn listing<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names: Vec<String> = names.map(|name| format!("`{name}`")).collect();
    if names.is_empty() { "none".into() } else { names.join(", ") }
}
