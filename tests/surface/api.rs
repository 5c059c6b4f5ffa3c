//! The Rust API, read from the sources: all that a public crate exports, with its fields, methods and traits.

use std::collections::{BTreeMap, BTreeSet};

use quote::{ToTokens, quote};
use syn::visit::Visit;
use syn::{Fields, ImplItem, Item, ItemImpl, ItemMacro, TraitItem, Type};

use crate::assert_snapshot;
use crate::sources::{Module, Sources, Target, head, imports, written_by};
use crate::spelling::{impl_heads, is_documented, is_public, outline, promises, spelled};

/// The crates whose types may stand in a signature without being exported.
const PUBLIC_CRATES: [&str; 2] = ["std", "tenon_sdk"];

struct Api<'a> {
    sources: &'a Sources,
    /// The path by which users know each thing.
    exports: BTreeMap<Target, String>,
    lines: BTreeSet<String>,
    /// Types that users are handed and cannot name.
    leaks: BTreeSet<String>,
}

/// The paths in a piece of syntax.
#[derive(Default)]
struct Paths(Vec<Vec<String>>);

impl Visit<'_> for Paths {
    fn visit_attribute(&mut self, _: &syn::Attribute) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.0.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }
}

impl<'a> Api<'a> {
    fn of(sources: &'a Sources, name: &str) -> Self {
        let mut api = Self { sources, exports: BTreeMap::new(), lines: BTreeSet::new(), leaks: BTreeSet::new() };
        api.export_module(&[name.into()], name);
        let mut names: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (target, path) in api.exports.clone() {
            let Target::Item(module, name) = target else { panic!("{path} is from outside the workspace") };
            api.add_definition(&module, &sources.definition(&module, &name), &path);
            names.entry(module[0].clone()).or_default().push(name);
        }
        for (name, exported) in names {
            let matters = |line: &str| {
                let mut words = line.split(|letter: char| !letter.is_alphanumeric());
                line.starts_with("macro_rules!")
                    || line.trim_start().starts_with("impl") && words.any(|word| exported.iter().any(|it| it == word))
                    || line.starts_with("methods!")
            };
            // Parsing is slow in a build for tests, so files that cannot add anything are passed over.
            for (module, _) in sources.files(&name).into_iter().filter(|(_, text)| text.lines().any(matters)) {
                let items = sources.items(&module);
                for item in items.iter() {
                    match item {
                        Item::Impl(block) => api.add_impl(&module, block),
                        Item::Macro(call) => api.add_macro(&items, call),
                        _ => {}
                    }
                }
            }
        }
        api
    }

    fn export_module(&mut self, module: &[String], prefix: &str) {
        for item in self.sources.items(module).iter() {
            let names = match item {
                Item::Use(import) if is_public(&import.attrs, &import.vis) => {
                    imports(&import.tree).into_iter().map(|(alias, _)| alias).collect()
                }
                Item::Mod(inner) if is_public(&inner.attrs, &inner.vis) => vec![inner.ident.to_string()],
                _ if let Some((attributes, visibility, name)) = head(item)
                    && is_public(attributes, visibility) =>
                {
                    vec![name.to_string()]
                }
                _ => Vec::new(),
            };
            for name in names {
                let path = format!("{prefix}::{name}");
                match self.sources.resolve(module, &[name]).unwrap_or_else(|| panic!("{path} is not found")) {
                    Target::Module(inner) => self.export_module(&inner, &path),
                    target => _ = self.exports.insert(target, path),
                }
            }
        }
    }

    fn targets(&self, module: &[String], visit: impl FnOnce(&mut Paths)) -> Vec<Target> {
        let mut paths = Paths::default();
        visit(&mut paths);
        paths.0.iter().filter_map(|path| self.sources.resolve(module, path)).collect()
    }

