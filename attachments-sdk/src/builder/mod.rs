//! Declares a plugin at run time. The macros do the same.

mod method;

use std::sync::Arc;

pub use method::{Method, Port};

use crate::dynamic::{Handle, Input, Output, Value};
use crate::signature::Function;
use crate::{Form, Kind, Settings};

/// The name of the variable that holds a relation's value.
pub(crate) const VALUE: &str = "value";
/// The name of the variable that holds the object of a member.
pub(crate) const THIS: &str = "this";

type Open = dyn Fn(&Settings, &mut Builder) -> Result<(), String> + Send + Sync;
type Refresh = dyn Fn() -> Result<(), String> + Send + Sync;

/// A plugin, declared by calls. Mistakes in it are reported when it is built or opened.
///
/// ```
/// use tenon_sdk::{Builder, Interval, Method};
///
/// let markup = 3;
/// let back = move |value: Interval<i64>| Interval::new(value.min - markup, value.max - markup);
/// let mut shop = Builder::new("shop");
/// shop.function("price", &["cost"], move |cost: i64| cost + markup)
///     .method(Method::new("cost_range", &["value"], "cost", back));
/// ```
#[derive(Clone)]
pub struct Builder {
    pub(crate) name: String,
    pub(crate) doc: String,
    pub(crate) settings: Vec<DeclaredSetting>,
    pub(crate) relations: Vec<Relation>,
    pub(crate) types: Vec<ObjectType>,
    pub(crate) on_open: Vec<Arc<Open>>,
    pub(crate) on_refresh: Vec<Arc<Refresh>>,
}

#[derive(Clone)]
pub(crate) struct DeclaredSetting {
    pub name: String,
    pub doc: String,
    pub is_required: bool,
}

impl Builder {
    /// A plugin called `name`, with nothing in it.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            doc: String::new(),
            settings: Vec::new(),
            relations: Vec::new(),
            types: Vec::new(),
            on_open: Vec::new(),
            on_refresh: Vec::new(),
        }
    }

    /// Describes the plugin for people.
    pub fn doc(&mut self, text: &str) -> &mut Self {
        self.doc = text.into();
        self
    }

    /// Adds the function `name`, whose value `code` computes from the named `arguments`. If the first is called `this`,
    /// it is a member function of that object's type.
    pub fn function<S>(&mut self, name: &str, arguments: &[&str], code: impl Function<S>) -> &mut Relation {
        self.relations.push_mut(Relation::of(Method::new(name, arguments, VALUE, code)))
    }

    /// Adds the function `name`, with no method yet.
    pub fn relation(&mut self, name: &str, arguments: &[(&str, Kind)], value: Kind) -> &mut Relation {
        self.relations.push_mut(Relation::new(name, arguments, value))
    }

    /// The object type called `name`, which is added if it is new.
    pub fn object_type(&mut self, name: &str) -> &mut ObjectType {
        match self.types.iter().position(|known| known.name == name) {
            Some(position) => &mut self.types[position],
            None => self.types.push_mut(ObjectType {
                name: name.into(),
                doc: String::new(),
                attributes: Vec::new(),
                key: None,
                methods: Vec::new(),
            }),
        }
    }

    /// Adds a setting. Unknown, repeated and missing settings are refused before the plugin is opened.
    pub fn setting(&mut self, name: &str, doc: &str, is_required: bool) -> &mut Self {
        self.settings.push(DeclaredSetting { name: name.into(), doc: doc.into(), is_required });
        self
    }

    /// Runs `open` each time the plugin is opened, on a copy of this builder. What it adds belongs to that instance.
    pub fn on_open(
        &mut self,
        open: impl Fn(&Settings, &mut Self) -> Result<(), String> + Send + Sync + 'static,
    ) -> &mut Self {
        self.on_open.push(Arc::new(open));
        self
    }

    /// Runs `refresh` when the world has changed, so that the plugin can forget what it knows.
    pub fn on_refresh(&mut self, refresh: impl Fn() -> Result<(), String> + Send + Sync + 'static) -> &mut Self {
        self.on_refresh.push(Arc::new(refresh));
        self
    }
}

/// A function or an attribute that is being declared.
#[derive(Clone)]
pub struct Relation {
    pub(crate) name: String,
    pub(crate) doc: String,
    /// The arguments in order, and then the value.
    pub(crate) variables: Vec<(String, Kind)>,
    pub(crate) methods: Vec<Method>,
}

impl Relation {
    fn new(name: &str, arguments: &[(&str, Kind)], value: Kind) -> Self {
        let arguments = arguments.iter().map(|(name, kind)| (name.to_string(), kind.clone()));
        let variables = arguments.chain([(VALUE.into(), value)]).collect();
        Self { name: name.into(), doc: String::new(), variables, methods: Vec::new() }
    }

    /// The relation whose variables are the ports of a typed method.
    fn of(method: Method) -> Self {
        let variables = method.ports().filter_map(|port| Some((port.name.clone(), port.kind.clone()?))).collect();
        Self { name: method.name.clone(), doc: String::new(), variables, methods: vec![method] }
    }

    /// Describes it for people.
    pub fn doc(&mut self, text: &str) -> &mut Self {
        self.doc = text.into();
        self
    }

    /// Adds a method, in any direction.
    pub fn method(&mut self, method: Method) -> &mut Self {
        self.methods.push(method);
        self
    }
}

/// A type of objects that is being declared.
#[derive(Clone)]
pub struct ObjectType {
    pub(crate) name: String,
    pub(crate) doc: String,
    pub(crate) attributes: Vec<Relation>,
    pub(crate) key: Option<String>,
    pub(crate) methods: Vec<Method>,
}

impl ObjectType {
    /// Describes it for people.
    pub fn doc(&mut self, text: &str) -> &mut Self {
        self.doc = text.into();
        self
    }

    /// Says that the objects' keys are the values of this attribute, written out.
    pub fn key(&mut self, attribute: &str) -> &mut Self {
        self.key = Some(attribute.into());
        self
    }

    /// Adds an attribute, which `get` reads from the object.
    pub fn attribute<S>(&mut self, name: &str, get: impl Function<S>) -> &mut Relation {
        self.attributes.push_mut(Relation::of(Method::new(name, &[THIS], VALUE, get)))
    }

    /// Adds an attribute whose type is only known at run time. `get` gives `None` for an object that has no value.
    pub fn dynamic_attribute(
        &mut self,
        name: &str,
        kind: Kind,
        get: impl Fn(&Handle) -> Result<Option<Value>, String> + Send + Sync + 'static,
    ) -> &mut Relation {
        let getter = Method::dynamic(name, &[(THIS, Form::One)], (VALUE, Form::One), move |inputs| match inputs {
            [Input::One(Value::Object(object))] => Ok(get(object)?.map_or(Output::NoValue, Output::One)),
            _ => Err("it got no object".into()),
        });
        declare_attribute(self, name, kind).method(getter)
    }

    /// Adds a method that holds for every variable of the type. Its ports are `this` and attributes such as `this.year`.
    /// One that gives `this` finds objects, and may find more than fit; one that gives an attribute constrains it.
    pub fn method(&mut self, method: Method) -> &mut Self {
        self.methods.push(method);
        self
    }
}

/// Adds an attribute with no method yet.
pub fn declare_attribute<'a>(owner: &'a mut ObjectType, name: &str, kind: Kind) -> &'a mut Relation {
    owner.attributes.push_mut(Relation::new(name, &[(THIS, Kind::object(&owner.name))], kind))
}
