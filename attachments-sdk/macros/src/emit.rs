//! Writes a plugin as calls of the builder. Types are left to the compiler, so aliases work, and an error points at the
//! type.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Ident};

use crate::method::{self, Code, Method, Parameter, Port, VALUE};
use crate::module::{Hook, Module, ObjectType};
use crate::relation::Relation;

pub fn plugin(name: &Ident, attributes: &[Attribute], module: &Module) -> TokenStream {
    let (name, doc) = (name.unraw().to_string(), method::doc(attributes));
    let objects = module.types.iter().map(|declared| object(module, declared));
    let checks = checks(module);
    let types = module.types.iter().map(|declared| object_type(module, declared));
    let relations = module.relations.iter().map(|entry| relation(module, entry));
    let refresh = module.refresh.as_ref().map(refresh);
    let mut declare = quote!(#(#types)* #(#relations)* #refresh);
    if let Some(hook) = &module.open {
        declare = open(module, hook, &declare);
    }
    quote! {
        /// This plugin, for an application to build.
        pub fn builder() -> ::tenon_sdk::Builder {
            let mut __builder = ::tenon_sdk::Builder::new(#name);
            let __plugin = __builder.doc(#doc);
            #declare
            __builder
        }

        #(#objects)*
        #(#checks)*

        const _: () = {
            use ::tenon_sdk::__private::{Export as __Export, abi as __abi};
            fn __table() -> &'static __abi::Plugin {
                static EXPORT: ::std::sync::OnceLock<__Export> = ::std::sync::OnceLock::new();
                EXPORT.get_or_init(|| __Export::new(builder())).table()
            }
            __abi::register!(__table);
        };
    }
}

/// Declares the settings, and puts off `declare` until there is a state.
fn open(module: &Module, Hook { function, parameters }: &Hook, declare: &TokenStream) -> TokenStream {
    let mut settings = Vec::new();
    let arguments = parameters.iter().map(|parameter| match parameter {
        Parameter::Port(port) => {
            let (name, Port { doc, rust_type, .. }) = (port.name.text(), &**port);
            let setting = quote_spanned!(rust_type.span()=> <#rust_type as ::tenon_sdk::__private::Setting>);
            settings.push(quote!(__plugin.setting(#name, #doc, #setting::IS_REQUIRED);));
            let get = quote_spanned!(rust_type.span()=> get::<#rust_type>(#name));
            quote!(__settings.#get?)
        }
        _ => quote!(__plugin),
    });
    let arguments: Vec<_> = arguments.collect();
    let state = module.state.as_ref().map_or(quote!(()), |state| quote!(#state));
    let opened = quote_spanned! {function.span()=>
        ::tenon_sdk::__private::Returns::<#state>::into_result(#function(#(#arguments),*))
    };
    quote! {
        #(#settings)*
        __plugin.on_open(|__settings, __plugin| {
            #[allow(clippy::unit_arg)]
            let __state = ::std::sync::Arc::new(#opened?);
            #declare
            ::core::result::Result::Ok(())
        });
    }
}

fn refresh(Hook { function, parameters }: &Hook) -> TokenStream {
    let (share, arguments) = (share_state(parameters), parameters.iter().map(|_| quote!(&__state)));
    let returns = quote_spanned!(function.span()=> ::tenon_sdk::__private::Returns::<()>::into_result);
    quote! {{
        #share
        #[allow(clippy::unit_arg)]
        __plugin.on_refresh(move || #returns(#function(#(#arguments),*)));
    }}
}

fn share_state(parameters: &[Parameter]) -> Option<TokenStream> {
    let takes_state = parameters.iter().any(|parameter| matches!(parameter, Parameter::State));
    takes_state.then(|| quote!(let __state = ::std::sync::Arc::clone(&__state);))
}

fn object(module: &Module, ObjectType { name, keys, .. }: &ObjectType) -> TokenStream {
    let (text, getter) = (name.unraw().to_string(), &module.relations[keys[0]].methods[0]);
    let span = getter.gives.rust_type.span();
    let this = quote!(self);
    let key = match &getter.code {
        Code::Function(function, _) => quote_spanned!(span=> &#function(#this)),
        Code::Field(member) => quote_spanned!(span=> &#this.#member),
    };
    let key = quote_spanned!(span=> ::tenon_sdk::__private::key(#key));
    quote! {
        impl ::tenon_sdk::Object for #name {
            const NAME: &'static str = #text;

            fn key(&#this) -> ::std::string::String {
                #key
            }
        }
    }
}

fn object_type(module: &Module, ObjectType { name, doc, keys, methods }: &ObjectType) -> TokenStream {
    let (name, key, methods) = (name.unraw().to_string(), &module.relations[keys[0]].name, methods.iter().map(method));
    quote!(__plugin.object_type(#name).doc(#doc).key(#key) #(.method(#methods))*;)
}

fn relation(module: &Module, relation: &Relation) -> TokenStream {
    let (name, doc, methods) = (&relation.name, &relation.methods[0].doc, relation.methods.iter().map(method));
    let kind_of = |variable: &str| relation.declaration(variable).map(|(method, port)| kind(method, port));
    let value = kind_of(VALUE);
    let declared = match relation.owner.filter(|_| relation.is_attribute) {
        Some(owner) => {
            let owner = module.types[owner].name.unraw().to_string();
            quote!(::tenon_sdk::__private::declare_attribute(__plugin.object_type(#owner), #name, #value))
        }
        None => {
            let arguments = relation.methods[0].arguments();
            let kinds = arguments.iter().map(|argument| kind_of(argument));
            quote!(__plugin.relation(#name, &[#((#arguments, #kinds)),*], #value))
        }
    };
    quote!(#declared.doc(#doc) #(.method(#methods))*;)
}

fn method(Method { name, code, reads, gives, .. }: &Method) -> TokenStream {
    let ports = reads.iter().map(|Port { name, rust_type, .. }| {
        let name = name.text();
        quote_spanned!(rust_type.span()=> ::tenon_sdk::__private::Port::reading::<#rust_type>(#name))
    });
    let mut decoded = reads.iter().enumerate().map(|(index, port)| {
        let (as_argument, lent) = (as_argument(port), quote!(__arguments[#index]));
        quote_spanned!(port.rust_type.span()=> #as_argument::decode(#lent))
    });
    let (share, value) = match code {
        Code::Field(member) => {
            let this = decoded.next();
            (None, quote_spanned!(gives.rust_type.span()=> ::tenon_sdk::__private::Field::value(&#this.#member)))
        }
        Code::Function(function, parameters) => {
            let arguments = parameters.iter().map(|parameter| match parameter {
                Parameter::Port(_) => decoded.next(),
                _ => Some(quote!(&__state)),
            });
            (share_state(parameters), quote!(#function(#(#arguments),*)))
        }
    };
    let (result, as_output, gives) = (&gives.rust_type, as_output(gives), gives.name.text());
    quote! {{
        #share
        ::tenon_sdk::Method::giving::<#result, _>(#name, ::std::vec![#(#ports),*], #gives, move |__arguments, __host| {
            #as_output::send(#value, __host)
        })
    }}
}

/// A variable or attribute has the kind of its declaration, and the compiler checks that each mention agrees.
fn checks(module: &Module) -> Vec<TokenStream> {
    let of_variables = module.relations.iter().flat_map(|relation| {
        let plain = relation.ports().filter(|(_, port)| port.name.member.is_none());
        plain.filter_map(|mention| Some((relation.declaration(&mention.1.name.first)?, mention)))
    });
    let of_attributes = module.attribute_ports().filter_map(|(owner, method, port)| {
        module.getter(owner, &port.name).ok().map(|getter| ((getter, &getter.gives), (method, port)))
    });
    let pairs = of_variables.chain(of_attributes).filter(|((_, declared), (_, port))| !std::ptr::eq(*declared, *port));
    let checks = pairs.map(|((first, declared), (other, port))| {
        let message =
            format!("`{}` has one type in `{}` and another in `{}`", port.name.text(), first.name, other.name);
        let (declared, mentioned) = (kind(first, declared), kind(other, port));
        quote_spanned! {port.rust_type.span()=>
            const _: () = {
                const KINDS: &[::tenon_sdk::Kind; 2] = &[#declared, #mentioned];
                ::core::assert!(::tenon_sdk::__private::same_kind(&KINDS[0], &KINDS[1]), #message);
            };
        }
    });
    checks.collect()
}

/// The kind of one of `method`'s ports.
fn kind(method: &Method, port: &Port) -> TokenStream {
    let as_trait = if std::ptr::eq(port, &method.gives) { as_output(port) } else { as_argument(port) };
    quote!(#as_trait::KIND)
}

fn as_argument(Port { rust_type, .. }: &Port) -> TokenStream {
    quote_spanned!(rust_type.span()=> <#rust_type as ::tenon_sdk::__private::Argument>)
}

fn as_output(Port { rust_type, .. }: &Port) -> TokenStream {
    quote_spanned!(rust_type.span()=> <#rust_type as ::tenon_sdk::__private::Output>)
}
