//! The macros of `tenon-sdk`. Use them through that crate.

mod emit;
mod method;
mod relation;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Error, Item, ItemMod};

use crate::method::Method;

/// Makes a plugin of a module. The plugin has the module's name.
///
/// Each function marked `#[attachment]` is a method of a relation:
///
/// | Key | Meaning | Default |
/// | --- | --- | --- |
/// | `of = "fee"` | The relation | The function's name |
/// | `gives = "weight"` | The variable that the result narrows | `value`, the relation's value |
///
/// A parameter's name says which variable it reads; a leading underscore is ignored. The relation's arguments, and
/// their order, are those of the method that gives `value` from the most arguments. If no method gives `value`, they
/// are those of the method that mentions the most, with the one that it gives in front unless it also reads it.
#[proc_macro_attribute]
pub fn plugin(options: proc_macro::TokenStream, item: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let Ok(mut module) = syn::parse::<ItemMod>(item.clone()) else {
        let item = TokenStream::from(item);
        let mut output = Error::new_spanned(&item, "`#[plugin]` belongs on a module").into_compile_error();
        output.extend(item);
        return output.into();
    };
    // The module is kept after an error, so that the one mistake is not followed by a list of missing names.
    let error = expand(options.into(), &mut module).err().map(Error::into_compile_error);
    let mut output = module.into_token_stream();
    output.extend(error);
    output.into()
}

/// Takes the `#[attachment]` marks out of `module`, and adds the plugin's tables to it.
fn expand(options: TokenStream, module: &mut ItemMod) -> syn::Result<()> {
    let Some((_, items)) = &mut module.content else {
        return Err(Error::new_spanned(&module.ident, "a plugin's module needs its body here, in braces"));
    };
    let mut methods = Vec::new();
    for item in items.iter_mut() {
        if let Item::Fn(function) = item {
            let marks: Vec<_> = function.attrs.extract_if(.., |mark| mark.path().is_ident("attachment")).collect();
            methods.extend(marks.iter().map(|mark| Method::parse(mark, function)));
        }
    }
    if !options.is_empty() {
        return Err(Error::new_spanned(options, "`#[plugin]` takes no options; the plugin has the module's name"));
    }
    if methods.is_empty() {
        return Err(Error::new_spanned(&module.ident, "this plugin has no function marked `#[attachment]`"));
    }
    let relations = relation::group(methods.into_iter().collect::<syn::Result<_>>()?)?;
    items.push(Item::Verbatim(emit::plugin(&module.ident, &module.attrs, &relations)));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mistakes_are_explained() {
        let cases = [
            ("fn f(x: i64) -> i64 {}", "no function marked"),
            ("#[attachment(off = \"g\")] fn f(x: i64) -> i64 {}", "expected `of` or `gives`"),
            ("#[attachment(of = \"g\", of = \"h\")] fn f(x: i64) -> i64 {}", "given twice"),
            ("#[attachment(of = \"a b\")] fn f(x: i64) -> i64 {}", "expected a name"),
            ("#[attachment] fn f(x: i64) {}", "must return"),
            ("#[attachment] fn f<T>(x: T) -> i64 {}", "cannot be generic"),
            ("#[attachment] async fn f(x: i64) -> i64 {}", "cannot be `async`"),
            ("#[attachment] unsafe fn f(x: i64) -> i64 {}", "cannot be `unsafe`"),
            ("#[attachment] fn f(_: i64) -> i64 {}", "needs the name of the variable"),
            ("#[attachment] fn f(x: i64, _x: i64) -> i64 {}", "reads `x` twice"),
            ("#[attachment(gives = \"x\")] fn f(y: i64) -> i64 {}", "no method of `f` reads or gives `value`"),
            (
                "#[attachment] fn f(x: i64) -> i64 {} #[attachment(of = \"f\")] fn g(y: i64) -> i64 {}",
                "`f` has no variable `y`; it has `x`, `value`",
            ),
            (
                "#[attachment] fn f(x: i64) -> i64 {} #[attachment(of = \"f\", gives = \"z\")] fn g(x: i64) -> i64 {}",
                "`f` has no variable `z`",
            ),
        ];
        for (body, expected) in cases {
            let mut module = syn::parse_str(&format!("mod m {{ {body} }}")).unwrap();
            let message = expand(TokenStream::new(), &mut module).unwrap_err().to_string();
            assert!(message.contains(expected), "{body}: {message}");
        }
    }
}
