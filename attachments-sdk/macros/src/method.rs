//! Reads one marked function or field.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{
    Attribute, Error, Expr, ExprLit, FnArg, Ident, ItemFn, Lit, LitStr, Member, Meta, Pat, ReturnType, Token, Type,
};

/// The name of the variable that holds a relation's value.
pub const VALUE: &str = "value";
/// The name of the variable that holds the object of a member.
pub const THIS: &str = "this";

/// A name, maybe of a member: `year`, `this.year` or `Tile.covers`.
#[derive(Clone)]
pub struct Name {
    pub first: String,
    pub member: Option<String>,
    pub span: Span,
}

impl Name {
    pub fn new(first: &str, span: Span) -> Self {
        Self { first: first.to_owned(), member: None, span }
    }

    pub fn of(ident: &Ident) -> Self {
        Self::new(ident.unraw().to_string().trim_start_matches('_'), ident.span())
    }

    fn parse(input: ParseStream) -> syn::Result<Self> {
        let first = Self::of(&Ident::parse_any(input)?);
        let member = input.parse::<Option<Token![.]>>()?.map(|_| Ident::parse_any(input)).transpose()?;
        Ok(Self { member: member.map(|member| Self::of(&member).first), ..first })
    }

    /// In a type's own method a plain name is that of an attribute.
    pub fn move_into_this(&mut self) {
        if self.member.is_none() && self.first != THIS {
            self.member = Some(std::mem::replace(&mut self.first, THIS.to_owned()));
        }
    }

    pub fn is(&self, variable: &str) -> bool {
        self.member.is_none() && self.first == variable
    }

    pub fn text(&self) -> String {
        self.member.as_ref().map_or(self.first.clone(), |member| format!("{}.{member}", self.first))
    }
}

/// A parameter or a result.
#[derive(Clone)]
pub struct Port {
    pub name: Name,
    pub doc: String,
    pub rust_type: Type,
}

#[derive(Clone)]
pub enum Parameter {
    Port(Box<Port>),
    State,
    Builder,
}

#[derive(Clone)]
pub enum Code {
    Function(Ident, Vec<Parameter>),
    Field(Member),
}

#[derive(Clone)]
pub struct Method {
    pub name: String,
    pub doc: String,
    pub code: Code,
    pub reads: Vec<Port>,
    pub gives: Port,
}

impl Method {
    /// The method that `function` is, giving the value unless `gives` says otherwise.
    pub fn parse(function: &ItemFn, gives: Option<Name>, state: Option<&Ident>) -> syn::Result<Self> {
        let ident = &function.sig.ident;
        let parameters = parameters(function, state)?;
        let ReturnType::Type(_, result) = &function.sig.output else {
            return Err(Error::new_spanned(ident, "an attachment must return what it computes"));
        };
        let mut reads: Vec<Port> = Vec::new();
        for parameter in &parameters {
            match parameter {
                Parameter::Port(port) if reads.iter().any(|earlier| earlier.name.text() == port.name.text()) => {
                    return Err(Error::new(port.name.span, format!("this reads `{}` twice", port.name.text())));
                }
                Parameter::Port(port) => reads.push((**port).clone()),
                Parameter::Builder => return Err(Error::new_spanned(ident, "only `#[open]` can take the builder")),
                Parameter::State => {}
            }
        }
        let name = gives.unwrap_or_else(|| Name::new(VALUE, ident.span()));
        Ok(Self {
            name: ident.unraw().to_string(),
            doc: doc(&function.attrs),
            code: Code::Function(ident.clone(), parameters),
            reads,
            gives: Port { name, doc: String::new(), rust_type: (**result).clone() },
        })
    }

