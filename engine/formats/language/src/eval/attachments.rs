//! The functions of plugins and of the model, and the attributes and member functions of objects.

use tenon_network::declaration::{Kind, Relation};
use tenon_network::{AnyVar, Argument, Expr, Object, Plugin};
use tenon_text::quoted;

use super::index::choose;
use super::{Evaluator, Variable};
use crate::fault::{Fault, Located, Result, fault};
use crate::names::{Entry, Selection};
use crate::syntax::{Form, Member, Name, Node, written_member};
use crate::value::{ObjectKind, Sort, Value, Which, declared};

/// A relation of a plugin, as one place in a statement calls it.
struct Callee<'p> {
    plugin: &'p Plugin,
    relation: &'p Relation,
    at: usize,
}

impl<'a> Evaluator<'a> {
    /// `base.name`, or `base.name(arguments)`.
    pub(super) fn member(&mut self, Member { base, name, arguments }: &'a Member) -> Result<Value> {
        let arguments = arguments.as_deref();
        if let Some((alias, Entry::Plugin(plugin))) = self.entry(base) {
            let relation = function_of(plugin, alias, name)?;
            let callee = Callee { plugin, relation, at: name.at };
            let Some(nodes) = arguments else {
                return Err(fault(name.at, format!("{} is a function", quoted(&name.text))).mend(callee.usage()));
            };
            return self.call_relation(&callee, None, nodes);
        }
        let owner = self.value(base)?;
        self.member_of(owner, name, arguments.unwrap_or_default())
    }

    /// The member of an array is the array of its entries' members.
    fn member_of(&mut self, owner: Value, name: &Name, arguments: &'a [Node]) -> Result<Value> {
        match &owner {
            Value::Undefined(_) => Ok(owner),
            Value::Array(array) => {
                self.effort.step(array.items.len() as u64, name.at)?;
                let members = array.items.iter().map(|item| self.member_of(item.clone(), name, arguments));
                Value::array(array.axis.clone(), members.collect::<Result<_>>()?, name.at)
            }
            Value::Object(object) => {
                let relation = member_named(&object.kind, name)?;
                let callee = Callee { plugin: &object.kind.plugin, relation, at: name.at };
                self.call_relation(&callee, Some(owner.clone()), arguments)
            }
            Value::Instance(_) if arguments.is_empty() => self.instance_member(&owner, name),
            Value::Instance(_) => Err(fault(name.at, "the attributes of an instance take no arguments")),
            Value::Event(_) if arguments.is_empty() => self.event_attribute(&owner, name),
            Value::Event(_) => Err(fault(name.at, "the attributes of an event take no arguments")),
            _ => {
                let sort = owner.sort().unwrap_or(Sort::Int);
                Err(fault(
                    name.at,
                    format!("{sort} has no attribute {}: only objects, events and instances do", quoted(&name.text)),
                ))
            }
        }
    }

    /// The variables that `node` names, or their attributes.
    pub fn selection(&mut self, node: &'a Node) -> Result<Selection> {
        let (mut base, mut attributes) = (node, Vec::new());
        while let Form::Member(member) = &base.form
            && member.arguments.is_none()
        {
            attributes.insert(0, member.name.text.to_string());
            base = &member.base;
        }
        let path = self.path(base)?;
        if !attributes.is_empty() {
            self.value(node)?;
        }
        Ok(Selection { path, attributes })
    }

    /// What a chain of `attributes` leads to from `var`. With `by_key`, an object gives way to its key, and the result
    /// says whether one did.
    pub fn attribute(&mut self, var: AnyVar, attributes: &[String], by_key: bool, at: usize) -> Result<(Value, bool)> {
        let mut value = Variable::of(self.network, var, at)?.value();
        for name in attributes {
            value = self.member_of(value, &Name { at, text: name.into() }, &[])?;
        }
        match &value {
            Value::Object(object) if by_key => {
                let keyless = || {
                    fault(at, format!("no attribute of `{}` is its key", object.kind))
                        .mend("output one of its attributes, or a variable that is equal to it")
                };
                let key = Name { at, text: object.kind.key().ok_or_else(keyless)?.into() };
                Ok((self.member_of(value.clone(), &key, &[])?, true))
            }
            &Value::Int(duration) => Ok((Value::IntTerm(duration.into()), false)),
            _ => Ok((value, false)),
        }
    }

