//! Plugins' functions as expressions: the constraint attachments of JNET.
//!
//! `loader` opens a library, `function` checks a signature and calls methods, and `propagation` runs them in the kernel.

mod arguments;
#[allow(dead_code, reason = "the network does not call it yet")]
mod boundary;
pub mod declaration;
mod error;
mod function;
mod loader;
mod propagation;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use arguments::{Arguments, Scalar};
pub use error::PluginError;
use function::Function;
use tenon_abi::Kind;

use crate::expr::{Op, Term};
use crate::{Argument, Error, Expr, Network, Result};

/// A plugin whose functions a [`Network`] can [`call`](Network::call).
#[derive(Clone)]
pub struct Plugin {
    table: &'static tenon_abi::Plugin,
}

impl fmt::Debug for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plugin({})", self.table.name)
    }
}

impl Plugin {
    pub(crate) fn linked(name: &str) -> Result<Self> {
        let mut tables = tenon_abi::linked().filter(|table| table.name.get() == name);
        match (tables.next(), tables.next()) {
            (Some(table), None) => Ok(Self { table }),
            (None, _) => Err(PluginError::NotLinked(name.into()).into()),
            _ => Err(Error::Invalid(format!("several plugins called `{name}` are linked into this program"))),
        }
    }

    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.table.name.get() == name
    }

    /// The value of `function`. A Boolean one is 0 or 1 where it is defined.
    pub(crate) fn apply(&self, function: &str, arguments: Vec<Argument>, gives_bool: bool) -> Result<Term> {
        let typed = arguments.into_iter().map(|argument| match argument {
            Argument::Int(x) => Ok((Kind::INT, x.term)),
            Argument::Bool(x) => Ok((Kind::BOOL, x.term)),
            _ => Err(PluginError::BadCall {
                plugin: self.table.name.to_string(),
                function: function.into(),
                cause: "each argument must be one integer or one Boolean".into(),
            }),
        });
        let (mut kinds, terms): (Vec<_>, Vec<_>) = typed.collect::<Result<_, _>>()?;
        kinds.push(if gives_bool { Kind::BOOL } else { Kind::INT });
        let function = Function::find(self.table, function, &kinds)?;
        Ok(Term::apply(Op::Function(Arc::new(function)), terms))
    }
}

impl Network {
    /// Loads the plugin in the shared library at `path`. No other folder is searched.
    ///
    /// A plugin is trusted code: it runs in this process, with all its rights. It is never unloaded.
    pub fn load_plugin(&mut self, path: impl AsRef<Path>) -> Result<Plugin> {
        Ok(Plugin { table: loader::load(path.as_ref())? })
    }

    /// The plugin called `name` that is linked into this program. Rust links only the crates that a program names, so
    /// write `use the_crate as _;` for a plugin from another crate.
    pub fn linked_plugin(&mut self, name: &str) -> Result<Plugin> {
        Plugin::linked(name)
    }

    /// The value of a plugin's `function` for a tuple of `arguments`. It acts once a constraint that uses it is posted.
    ///
    /// Where the function has no value, the nearest comparison is false, as is a call of type `bool`.
    pub fn call<T: Scalar>(&self, plugin: &Plugin, function: &str, arguments: impl Arguments) -> Result<Expr<T>> {
        let value = Expr::<i64>::new(plugin.apply(function, arguments.into_list(), T::IS_BOOL)?);
        Ok(Expr::new(if T::IS_BOOL { value.eq(1).term } else { value.term }))
    }
}
