//! Functions that are written in the model. Each becomes a plugin of its own, whose methods run Rhai scripts.
//!
//! `engine` is what a script can do, `method` compiles and runs one, and `results` reads what it returns.

mod engine;
mod method;
mod results;

use std::sync::Arc;

use tenon_network::Plugin;
use tenon_sdk::{Builder, Kind};
use tenon_text::{Position, quoted};

use crate::fault::{Fault, Faults, Located, Result, fault};
use crate::syntax::{Body, FunctionSyntax, MethodSyntax, Name, PortSyntax, Scalar, Shape};
use crate::value::Value;

/// The name of a function's result in its methods.
const VALUE: &str = "value";

/// A function of the model, with all that it takes to build it again.
pub(crate) struct Function {
    pub plugin: Plugin,
    pub origin: Origin,
    /// The constants of the model that its scripts name.
    pub constants: Vec<(String, Value)>,
}

/// The statement that declares a function.
#[derive(Clone)]
pub(crate) struct Origin {
    pub text: Arc<str>,
    pub file: Arc<str>,
    pub start: Position,
}

impl Function {
    /// `visible` are the constants of the model. The faults lie in the text that `syntax` was parsed from.
    pub fn new(
        syntax: &FunctionSyntax,
        file: &str,
        start: Position,
        visible: &[(&str, &Value)],
    ) -> Result<Self, Faults> {
        check_signature(syntax)?;
        let origin = Origin { text: syntax.text.into(), file: file.into(), start };
        let mut named: Vec<&str> = syntax.methods.iter().flat_map(|method| words(&method.body)).collect();
        named.sort_unstable();
        let constants = visible.iter().filter(|(name, _)| named.binary_search(name).is_ok());
        let mut constants: Vec<_> = constants.map(|&(name, value)| (name.to_owned(), value.clone())).collect();
        constants.sort_unstable_by(|left, right| left.0.cmp(&right.0));

        let mut builder = Builder::new(&format!("function {}", syntax.name.text));
        let parameters: Vec<_> = syntax.parameters.iter().map(|(name, scalar)| (&*name.text, kind(*scalar))).collect();
        let relation = builder.relation(&syntax.name.text, &parameters, kind(syntax.result));
        let context = method::Context { function: syntax, origin: &origin, constants: &constants, visible };
        let (mut names, mut faults) = (Vec::new(), Vec::<Fault>::new());
        for method in &syntax.methods {
            let name = method.gives.to_string();
            let repeats = names.iter().filter(|&earlier| *earlier == name).count();
            let numbered = if repeats == 0 { name.clone() } else { format!("{name}#{}", repeats + 1) };
            names.push(name);
            match check_method(method, syntax).and_then(|()| context.compile(&numbered, method)) {
                Ok(method) => _ = relation.method(method),
                Err(fault) => faults.push(*fault),
            }
        }
        if !faults.is_empty() {
            return Err(Faults(faults));
        }
        let plugin = Plugin::build(builder).at(syntax.name.at)?;
        tenon_network::declaration::declaration_of(&plugin).at(syntax.name.at)?;
        Ok(Self { plugin, origin, constants })
    }
}

fn kind(scalar: Scalar) -> Kind {
    match scalar {
        Scalar::Bool => Kind::Bool,
        Scalar::Int => Kind::Int,
        Scalar::Real => Kind::Real,
        Scalar::String => Kind::String,
    }
}

/// Every name in the scripts of `body`, and perhaps more.
fn words<'s>(body: &Body<'s>) -> impl Iterator<Item = &'s str> + use<'s> {
    let scripts = match *body {
        Body::Whole(script) => [Some(script), None],
        Body::Ends(ends) => ends,
    };
    scripts.into_iter().flatten().flat_map(|script| script.code.split(|c: char| !c.is_alphanumeric() && c != '_'))
}

fn check_signature(FunctionSyntax { name, parameters, methods, .. }: &FunctionSyntax) -> Result<()> {
    for (index, (Name { at, text }, _)) in parameters.iter().enumerate() {
        if text == VALUE {
            return Err(fault(*at, "`value` is the name of the function's result").mend("choose another name"));
        } else if parameters[..index].iter().any(|earlier| earlier.0.text == *text) {
            return Err(fault(*at, format!("two parameters are called {}", quoted(text))));
        }
    }
    if methods.is_empty() {
        let names: Vec<&str> = parameters.iter().map(|parameter| &*parameter.0.text).collect();
        let mend = format!("add one, such as `value({}) = $ … $;`", names.join(", "));
        return Err(fault(name.at, format!("{} has no method", quoted(&name.text))).mend(mend));
    }
    Ok(())
}

fn check_method(MethodSyntax { gives, reads, .. }: &MethodSyntax, function: &FunctionSyntax) -> Result<()> {
    for port in [gives].into_iter().chain(reads.iter().map(|read| &read.1)) {
        if scalar_at(port, function)? == Scalar::String && port.shape == Shape::Interval {
            let mend = format!("write `{0}` for one string, or `{{{0}}}` for a set", port.name.text);
            return Err(fault(port.name.at, "strings have no intervals").mend(mend));
        }
    }
    for (index, (Name { at, text }, _)) in reads.iter().enumerate() {
        if reads[..index].iter().any(|earlier| earlier.0.text == *text) {
            return Err(fault(*at, format!("two arguments are called {}", quoted(text))));
        } else if !engine::is_variable(text) {
            return Err(fault(*at, format!("{} cannot be a name in a script", quoted(text)))
                .mend(format!("give it another there, as in `value(x = {text})`")));
        }
    }
    Ok(())
}

/// The type of the parameter or the result that `port` names.
fn scalar_at(PortSyntax { name, .. }: &PortSyntax, function: &FunctionSyntax) -> Result<Scalar> {
    let parameters = function.parameters.iter().map(|(name, scalar)| (&*name.text, *scalar));
    let variables = parameters.chain([(VALUE, function.result)]);
    variables.clone().find(|variable| variable.0 == name.text).map(|variable| variable.1).ok_or_else(|| {
        fault(name.at, format!("{} is no parameter of {}", quoted(&name.text), quoted(&function.name.text)))
            .mend("a method reads and gives the function's parameters, and `value` for its result")
            .suggesting(&name.text, variables.map(|variable| variable.0))
    })
}
