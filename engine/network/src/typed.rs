//! Typed handles for variables that the caller did not declare, such as those of an opened network.

use crate::{AnyVar, Error, Network, Result, Type, Var};

impl Network {
    /// The variable called `name`. It is an error if there is none, or if its values are not of type `T`.
    pub fn variable<T: Type>(&self, name: &str) -> Result<Var<T>> {
        self.typed(self.variable_named(name).ok_or_else(|| Error::Invalid(format!("there is no variable `{name}`")))?)
    }

    /// A typed handle for `var`. It is an error if its values are not of type `T`.
    pub fn typed<T: Type>(&self, var: AnyVar) -> Result<Var<T>> {
        let variable = self.model.variable(var.0)?;
        if variable.sort.plural() == T::PLURAL {
            return Ok(Var::new(var.0));
        }
        let subject = variable.name.as_ref().map_or("the variable".into(), |name| format!("`{name}`"));
        Err(Error::Invalid(format!("{subject} holds {}, not {}", variable.sort.plural(), T::PLURAL)))
    }
}