    /// A call of a function of the model, which is the one relation of `plugin`.
    pub(super) fn call_inline(&mut self, plugin: &Plugin, nodes: &'a [Node], at: usize) -> Result<Value> {
        self.call_relation(&Callee { plugin, relation: &declared(plugin).relations[0], at }, None, nodes)
    }

    fn call_relation(&mut self, callee: &Callee, this: Option<Value>, nodes: &'a [Node]) -> Result<Value> {
        let (name, parameters) = (&callee.relation.name, callee.parameters());
        if nodes.len() != parameters.len() {
            let (wanted, plural) = (parameters.len(), if parameters.len() == 1 { "" } else { "s" });
            let cause = format!("{} takes {wanted} argument{plural}, not {}", quoted(name), nodes.len());
            return Err(fault(callee.at, cause).mend(callee.usage()));
        }
        let mut values = Vec::from_iter(this);
        for (node, (parameter, kind)) in nodes.iter().zip(parameters) {
            values.push(fitted(self.value(node)?, *kind, callee.plugin, node.at).map_err(|mut fault| {
                fault.cause = format!("{} of {}: {}", quoted(parameter), quoted(name), fault.cause);
                fault
            })?);
        }
        self.apply_relation(callee, &values)
    }

    /// `values` fit the parameters, or are undefined.
    fn apply_relation(&mut self, callee: &Callee, values: &[Value]) -> Result<Value> {
        let (at, mut arguments) = (callee.at, Vec::with_capacity(values.len()));
        self.effort.step(1, at)?;
        for (index, value) in values.iter().cloned().enumerate() {
            arguments.push(match &value {
                Value::Undefined(_) => return Ok(callee.nothing()),
                Value::Object(object) => match &object.which {
                    Which::One(term) => Argument::Object(term.clone()),
                    Which::Chosen(_, entries) if entries.is_empty() => return Ok(callee.nothing()),
                    Which::Chosen(position, entries) => {
                        self.effort.descend(at)?;
                        let mut values = values.to_vec();
                        let results = entries.iter().map(|entry| {
                            values[index] = entry.clone();
                            self.apply_relation(callee, &values)
                        });
                        let results = results.collect::<Result<_>>()?;
                        self.effort.depth -= 1;
                        return choose(position, results, at);
                    }
                },
                Value::Bool(_) | Value::BoolTerm(_) => Argument::Bool(value.bool_term(at)?),
                Value::Real(_) | Value::RealTerm(_) => Argument::Real(value.real_term(at)?),
                Value::String(_) | Value::StringTerm(_) => Argument::String(value.string_term(at)?),
                _ => Argument::Int(value.int_term(at)?),
            });
        }
        let (network, plugin, name) = (self.network, callee.plugin, &callee.relation.name);
        match callee.result() {
            Kind::Bool => network.call(plugin, name, arguments).map(Value::BoolTerm),
            Kind::Int => network.call(plugin, name, arguments).map(Value::IntTerm),
            Kind::Real => network.call(plugin, name, arguments).map(Value::RealTerm),
            Kind::Text => network.call(plugin, name, arguments).map(Value::StringTerm),
            Kind::Object(position) => (network.call::<Object>(plugin, name, arguments))
                .map(|term| ObjectKind { plugin: plugin.clone(), position }.term(Which::One(term))),
        }
        .at(at)
    }
}

impl Callee<'_> {
    /// Without `this`.
    fn parameters(&self) -> &[(String, Kind)] {
        parameters_of(self.relation)
    }

    fn result(&self) -> Kind {
        self.relation.variables[self.relation.variables.len() - 1].1
    }

    fn usage(&self) -> String {
        format!("it is declared so: `{}`", signature(self.plugin, self.relation))
    }

    /// Its value for an argument that is undefined.
    fn nothing(&self) -> Value {
        match self.result() {
            Kind::Bool => Value::BoolTerm(false.into()),
            Kind::Int => Value::IntTerm(Expr::element(0, [0])),
            Kind::Real => Value::RealTerm(Expr::element(0, [0.0])),
            Kind::Text => Value::StringTerm(Expr::element(0, [""])),
            Kind::Object(position) => ObjectKind { plugin: self.plugin.clone(), position }.nothing(),
        }
    }
}