    /// Adds a line about `owner`, whose types `visit` goes through. A trait that is not exported only seals a bound.
    fn add(&mut self, module: &[String], owner: &str, line: String, visit: impl FnOnce(&mut Paths)) {
        for target in self.targets(module, visit) {
            let is_fine = match &target {
                _ if self.exports.contains_key(&target) => true,
                Target::Foreign(name) => PUBLIC_CRATES.contains(&name.as_str()),
                Target::Item(home, name) => {
                    home[0] != module[0] && PUBLIC_CRATES.contains(&home[0].as_str())
                        || matches!(self.sources.definition(home, name), Item::Trait(_))
                }
                Target::Module(_) => true,
            };
            self.leaks.extend((!is_fine).then(|| format!("{target:?} in {owner}: {line}")));
        }
        self.lines.insert(format!("{owner}: {line}"));
    }

    fn add_definition(&mut self, module: &Module, item: &Item, path: &str) {
        let marks = promises(head(item).unwrap().0);
        let headline = |tokens| format!("{marks}{}", spelled(tokens));
        match item {
            Item::Struct(item @ syn::ItemStruct { ident, generics, fields, .. }) => {
                let is_open = fields.iter().all(|field| is_public(&field.attrs, &field.vis));
                let line = headline(quote!(struct #ident #generics)) + if is_open { "" } else { " { .. }" };
                self.add(module, path, line, |paths| paths.visit_generics(&item.generics));
                for (at, field) in fields.iter().enumerate().filter(|(_, field)| is_public(&field.attrs, &field.vis)) {
                    let name = field.ident.as_ref().map_or(at.to_string(), ToString::to_string);
                    let line = format!("field {name}: {}", spelled(&field.ty));
                    self.add(module, path, line, |paths| paths.visit_type(&field.ty));
                }
            }
            Item::Enum(syn::ItemEnum { ident, generics, variants, .. }) => {
                self.add(module, path, headline(quote!(enum #ident #generics)), |_| ());
                for variant in variants.iter().filter(|variant| is_documented(&variant.attrs)) {
                    let mut fields: Fields = variant.fields.clone();
                    fields.iter_mut().for_each(|field| field.attrs.clear());
                    let name = &variant.ident;
                    let line = format!("variant {}{}", promises(&variant.attrs), spelled(quote!(#name #fields)));
                    self.add(module, path, line, |paths| paths.visit_fields(&fields));
                }
            }
            Item::Trait(syn::ItemTrait { ident, generics, colon_token, supertraits, items, .. }) => {
                self.add(module, path, headline(quote!(trait #ident #generics #colon_token #supertraits)), |_| ());
                items.iter().for_each(|member| self.add_trait_member(module, path, member.clone()));
            }
            Item::Fn(item) if item.attrs.iter().any(|it| it.path().is_ident("proc_macro_attribute")) => {
                self.add(module, path, "attribute".into(), |_| ());
            }
            Item::Fn(syn::ItemFn { sig, .. }) => {
                self.add(module, path, headline(sig.to_token_stream()), |paths| paths.visit_signature(sig));
            }
            Item::Const(syn::ItemConst { ty, .. }) => {
                self.add(module, path, headline(quote!(const: #ty)), |paths| paths.visit_type(ty));
            }
            Item::Type(syn::ItemType { ident, generics, ty, .. }) => {
                self.add(module, path, headline(quote!(type #ident #generics = #ty)), |paths| paths.visit_type(ty));
            }
            _ => panic!("{path} is of a kind that has no line yet"),
        }
    }

    fn add_trait_member(&mut self, module: &[String], path: &str, mut member: TraitItem) {
        let (attributes, is_provided) = match &mut member {
            TraitItem::Const(member) => (&mut member.attrs, member.default.take().is_some()),
            TraitItem::Fn(member) => (&mut member.attrs, member.default.take().is_some()),
            TraitItem::Type(member) => (&mut member.attrs, false),
            _ => panic!("{path} has a member of a kind that has no line yet"),
        };
        if is_documented(&std::mem::take(attributes)) {
            let line = format!("{} {}", if is_provided { "provides" } else { "requires" }, spelled(&member));
            self.add(module, path, line, |paths| paths.visit_trait_item(&member));
        }
    }

    fn add_impl(&mut self, module: &[String], block: &ItemImpl) {
        let ItemImpl { generics, self_ty, .. } = block;
        let mut targets = self.targets(module, |paths| paths.visit_type(self_ty));
        targets.extend(self.targets(module, |paths| block.trait_.iter().for_each(|it| paths.visit_path(&it.1))));
        let is_private = |target: &Target| matches!(target, Target::Item(..)) && !self.exports.contains_key(target);
        let owner = targets.iter().find_map(|target| self.exports.get(target)).cloned();
        let Some(owner) = owner.filter(|_| is_documented(&block.attrs) && !targets.iter().any(is_private)) else {
            return;
        };
        let bounds = &generics.where_clause;
        if let Some((_, implemented, _)) = &block.trait_ {
            let line = spelled(quote!(impl #generics #implemented for #self_ty #bounds));
            return self.add(module, &owner, line, |paths| paths.visit_path(implemented));
        }
        let is_plain = matches!(&**self_ty, Type::Path(name) if name.path.get_ident().is_some());
        let lead = if is_plain { String::new() } else { spelled(quote!(impl #generics #self_ty #bounds)) + ": " };
        for member in &block.items {
            match member {
                ImplItem::Fn(syn::ImplItemFn { attrs, vis, sig, .. }) if is_public(attrs, vis) => {
                    self.add(module, &owner, lead.clone() + &spelled(sig), |paths| paths.visit_signature(sig));
                }
                ImplItem::Const(syn::ImplItemConst { attrs, vis, ident, ty, .. }) if is_public(attrs, vis) => {
                    let line = lead.clone() + &spelled(quote!(const #ident: #ty));
                    self.add(module, &owner, line, |paths| paths.visit_type(ty));
                }
                _ => {}
            }
        }
    }

    /// A macro is not expanded. If it writes a public type or an `impl` of a trait, or is given an `impl`, the heads
    /// and its arguments stand for what it makes.
    fn add_macro(&mut self, items: &[Item], call: &ItemMacro) {
        let heads =
            |rules: &ItemMacro| impl_heads(rules.mac.tokens.clone()).into_iter().filter(|it| it.contains(" for "));
        if let Some(name) = &call.ident {
            return self.lines.extend(heads(call).map(|head| format!("{name}! writes {head}")));
        }
        let name = spelled(&call.mac.path);
        let adds_to_api = items.iter().any(|item| match item {
            Item::Macro(rules) if rules.ident.as_ref().is_some_and(|ident| ident == &name) => {
                heads(rules).count() > 0 || !written_by(item).is_empty()
            }
            _ => false,
        });
        let arguments = outline(call.mac.tokens.clone()).into_iter().filter(|it| adds_to_api || it.starts_with("impl"));
        self.lines.extend(arguments.map(|arguments| format!("{name}!({arguments})")));
    }
}

fn assert_is_as_kept(name: &str) {
    let sources = Sources::new();
    let Api { lines, leaks, .. } = Api::of(&sources, name);
    assert!(leaks.is_empty(), "users cannot name these types; export them, or hide what has them: {leaks:#?}");
    assert_snapshot(&format!("{name}.txt"), lines);
}

#[test]
fn the_api_of_tenon_is_as_kept() {
    assert_is_as_kept("tenon");
}

#[test]
fn the_api_of_the_sdk_is_as_kept() {
    assert_is_as_kept("tenon_sdk");
}

/// No signature shows `Send` and `Sync`, so the compiler checks them here.
const _: () = {
    use tenon::ccl::{Agent, Diagnostic, Expression, Message, Ontology, Problem, ReadError};
    use tenon::{Answer, Cancel, Error, Expr, Language, Network, Options, Plugin, Real, Solution, Value, Var};

    const fn moves<T: Send>() {}
    const fn is_shared<T: Send + Sync>() {}

    moves::<Network>();
    is_shared::<(Answer, Cancel, Error, Expr<bool>, Language, Options, Plugin, Real, Solution, Value, Var<i64>)>();
    is_shared::<(Agent, Diagnostic, Expression, Message, Ontology, Problem, ReadError)>();
    is_shared::<(tenon_sdk::Builder, tenon_sdk::Language, tenon_sdk::dynamic::Value)>();
};
