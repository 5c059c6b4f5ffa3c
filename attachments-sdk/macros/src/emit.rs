//! Writes a plugin's tables. Types are left to the compiler, so aliases work, and an error points at the type.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, ExprLit, Ident, Lit};

use crate::method::{Method, Port};
use crate::relation::Relation;

pub fn plugin(name: &Ident, attributes: &[Attribute], relations: &[Relation]) -> TokenStream {
    let name = name.unraw().to_string();
    let doc = doc(attributes);
    let relations = relations.iter().map(relation);
    quote! {
        #[allow(clippy::eq_op, reason = "the checks that types agree compare equal things when all is well")]
        const _: () = {
            use ::tenon_sdk::__private::abi as __abi;
            static __PLUGIN: __abi::Plugin = __abi::Plugin {
                name: __abi::Text::new(#name),
                doc: __abi::Text::new(#doc),
                relations: __abi::Slice::new(&[#(#relations),*]),
                extension: ::core::option::Option::None,
            };
            __abi::register!(__PLUGIN);
        };
    }
}

fn relation(relation: &Relation) -> TokenStream {
    let name = relation.name();
    let doc = doc(&relation.methods[0].attributes);
    let variables = relation.variables.iter().map(|name| variable(relation, name));
    let methods = relation.methods.iter().map(|entry| method(relation, entry));
    quote! {
        __abi::Relation {
            name: __abi::Text::new(#name),
            doc: __abi::Text::new(#doc),
            variables: __abi::Slice::new(const { &[#(#variables),*] }),
            methods: __abi::Slice::new(const { &[#(#methods),*] }),
        }
    }
}

/// A variable has the kind of its first mention, and the compiler checks that the others agree.
fn variable(relation: &Relation, name: &str) -> TokenStream {
    let mentions: Vec<_> = (relation.methods.iter())
        .flat_map(|method| typed_ports(method).map(move |(port, as_trait)| (&method.function, port, as_trait)))
        .filter(|(_, port, _)| port.variable == name)
        .collect();
    let (first_function, _, first) = &mentions[0];
    let checks = mentions[1..].iter().map(|(function, port, other)| {
        let message = format!("`{name}` has one type in `{first_function}` and another in `{function}`");
        quote_spanned!(port.rust_type.span()=> const _: () = ::core::assert!(#first::KIND.0 == #other::KIND.0, #message);)
    });
    quote! {{
        #(#checks)*
        __abi::Variable { name: __abi::Text::new(#name), type_name: __abi::Text::new(""), kind: #first::KIND }
    }}
}

fn method(relation: &Relation, method: &Method) -> TokenStream {
    let function = &method.function;
    let name = function.unraw().to_string();
    let mut ports: Vec<_> = typed_ports(method)
        .map(|(port, as_trait)| {
            let position = relation.position(port);
            quote!(__abi::Port { variable: #position, form: #as_trait::FORM })
        })
        .collect();
    let gives = ports.pop();
    let data = Ident::new("__arguments", Span::mixed_site());
    let arguments = method.reads.iter().map(as_argument).enumerate();
    let arguments = arguments.map(|(index, as_trait)| quote!(#as_trait::decode(&#data[#index])));
    let result = as_output(&method.gives);
    quote! {{
        struct __Function;
        impl ::tenon_sdk::__private::Function for __Function {
            fn run(#data: &[__abi::Datum]) -> ::tenon_sdk::__private::Outcome {
                #result::encode(#function(#(#arguments),*))
            }
        }
        ::tenon_sdk::__private::method::<__Function>(#name, &[#(#ports),*], #gives, #result::PROMISES)
    }}
}

/// The parameters and then the result, each with its type as the trait that describes it.
fn typed_ports(method: &Method) -> impl Iterator<Item = (&Port, TokenStream)> {
    method.reads.iter().map(|port| (port, as_argument(port))).chain([(&method.gives, as_output(&method.gives))])
}

fn as_argument(Port { rust_type, .. }: &Port) -> TokenStream {
    quote_spanned!(rust_type.span()=> <#rust_type as ::tenon_sdk::__private::Argument>)
}

fn as_output(Port { rust_type, .. }: &Port) -> TokenStream {
    quote_spanned!(rust_type.span()=> <#rust_type as ::tenon_sdk::__private::Output>)
}

fn doc(attributes: &[Attribute]) -> String {
    let values = attributes.iter().filter_map(|attribute| attribute.meta.require_name_value().ok());
    let lines = values.filter(|pair| pair.path.is_ident("doc")).filter_map(|pair| match &pair.value {
        Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
        _ => None,
    });
    lines.collect::<Vec<_>>().join("\n")
}
