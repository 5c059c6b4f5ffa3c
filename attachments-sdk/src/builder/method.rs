//! A method that is being declared: its ports by name, and its code.

use std::any::Any;
use std::sync::Arc;

use tenon_abi::{Call, Host};

use crate::dynamic::{Input, Output};
use crate::export::trampoline;
use crate::object::Lent;
use crate::signature::{self, Argument, Function, Outcome};
use crate::{Form, Kind};

/// Computes what one variable can be from the domains of some variables.
///
/// A port is named after an argument of the function, `value`, or an attribute of either, as in `this.year`.
#[derive(Clone)]
pub struct Method {
    pub(crate) name: String,
    pub(crate) reads: Vec<Port>,
    pub(crate) gives: Port,
    pub(crate) always_answers: bool,
    /// A mistake in the declaration, to be reported with the others.
    pub(crate) fault: Option<String>,
    /// What `call` expects as its context.
    pub(crate) code: Arc<dyn Any + Send + Sync>,
    pub(crate) call: Call,
}

/// One place in a method's signature.
#[derive(Clone)]
pub struct Port {
    pub(crate) name: String,
    pub(crate) form: Form,
    /// What the code's types demand, if it has types.
    pub(crate) kind: Option<Kind>,
}

impl Port {
    /// The port of a parameter of type `T`.
    pub fn reading<T: Argument>(name: &str) -> Self {
        Self { name: name.into(), form: T::FORM, kind: Some(T::KIND) }
    }

    fn untyped(&(name, form): &(&str, Form)) -> Self {
        Self { name: name.into(), form, kind: None }
    }
}

impl Method {
    /// The method `name`, whose `code` has one parameter for each port in `reads`, and returns what `gives` can be.
    pub fn new<S, F: Function<S>>(name: &str, reads: &[&str], gives: &str, code: F) -> Self {
        let parameters = F::parameters();
        let fault = (parameters.len() != reads.len())
            .then(|| format!("its code has {} parameters, and {} are named", parameters.len(), reads.len()));
        let port = |(&name, (kind, form)): (&&str, _)| Port { name: name.into(), form, kind: Some(kind) };
        let reads = reads.iter().zip(parameters).map(port).collect();
        let run = move |arguments: &[Lent], host: &mut Host| code.run(arguments, host);
        Self { fault, ..Self::giving::<F::Result, _>(name, reads, gives, run) }
    }

    /// The method `name`, for variables whose types are only known at run time. `code` gets one input for each port in
    /// `reads`.
    pub fn dynamic(
        name: &str,
        reads: &[(&str, Form)],
        gives: (&str, Form),
        code: impl Fn(&[Input]) -> Result<Output, String> + Send + Sync + 'static,
    ) -> Self {
        let (forms, result): (Vec<_>, _) = (reads.iter().map(|&(_, form)| form).collect(), gives.1);
        Self::raw(name, reads.iter().map(Port::untyped).collect(), Port::untyped(&gives), move |arguments, host| {
            let inputs: Vec<_> = arguments.iter().zip(&forms).map(|(&lent, &form)| Input::decode(lent, form)).collect();
            code(&inputs)?.send(result, host)
        })
    }

    /// Promises that it never says "no value" or "cannot tell". The types of other methods say that for them.
    pub fn always_answers(self) -> Self {
        Self { always_answers: true, ..self }
    }

    /// The method whose code sends an `R`.
    #[doc(hidden)]
    pub fn giving<R: signature::Output, F>(name: &str, reads: Vec<Port>, gives: &str, run: F) -> Self
    where
        F: Fn(&[Lent], &mut Host) -> Outcome + Send + Sync + 'static,
    {
        let gives = Port { name: gives.into(), form: R::FORM, kind: Some(R::KIND) };
        Self { always_answers: R::ALWAYS_ANSWERS, ..Self::raw(name, reads, gives, run) }
    }

    fn raw<F>(name: &str, reads: Vec<Port>, gives: Port, run: F) -> Self
    where
        F: Fn(&[Lent], &mut Host) -> Outcome + Send + Sync + 'static,
    {
        let (code, call) = (Arc::new(run), trampoline::<F>);
        Self { name: name.into(), reads, gives, always_answers: false, fault: None, code, call }
    }

    pub(crate) fn ports(&self) -> impl Iterator<Item = &Port> {
        self.reads.iter().chain([&self.gives])
    }
}