    /// The getter of a field of `owner`.
    pub fn field(owner: &Ident, member: Member, field: &syn::Field) -> Self {
        let (span, field_type) = (field.ty.span(), &field.ty);
        let port = |name, rust_type| Port { name: Name::new(name, span), doc: String::new(), rust_type };
        Self {
            name: field.ident.as_ref().map_or(String::new(), |ident| ident.unraw().to_string()),
            doc: doc(&field.attrs),
            code: Code::Field(member),
            reads: vec![port(THIS, syn::parse_quote!(&#owner))],
            gives: port(VALUE, syn::parse_quote_spanned!(span=> <#field_type as ::tenon_sdk::__private::Field>::Value)),
        }
    }

    /// The relation's arguments that this method mentions: one that it only gives, then those that it reads.
    pub fn arguments(&self) -> Vec<String> {
        let is_read = self.reads.iter().any(|port| port.name.first == self.gives.name.first);
        let mut arguments = Vec::new();
        for Port { name, .. } in (!is_read).then_some(&self.gives).into_iter().chain(&self.reads) {
            if name.first != VALUE && !arguments.contains(&name.first) {
                arguments.push(name.first.clone());
            }
        }
        arguments
    }

    pub fn ports(&self) -> impl Iterator<Item = &Port> {
        self.reads.iter().chain([&self.gives])
    }
}

/// The values of a mark's options, in the order of `keys`.
pub fn options<const N: usize>(mark: &Attribute, keys: [&str; N]) -> syn::Result<[Option<Name>; N]> {
    let mut values = [const { None }; N];
    if matches!(mark.meta, Meta::Path(_)) {
        return Ok(values);
    }
    mark.parse_nested_meta(|option| {
        let Some(position) = keys.iter().position(|key| option.path.is_ident(key)) else {
            return Err(option.error(match N {
                0 => "this mark takes no options".to_owned(),
                _ => format!("expected `{}`", keys.join("` or `")),
            }));
        };
        let text: LitStr = option.value()?.parse()?;
        let name = text.parse_with(Name::parse).map_err(|_| Error::new_spanned(text, "expected a name"))?;
        values[position].replace(name).map_or(Ok(()), |_| Err(option.error("this option is given twice")))
    })?;
    Ok(values)
}

pub fn parameters(function: &ItemFn, state: Option<&Ident>) -> syn::Result<Vec<Parameter>> {
    let signature = &function.sig;
    let fault = if signature.asyncness.is_some() {
        "`async`"
    } else if signature.unsafety.is_some() {
        "`unsafe`"
    } else if !signature.generics.params.is_empty() {
        "generic"
    } else {
        return signature.inputs.iter().map(|input| parameter(input, state)).collect();
    };
    Err(Error::new_spanned(signature, format!("a marked function cannot be {fault}")))
}

fn parameter(input: &FnArg, state: Option<&Ident>) -> syn::Result<Parameter> {
    let unnamed = || Error::new_spanned(input, "this parameter needs a name, which says what it reads");
    let FnArg::Typed(typed) = input else { return Err(unnamed()) };
    if let Type::Reference(reference) = &*typed.ty {
        if state.is_some_and(|state| mentions(&reference.elem, state)) {
            return Ok(Parameter::State);
        }
        if reference.mutability.is_some() && mentions(&reference.elem, &Ident::new("Builder", Span::call_site())) {
            return Ok(Parameter::Builder);
        }
    }
    let name = match (typed.attrs.iter().find(|mark| mark.path().is_ident("at")), &*typed.pat) {
        (Some(mark), _) => mark.parse_args_with(Name::parse)?,
        (None, Pat::Ident(pattern)) => Name::of(&pattern.ident),
        (None, _) => return Err(unnamed()),
    };
    Ok(Parameter::Port(Box::new(Port { name, doc: doc(&typed.attrs), rust_type: (*typed.ty).clone() })))
}

/// Whether `name` is written anywhere in a type.
pub fn mentions(rust_type: &Type, name: &Ident) -> bool {
    fn search(tokens: TokenStream, name: &Ident) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Ident(ident) => ident == *name,
            TokenTree::Group(group) => search(group.stream(), name),
            _ => false,
        })
    }
    search(rust_type.to_token_stream(), name)
}

pub fn doc(attributes: &[Attribute]) -> String {
    let values = attributes.iter().filter_map(|attribute| attribute.meta.require_name_value().ok());
    let lines = values.filter(|pair| pair.path.is_ident("doc")).filter_map(|pair| match &pair.value {
        Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
        _ => None,
    });
    lines.collect::<Vec<_>>().join("\n")
}
