//! Facts as expressions of one agent's network.

use std::collections::BTreeMap;

use tenon_network::{Component, Error, Expr, Field, Instance, Network, Port, Result, Symbol};

use super::assignment::Datum;
use super::nogood::{Bound, Condition, Fact, Test};

#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub network: &'a Network,
    /// What the network calls the names that it did not declare itself.
    pub aliases: &'a BTreeMap<String, String>,
}

fn bounded(value: &Expr<i64>, bound: Bound) -> Expr<bool> {
    match bound {
        Bound::AtLeast(min) => value.ge(min),
        Bound::AtMost(max) => value.le(max),
    }
}

fn between(value: &Expr<i64>, min: i64, max: i64) -> Expr<bool> {
    if min == max { value.eq(min) } else { value.ge(min) & value.le(max) }
}

fn misfit(name: &str) -> Error {
    Error::Invalid(format!("`{name}` is not declared as it is used"))
}

impl<'a> Terms<'a> {
    fn alias<'n>(self, name: &'n str) -> &'n str
    where
        'a: 'n,
    {
        self.aliases.get(name).map_or(name, String::as_str)
    }

    pub fn component(self, name: &str) -> Result<Component> {
        self.network.component_named(self.alias(name)).ok_or_else(|| misfit(name))
    }

    fn port(self, component: Component, name: &str) -> Result<Port> {
        let Some(Field::Port(port)) = self.network.field_named(component, name) else { return Err(misfit(name)) };
        Ok(port)
    }

    pub fn fact(self, fact: &Fact) -> Result<Expr<bool>> {
        match fact {
            Fact::Variable { name, condition } => self.variable(self.alias(name), condition),
            Fact::Count { component, pattern, bound } => {
                let component = self.component(component)?;
                if pattern.is_empty() {
                    return Ok(bounded(&component.count(), *bound));
                }
                self.count(component, *bound, |instance| self.pattern(instance, pattern))
            }
            Fact::Sum { component, attribute, bound } => {
                let component = self.component(component)?;
                let Some(Field::Int(addend)) = self.network.field_named(component, attribute) else {
                    return Err(misfit(attribute));
                };
                Ok(bounded(&component.sum(|instance| instance.get(addend)), *bound))
            }
            Fact::Instance { component, index, attribute, condition } => {
                let component = self.component(component)?;
                Ok(component.count().ge(*index) & self.attribute(&component.at(*index), attribute, condition)?)
            }
        }
    }

    fn variable(self, name: &str, condition: &Condition) -> Result<Expr<bool>> {
        Ok(match condition {
            Condition::Between(min, max) => between(&self.network.variable::<i64>(name)?.into(), *min, *max),
            Condition::Is(Datum::Bool(value)) => self.network.variable::<bool>(name)?.eq(*value),
            Condition::Is(Datum::Symbol(value)) => self.network.variable::<Symbol>(name)?.eq(value.as_str()),
            Condition::Is(_) => return Err(misfit(name)),
        })
    }

    fn attribute(self, instance: &Instance, name: &str, condition: &Condition) -> Result<Expr<bool>> {
        Ok(match (self.network.field_named(instance.component(), name), condition) {
            (Some(Field::Int(field)), Condition::Between(min, max)) => between(&instance.get(field), *min, *max),
            (Some(Field::Bool(field)), Condition::Is(Datum::Bool(value))) => instance.get(field).eq(*value),
            (Some(Field::Symbol(field)), Condition::Is(Datum::Symbol(value))) => instance.get(field).eq(value.as_str()),
            (Some(Field::Port(port)), Condition::Is(Datum::Int(index))) => instance.follow(port).index().eq(*index),
            _ => return Err(misfit(name)),
        })
    }

    fn count(
        self,
        component: Component,
        bound: Bound,
        matches: impl FnOnce(&Instance) -> Result<Expr<bool>>,
    ) -> Result<Expr<bool>> {
        let binder = component.bind();
        let body = matches(&binder.instance())?;
        Ok(match bound {
            Bound::AtLeast(1) => binder.any(body),
            Bound::AtMost(0) => binder.all(!body),
            _ => bounded(&binder.count(body), bound),
        })
    }

    fn pattern(self, instance: &Instance, pattern: &[Test]) -> Result<Expr<bool>> {
        let test = |test: &Test| match test {
            Test::Attribute { name, condition } => self.attribute(instance, name, condition),
            Test::Target { port, pattern } => {
                self.pattern(&instance.follow(self.port(instance.component(), port)?), pattern)
            }
            Test::Sources { component, port, pattern, bound } => {
                let component = self.component(component)?;
                let port = self.port(component, port)?;
                self.count(component, *bound, |it| Ok(it.follow(port).eq(instance) & self.pattern(it, pattern)?))
            }
        };
        Ok(Expr::all(pattern.iter().map(test).collect::<Result<Vec<_>>>()?))
    }
}
