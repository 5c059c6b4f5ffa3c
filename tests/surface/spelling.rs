//! Declarations as single lines, without their bodies, and with only the attributes that callers notice.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Visibility};

/// Whether rustdoc shows an item with these attributes. What it hides is no part of the API.
pub fn is_documented(attributes: &[Attribute]) -> bool {
    let hides = |attribute: &Attribute| {
        attribute.meta.require_list().is_ok_and(|list| list.path.is_ident("doc") && list.tokens.to_string() == "hidden")
    };
    !attributes.iter().any(hides)
}

pub fn is_public(attributes: &[Attribute], visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_)) && is_documented(attributes)
}

/// Those of the attributes that make a promise, each with a space after it.
pub fn promises(attributes: &[Attribute]) -> String {
    let promises = |attribute: &&Attribute| {
        ["cfg", "default", "derive", "non_exhaustive"].iter().any(|name| attribute.path().is_ident(name))
    };
    attributes.iter().filter(promises).map(|attribute| spelled(attribute) + " ").collect()
}

/// The tokens with the spaces that people would write, and with `mut` left out where it only concerns a body.
pub fn spelled(tokens: impl ToTokens) -> String {
    let text = tokens.into_token_stream().to_string();
    let text = ["::", "<", "&", "$", "#"].iter().fold(text, |text, mark| text.replace(&format!("{mark} "), mark));
    let text =
        ["::", ":", ",", ";", "<", ">", "("].iter().fold(text, |text, mark| text.replace(&format!(" {mark}"), mark));
    let mends = [
        ("->(", "-> ("),
        (":(", ": ("),
        (",(", ", ("),
        ("=(", "= ("),
        (",)", ")"),
        (" for(", " for ("),
        ("(mut ", "("),
        (", mut ", ", "),
    ];
    mends.iter().fold(text, |text, (odd, usual)| text.replace(odd, usual))
}

/// The head of each `impl` that the rules of a macro write.
pub fn impl_heads(rules: TokenStream) -> Vec<String> {
    let (mut heads, mut head) = (Vec::new(), Vec::new());
    for token in rules {
        match &token {
            TokenTree::Group(group) if head.is_empty() => heads.extend(impl_heads(group.stream())),
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                heads.push(spelled(TokenStream::from_iter(head.drain(..))));
            }
            _ if !head.is_empty() || token.to_string() == "impl" => head.push(token),
            _ => {}
        }
    }
    heads
}

/// The arguments of a macro, cut at each block and semicolon. Only the block of an `impl` is looked into, and of a
/// closure only the type of its result is kept.
pub fn outline(arguments: TokenStream) -> Vec<String> {
    let (mut lines, mut line, mut tokens) = (Vec::new(), Vec::new(), arguments.into_iter().peekable());
    while let Some(token) = tokens.next() {
        match &token {
            TokenTree::Punct(mark) if mark.as_char() == '#' => _ = tokens.next(),
            TokenTree::Punct(mark) if mark.as_char() == '|' => {
                while tokens.next_if(|next| !matches!(&*next.to_string(), ";" | "-")).is_some() {}
            }
            TokenTree::Punct(mark) if mark.as_char() == ';' => {
                lines.push(spelled(TokenStream::from_iter(line.drain(..))))
            }
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                let head = spelled(TokenStream::from_iter(line.drain(..)));
                match head.starts_with("impl") {
                    true => lines.extend(outline(group.stream()).iter().map(|inner| format!("{head}: {inner}"))),
                    false => lines.push(head),
                }
            }
            _ => line.push(token),
        }
    }
    lines.extend((!line.is_empty()).then(|| spelled(TokenStream::from_iter(line))));
    lines
}
