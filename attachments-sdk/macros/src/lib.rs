//! The macros of `tenon-sdk`. Use them through that crate.

mod emit;
mod method;
mod module;
mod relation;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Error, Item, ItemMod};

use crate::module::Module;

/// Makes a plugin of a module. The plugin has the module's name, and the module gains `pub fn builder() -> Builder`.
///
/// | Mark | On | Meaning |
/// | --- | --- | --- |
/// | `#[attachment]` | A function | A method of the relation `of = "fee"` (default: the function's name) that narrows `gives = "weight"` (default: `value`) |
/// | `#[object]` | A struct | An object type |
/// | `#[attribute]` | Its field, or a function of `this` | An attribute, called `name = "size"` (default: its own name) |
/// | `#[key]` | The same | The attribute that identifies the object |
/// | `#[finder]` | A function of attributes | Gives the objects that may have them |
/// | `#[constraint]` | A function of attributes | Narrows the attribute `gives = "day"` for the type `of = "Tile"` (default: the only one) |
/// | `#[state]` | A struct | What an opened plugin keeps. Any marked function may take a reference to it |
/// | `#[open]` | A function of settings | Makes the state. It may also take a `&mut Builder` |
/// | `#[refresh]` | A function | Runs when the world has changed |
///
/// A parameter's name says which variable it reads; a leading underscore is ignored, and `#[at(this.year)]` before it
/// reads an attribute instead. The relation's arguments, and their order, are those of the method that gives `value`
/// from the most arguments. If no method gives `value`, they are those of the method that mentions the most, with the
/// one that it gives in front unless it also reads it. A relation whose first argument is `this` is a member of that
/// object's type, and can be named as `of = "Tile.covers"`.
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

/// Takes the marks out of `module`, and adds the plugin's declaration to it.
fn expand(options: TokenStream, module: &mut ItemMod) -> syn::Result<()> {
    let Some((_, items)) = &mut module.content else {
        return Err(Error::new_spanned(&module.ident, "a plugin's module needs its body here, in braces"));
    };
    let marked = items.clone();
    items.iter_mut().for_each(module::remove_marks);
    if !options.is_empty() {
        return Err(Error::new_spanned(options, "`#[plugin]` takes no options; the plugin has the module's name"));
    }
    let plugin = Module::parse(&module.ident, &marked)?;
    items.push(Item::Verbatim(emit::plugin(&module.ident, &module.attrs, &plugin)));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mistake(body: &str) -> String {
        let mut module = syn::parse_str(&format!("mod m {{ {body} }}")).unwrap();
        expand(TokenStream::new(), &mut module).unwrap_err().to_string()
    }

    #[test]
    fn mistakes_in_functions_are_explained() {
        let cases = [
            ("fn f(x: i64) -> i64 {}", "no function marked"),
            ("#[attachment(off = \"g\")] fn f(x: i64) -> i64 {}", "expected `of` or `gives`"),
            ("#[attachment(of = \"g\", of = \"h\")] fn f(x: i64) -> i64 {}", "given twice"),
            ("#[attachment(of = \"a b\")] fn f(x: i64) -> i64 {}", "expected a name"),
            ("#[attachment] fn f(x: i64) {}", "must return"),
            ("#[attachment] fn f<T>(x: T) -> i64 {}", "cannot be generic"),
            ("#[attachment] async fn f(x: i64) -> i64 {}", "cannot be `async`"),
            ("#[attachment] unsafe fn f(x: i64) -> i64 {}", "cannot be `unsafe`"),
            ("#[attachment] fn f(_: i64) -> i64 {}", "needs a name"),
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
            ("#[state] struct S; #[attachment] fn f(x: i64) -> i64 {}", "needs a function marked `#[open]`"),
            ("#[open] fn a() {} #[open] fn b() {}", "only one"),
            ("#[open] fn a() {} #[refresh] fn b(x: i64) {}", "only the state"),
            ("#[object] struct T { x: i64 }", "exactly one `#[key]`"),
        ];
        for (body, expected) in cases {
            assert!(mistake(body).contains(expected), "{body}: {}", mistake(body));
        }
    }

    #[test]
    fn mistakes_in_types_are_explained() {
        let cases = [
            ("#[key] fn k(this: &T) -> i64 {}", "exactly one `#[key]`"),
            ("#[attribute] fn a(t: &T) -> i64 {}", "takes `this` alone"),
            ("#[attribute] fn a(this: &V) -> i64 {}", "struct marked `#[object]`"),
            ("#[attribute(name = \"id\")] fn a(this: &T) -> i64 {}", "two attributes called `id`"),
            ("#[finder] fn f(year: i64) -> T {}", "`T` has no attribute `year`; it has `id`"),
            ("#[constraint(of = \"T\")] fn f(id: i64) -> i64 {}", "needs `gives"),
            ("#[constraint(gives = \"id\")] fn f() -> i64 {}", "needs `of"),
            ("#[attachment(of = \"id\")] fn f() -> i64 {}", "write `of = \"T.id\"`"),
            ("#[attachment(of = \"V.id\")] fn f() -> i64 {}", "no object type `V`"),
            ("#[attachment] fn f(t: &T, #[at(t.day)] day: i64) -> i64 {}", "`T` has no attribute `day`"),
        ];
        for (body, expected) in cases {
            let body =
                format!("#[object] struct T {{ #[key] id: i64 }} #[object] struct U {{ #[key] id: i64 }} {body}");
            assert!(mistake(&body).contains(expected), "{body}: {}", mistake(&body));
        }
    }
}
