//! Reads one function marked `#[attachment]`.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::{Attribute, Error, FnArg, Ident, ItemFn, LitStr, Meta, Pat, ReturnType, Signature, Type};

/// The name of the variable that holds a relation's value.
pub const VALUE: &str = "value";

/// A parameter or the result of a method.
pub struct Port {
    pub variable: String,
    /// Where the variable is named.
    pub span: Span,
    pub rust_type: Type,
}

pub struct Method {
    pub function: Ident,
    pub attributes: Vec<Attribute>,
    pub relation: String,
    pub reads: Vec<Port>,
    pub gives: Port,
}

impl Method {
    pub fn parse(mark: &Attribute, function: &ItemFn) -> syn::Result<Self> {
        let Options { of, gives } = Options::parse(mark)?;
        let signature = &function.sig;
        check_plain(signature)?;
        let ReturnType::Type(_, result) = &signature.output else {
            return Err(Error::new_spanned(&signature.ident, "an attachment must return what it computes"));
        };
        let mut reads: Vec<Port> = Vec::new();
        for parameter in &signature.inputs {
            let port = parse_parameter(parameter)?;
            if reads.iter().any(|earlier| earlier.variable == port.variable) {
                return Err(Error::new(port.span, format!("this attachment reads `{}` twice", port.variable)));
            }
            reads.push(port);
        }
        let gives = gives.unwrap_or_else(|| Ident::new(VALUE, signature.ident.span()));
        Ok(Self {
            function: signature.ident.clone(),
            attributes: function.attrs.clone(),
            relation: of.as_ref().unwrap_or(&signature.ident).unraw().to_string(),
            reads,
            gives: Port::new(&gives, result),
        })
    }

    /// The relation's arguments that this method mentions: one that it only gives, then those that it reads.
    pub fn arguments(&self) -> Vec<String> {
        let only_given = self.reads.iter().all(|port| port.variable != self.gives.variable).then_some(&self.gives);
        let variables = only_given.into_iter().chain(&self.reads).map(|port| port.variable.clone());
        variables.filter(|variable| variable != VALUE).collect()
    }

    pub fn ports(&self) -> impl Iterator<Item = &Port> {
        self.reads.iter().chain([&self.gives])
    }
}

impl Port {
    fn new(name: &Ident, rust_type: &Type) -> Self {
        let variable = name.unraw().to_string().trim_start_matches('_').to_owned();
        Self { variable, span: name.span(), rust_type: rust_type.clone() }
    }
}

#[derive(Default)]
struct Options {
    of: Option<Ident>,
    gives: Option<Ident>,
}

impl Options {
    fn parse(mark: &Attribute) -> syn::Result<Self> {
        let mut options = Self::default();
        if matches!(mark.meta, Meta::Path(_)) {
            return Ok(options);
        }
        mark.parse_nested_meta(|option| {
            let slot = match option.path.get_ident() {
                Some(key) if key == "of" => &mut options.of,
                Some(key) if key == "gives" => &mut options.gives,
                _ => return Err(option.error("expected `of` or `gives`")),
            };
            let text: LitStr = option.value()?.parse()?;
            let name = text.parse_with(Ident::parse_any).map_err(|_| Error::new_spanned(text, "expected a name"))?;
            slot.replace(name).map_or(Ok(()), |_| Err(option.error("this option is given twice")))
        })?;
        Ok(options)
    }
}

fn check_plain(signature: &Signature) -> syn::Result<()> {
    let fault = if signature.asyncness.is_some() {
        "`async`"
    } else if signature.unsafety.is_some() {
        "`unsafe`"
    } else if !signature.generics.params.is_empty() {
        "generic"
    } else {
        return Ok(());
    };
    Err(Error::new_spanned(signature, format!("an attachment cannot be {fault}")))
}

fn parse_parameter(parameter: &FnArg) -> syn::Result<Port> {
    if let FnArg::Typed(typed) = parameter
        && let Pat::Ident(pattern) = &*typed.pat
    {
        return Ok(Port::new(&pattern.ident, &typed.ty));
    }
    Err(Error::new_spanned(parameter, "this parameter needs the name of the variable that it reads"))
}
