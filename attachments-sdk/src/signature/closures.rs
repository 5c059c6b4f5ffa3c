//! Functions and closures as methods.

use tenon_abi::Host;

use super::{Argument, Form, Kind, Outcome, Output};
use crate::object::Lent;

/// A function or closure whose parameters and result are forms of domains. `Signature` is inferred.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a method",
    note = "it needs at most 8 parameters, each with its type written out, and must be `Fn + Send + Sync + 'static`",
    note = "the documentation of `tenon_sdk` lists the types that it can take and return"
)]
pub trait Function<Signature>: Send + Sync + 'static {
    #[doc(hidden)]
    type Result: Output;

    #[doc(hidden)]
    fn parameters() -> Vec<(Kind, Form)>;

    #[doc(hidden)]
    fn run(&self, arguments: &[Lent], host: &mut Host) -> Outcome;
}

macro_rules! functions {
    ($(($($type:ident $value:ident),*))+) => {$(
        // The first `Fn` lets the compiler infer the types, and the second lets them borrow from the host.
        impl<F, R: Output, $($type: Argument),*> Function<fn($($type),*) -> R> for F
        where
            F: Fn($($type),*) -> R + for<'a> Fn($($type::Of<'a>),*) -> R + Send + Sync + 'static,
        {
            type Result = R;

            fn parameters() -> Vec<(Kind, Form)> {
                vec![$(($type::KIND, $type::FORM)),*]
            }

            #[inline]
            fn run(&self, arguments: &[Lent], host: &mut Host) -> Outcome {
                /// Picks the second `Fn`.
                fn apply<R, $($type),*>(function: impl Fn($($type),*) -> R, ($($value,)*): ($($type,)*)) -> R {
                    function($($value),*)
                }
                let &[$($value),*] = arguments else { return Err("it got the wrong number of arguments".into()) };
                apply(self, ($($type::decode($value),)*)).send(host)
            }
        }
    )+};
}

functions! {
    ()
    (A a)
    (A a, B b)
    (A a, B b, C c)
    (A a, B b, C c, D d)
    (A a, B b, C c, D d, E e)
    (A a, B b, C c, D d, E e, G g)
    (A a, B b, C c, D d, E e, G g, H h)
    (A a, B b, C c, D d, E e, G g, H h, I i)
}
