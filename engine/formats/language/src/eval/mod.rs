//! From trees to values. Constants are folded, and generators unrolled.

mod algebra;
mod arithmetic;
mod attachments;
mod binders;
mod calls;
mod comparison;
mod effort;
mod events;
mod forecast;
mod generators;
mod index;
mod instances;
mod library;
mod logic;
mod quantifiers;
mod reals;
mod resolve;
mod sets;
mod strings;
mod types;

use std::sync::Arc;

use algebra::Exactness;
pub(crate) use attachments::signature;
pub(crate) use calls::FUNCTIONS;
pub(crate) use effort::Effort;
pub(crate) use resolve::{candidates, known_names};
use tenon_network::{Algebraic, AlgebraicBool, AnyVar, Event, IntSet, MAX_INT, MIN_INT, Network, Object, Symbol, Var};

use crate::fault::{Fault, Located, Result, fault, unsupported};
use crate::names::{Entry, Scope};
use crate::syntax::{ALGEBRAIC_BOOL, Form, Node, Operator};
use crate::value::{BooleanFormula, EventTerm, ObjectKind, Set, Value, Which};

/// Evaluates the expressions of one statement.
pub(crate) struct Evaluator<'a> {
    network: &'a Network,
    scope: &'a Scope,
    effort: &'a mut Effort,
    /// What generators and `this` stand for, innermost last.
    locals: Vec<(&'a str, Value)>,
    exactness: Exactness,
    /// How many operations on polynomials it has come to.
    polynomials: u64,
}

/// A variable of one of the sorts that the language has.
#[derive(Clone)]
pub(crate) enum Variable {
    Int(Var<i64>),
    Bool(Var<bool>),
    Symbol(Var<Symbol>),
    Real(Var<f64>),
    String(Var<String>),
    Algebraic(Var<Algebraic>),
    AlgebraicBool(Var<AlgebraicBool>),
    Object(Var<Object>, ObjectKind),
    Event(Event),
}

impl Variable {
    pub fn of(network: &Network, var: AnyVar, at: usize) -> Result<Self> {
        if let Ok(object) = network.typed::<Object>(var) {
            let (plugin, position) = tenon_network::type_of_object(network, object).at(at)?;
            return Ok(Self::Object(object, ObjectKind { plugin, position }));
        }
        (network.typed(var).map(Self::Int))
            .or_else(|_| network.typed(var).map(Self::Bool))
            .or_else(|_| network.typed(var).map(Self::Symbol))
            .or_else(|_| network.typed(var).map(Self::Real))
            .or_else(|_| network.typed(var).map(Self::String))
            .or_else(|_| network.typed(var).map(Self::Algebraic))
            .or_else(|_| network.typed(var).map(Self::AlgebraicBool))
            .or_else(|_| network.as_event(var).map(Self::Event))
            .map_err(|_| unsupported(at, "statements about tuple variables"))
    }

    /// Adds an object variable to `network`.
    pub fn object(network: &mut Network, name: &str, kind: &ObjectKind) -> tenon_network::Result<Self> {
        network.object(name, &kind.plugin, &kind.declaration().name).map(|var| Self::Object(var, kind.clone()))
    }

    pub fn any(&self) -> AnyVar {
        match *self {
            Self::Int(var) => var.into(),
            Self::Bool(var) => var.into(),
            Self::Symbol(var) => var.into(),
            Self::Real(var) => var.into(),
            Self::String(var) => var.into(),
            Self::Algebraic(var) => var.into(),
            Self::AlgebraicBool(var) => var.into(),
            Self::Object(var, _) => var.into(),
            Self::Event(event) => event.into(),
        }
    }