fn parameters_of(relation: &Relation) -> &[(String, Kind)] {
    &relation.variables[usize::from(relation.owner.is_some())..relation.variables.len() - 1]
}

/// `name(x: int): real`, or for an attribute `name: real`.
pub(crate) fn signature(plugin: &Plugin, relation: &Relation) -> String {
    let type_name = |kind| match kind {
        Kind::Bool => "bool",
        Kind::Int => "int",
        Kind::Real => "real",
        Kind::Text => "string",
        Kind::Object(position) => &declared(plugin).types[position].name,
    };
    let listed: Vec<_> =
        parameters_of(relation).iter().map(|(name, kind)| format!("{name}: {}", type_name(*kind))).collect();
    let is_attribute = relation.owner.is_some() && listed.is_empty();
    let parameters = if is_attribute { String::new() } else { format!("({})", listed.join(", ")) };
    let result = type_name(relation.variables[relation.variables.len() - 1].1);
    format!("{}{parameters}: {result}", written_member(&relation.name))
}

/// `value` as an argument of this kind.
fn fitted(value: Value, kind: Kind, plugin: &Plugin, at: usize) -> Result<Value> {
    match (kind, &value) {
        (_, Value::Undefined(_))
        | (Kind::Bool, Value::Bool(_) | Value::BoolTerm(_))
        | (Kind::Text, Value::String(_) | Value::StringTerm(_)) => Ok(value),
        (Kind::Bool, _) => Err(value.mismatch(Sort::Bool, at)),
        (Kind::Text, _) => Err(value.mismatch(Sort::String, at)),
        (Kind::Int, _) => value.integer(at),
        (Kind::Real, _) => value.number(at).map(Value::promoted),
        (Kind::Object(position), _) => {
            value.check_object(&ObjectKind { plugin: plugin.clone(), position }, at).map(|()| value)
        }
    }
}

/// The function of `plugin`, which the model calls `alias`.
pub(super) fn function_of<'p>(plugin: &'p Plugin, alias: &str, name: &Name) -> Result<&'p Relation> {
    let functions = declared(plugin).relations.iter().filter(|relation| relation.owner.is_none());
    functions.clone().find(|relation| relation.name == name.text).ok_or_else(|| {
        if ObjectKind::named(plugin, &name.text).is_some() {
            return fault(name.at, format!("the objects of `{alias}.{}` cannot be listed", name.text))
                .mend(format!("declare a variable, `var x: {alias}.{};`, and constrain it", name.text));
        }
        lacking(&format!("`{alias}`"), "function", name, functions.map(|relation| &*relation.name))
    })
}

/// The type of `plugin`, which the model calls `alias`.
pub(super) fn type_of(plugin: &Plugin, alias: &str, name: &Name) -> Result<ObjectKind> {
    let types = declared(plugin).types.iter().map(|kind| &*kind.name);
    ObjectKind::named(plugin, &name.text).ok_or_else(|| lacking(&format!("`{alias}`"), "type", name, types))
}

fn member_named<'k>(kind: &'k ObjectKind, name: &Name) -> Result<&'k Relation> {
    let members = declared(&kind.plugin).relations.iter().filter(|relation| relation.owner == Some(kind.position));
    let found = members.clone().find(|relation| relation.name == name.text);
    found.ok_or_else(|| lacking(&format!("`{kind}`"), "member", name, members.map(|relation| &*relation.name)))
}

pub(super) fn lacking<'k>(owner: &str, what: &str, name: &Name, known: impl Iterator<Item = &'k str>) -> Box<Fault> {
    let known: Vec<_> = known.map(written_member).collect();
    let mend = match &known[..] {
        [] => format!("it has no {what}s at all"),
        _ => format!("its {what}s are `{}`", known.join("`, `")),
    };
    fault(name.at, format!("{owner} has no {what} {}", quoted(&name.text)))
        .mend(mend)
        .suggesting(&name.text, known.iter().map(|name| &**name))
}
