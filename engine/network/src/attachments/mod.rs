//! Plugins' functions as expressions: the constraint attachments of JNET.
//!
//! `loader` opens a library, `function` checks a signature and calls methods, and `propagation` runs them in the kernel.

mod arguments;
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

use crate::expr::Op;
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
        let mut tables = tenon_abi::linked().filter(|table| table.name.get() == name);
        match (tables.next(), tables.next()) {
            (Some(table), None) => Ok(Plugin { table }),
            (None, _) => Err(PluginError::NotLinked(name.into()).into()),
            _ => Err(Error::Invalid(format!("several plugins called `{name}` are linked into this program"))),
        }
    }

    /// The value of a plugin's `function` for a tuple of `arguments`. It acts once a constraint that uses it is posted.
    ///
    /// Where the function has no value, the nearest comparison is false, as is a call of type `bool`.
    pub fn call<T: Scalar>(&self, plugin: &Plugin, function: &str, arguments: impl Arguments) -> Result<Expr<T>> {
        let typed = arguments.into_list().into_iter().map(|argument| match argument {
            Argument::Int(x) => Ok((Kind::INT, x.term)),
            Argument::Bool(x) => Ok((Kind::BOOL, x.term)),
            _ => Err(PluginError::BadCall {
                plugin: plugin.table.name.to_string(),
                function: function.into(),
                cause: "each argument must be one integer or one Boolean".into(),
            }),
        });
        let (mut kinds, terms): (Vec<_>, Vec<_>) = typed.collect::<Result<_, _>>()?;
        kinds.push(if T::IS_BOOL { Kind::BOOL } else { Kind::INT });
        let function = Function::find(plugin.table, function, &kinds)?;
        let value = Expr::<i64>::apply(Op::Function(Arc::new(function)), terms);
        Ok(Expr::new(if T::IS_BOOL { value.eq(1).term } else { value.term }))
    }
}