    pub fn value(self) -> Value {
        match self {
            Self::Int(var) => Value::IntTerm(var.into()),
            Self::Bool(var) => Value::BoolTerm(var.into()),
            Self::Symbol(var) => Value::SymbolTerm(var.into()),
            Self::Real(var) => Value::RealTerm(var.into()),
            Self::String(var) => Value::StringTerm(var.into()),
            Self::Algebraic(var) => Value::Polynomial(var.into()),
            Self::AlgebraicBool(var) => Value::Formula(BooleanFormula::of(var)),
            Self::Object(var, kind) => kind.term(Which::One(var.into())),
            Self::Event(event) => EventTerm::One(event).into(),
        }
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(network: &'a Network, scope: &'a Scope, effort: &'a mut Effort) -> Self {
        Self { network, scope, effort, locals: Vec::new(), exactness: Exactness::default(), polynomials: 0 }
    }

    /// With the values of a rule's variables.
    pub fn with(self, locals: &[(&'a str, Value)]) -> Self {
        Self { locals: locals.to_vec(), ..self }
    }

    pub fn value(&mut self, node: &'a Node) -> Result<Value> {
        let at = node.at;
        self.effort.count(1, at)?;
        self.effort.descend(at)?;
        let value = match &node.form {
            Form::Int(value) => Ok(Value::Int(*value)),
            Form::Huge(digits) => self.huge(digits, at),
            Form::Bool(value) => Ok(Value::Bool(*value)),
            Form::Real(value) => Ok(value.clone().into()),
            Form::String(text, _) => Ok(Value::String(Arc::from(&**text))),
            Form::Name(name) => self.named(name, at),
            Form::Not(operand) => self.logical(operand).map(logic::not),
            Form::Negate(operand) => self.negation(operand),
            Form::Chain(first, links) => match links[0].operator {
                Operator::And | Operator::Or | Operator::Implies => self.junction(first, links),
                Operator::Xor | Operator::Iff => self.parity(first, links),
                Operator::Eq | Operator::Ne | Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge => {
                    self.comparison(first, &links[0])
                }
                Operator::In => self.apart(|this| this.membership(first, &links[0].operand, true)),
                Operator::NotIn => self.apart(|this| this.membership(first, &links[0].operand, false)),
                _ if links.iter().any(|link| link.operator == Operator::Concatenate) => {
                    self.concatenation(first, links)
                }
                _ => self.arithmetic(first, links),
            },
            Form::Range(ends) => self.apart(|this| this.range(ends)).map(Value::Set),
            Form::If(arms, otherwise) => self.conditional(arms, otherwise.as_deref(), at),
            Form::Array(items) => self.values(items).and_then(|items| Value::list(items, at)),
            Form::Cons(..) => misplaced_tail(at),
            Form::Set(members) => self.members(members).and_then(|members| Set::of(members, at)).map(Value::Set),
            Form::Comprehension(body, clauses) => self.comprehension(body, clauses, at),
            Form::Index(array, subscripts) => self.indexed(array, subscripts),
            Form::Call(name, arguments) => self.call(name, arguments, at),
            Form::Member(member) => self.member(member),
        };
        self.effort.depth -= 1;
        value
    }

    pub fn constant(&mut self, node: &'a Node) -> Result<Value> {
        self.value(node)?.constant(node.at)
    }

    fn values(&mut self, nodes: &'a [Node]) -> Result<Vec<Value>> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    /// What is listed between braces.
    fn members(&mut self, nodes: &'a [Node]) -> Result<Vec<Value>> {
        Ok(self.values(nodes)?.iter().flat_map(Value::entries).collect())
    }

    fn local(&self, name: &str) -> Option<&Value> {
        self.locals.iter().rev().find(|local| local.0 == name).map(|local| &local.1)
    }

    /// What `node` stands for in the session, if it is a name that no generator hides.
    fn entry(&self, node: &'a Node) -> Option<(&'a str, &'a Entry)> {
        match &node.form {
            Form::Name(name) if self.local(name).is_none() => Some((name, self.scope.get(name)?)),
            _ => None,
        }
    }

    fn named(&mut self, name: &str, at: usize) -> Result<Value> {
        if let Some(value) = self.local(name) {
            return Ok(value.clone());
        }
        match self.scope.get(name) {
            Some(Entry::Constant(value)) => Ok(value.clone()),
            Some(Entry::Type(kind)) => self.values_of_type(kind, name, at),
            Some(Entry::Array(axes, sort)) => self.variables(name, axes, *sort, at),
            Some(Entry::Plugin(_)) => Err(fault(at, format!("`{name}` is a plugin, and has no value"))
                .mend(format!("name one of its functions or types, as in `{name}.NAME`"))),
            Some(Entry::Function(_)) => {
                Err(fault(at, format!("`{name}` is a function")).mend(format!("call it, as in `{name}(…)`")))
            }
            None => match (name, self.network.variable_named(name)) {
                (_, Some(var)) => Variable::of(self.network, var, at).map(Variable::value),
                _ if self.network.component_named(name).is_some() => Err(instances::valueless(name, at)),
                ("int", _) => Ok(Value::Set(IntSet::from(MIN_INT..=MAX_INT).into())),
                ("real", _) => Ok(Value::Set(Set::AllReals)),
                ("string", _) => Ok(Value::Set(Set::all_strings())),
                ("bool", _) => Value::list(vec![Value::Bool(false), Value::Bool(true)], at),
                ("algebraic" | ALGEBRAIC_BOOL, _) => {
                    Err(fault(at, format!("`{name}` is a type, and no set")).mend(format!("write `var x: {name};`")))
                }
                _ => Err(self.unknown(name, at)),
            },
        }
    }

    fn undefined(&mut self, cause: Box<Fault>) -> Value {
        let cause = Arc::from(cause);
        self.effort.undefined.get_or_insert_with(|| Arc::clone(&cause));
        Value::Undefined(cause)
    }
}

fn misplaced_tail(at: usize) -> Result<Value> {
    Err(fault(at, "a list with `|` is a term, and has no value in an expression")
        .mend("first bind a variable to it, as in `L = [H | T]`"))
}
