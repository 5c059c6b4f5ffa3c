//! The sources of the workspace, parsed as they are asked for, and what a path in them refers to.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use proc_macro2::{Group, TokenStream, TokenTree};
use syn::{Attribute, Ident, Item, UseTree, Visibility};

use crate::ROOT;

/// The name of a crate, and then those of the modules on the way down.
pub type Module = Vec<String>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Module(Module),
    /// The module that defines it, and its name there.
    Item(Module, String),
    /// Something in this crate from outside the workspace.
    Foreign(String),
}

pub struct Sources {
    /// By the name of the package.
    pub folders: BTreeMap<String, PathBuf>,
    parsed: RefCell<HashMap<Module, Rc<[Item]>>>,
}

impl Sources {
    pub fn new() -> Self {
        let manifest = fs::read_to_string(Path::new(ROOT).join("Cargo.toml")).unwrap();
        let entry = |line: &str| {
            let (name, rest) = line.split_once(" = ").filter(|(name, _)| name.starts_with("tenon-"))?;
            Some((name.to_owned(), Path::new(ROOT).join(rest.split_once("path = \"")?.1.split('"').next()?)))
        };
        let folders = manifest.lines().filter_map(entry).chain([("tenon".into(), ROOT.into())]).collect();
        Self { folders, parsed: RefCell::default() }
    }

    fn source_folder(&self, name: &str) -> Option<PathBuf> {
        Some(self.folders.get(&name.replace('_', "-"))?.join("src"))
    }

    /// Each module of the crate `name` that has a file and is no test, with its text.
    pub fn files(&self, name: &str) -> Vec<(Module, String)> {
        let (mut files, mut pending) = (Vec::new(), vec![(vec![name.to_owned()], self.source_folder(name).unwrap())]);
        while let Some((module, folder)) = pending.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                let stem = path.file_stem().unwrap().to_str().unwrap();
                let inner = [&module[..], &[stem.into()]].concat();
                match stem {
                    "main" | "tests" => {}
                    _ if path.is_dir() => pending.push((inner, path)),
                    _ if path.extension().is_none_or(|extension| extension != "rs") => {}
                    "lib" | "mod" => files.push((module.clone(), fs::read_to_string(path).unwrap())),
                    _ => files.push((inner, fs::read_to_string(path).unwrap())),
                }
            }
        }
        files
    }

    pub fn items(&self, module: &[String]) -> Rc<[Item]> {
        if let Some(items) = self.parsed.borrow().get(module) {
            return items.clone();
        }
        let base = self.source_folder(&module[0]).unwrap().join(module[1..].join("/"));
        let paths = [base.join("lib.rs"), base.join("mod.rs"), base.with_extension("rs")];
        let items: Rc<[Item]> = match paths.iter().find_map(|path| fs::read_to_string(path).ok()) {
            Some(text) => {
                let items = syn::parse_file(&text).unwrap_or_else(|error| panic!("{module:?}: {error}")).items;
                items.iter().flat_map(written_by).collect::<Vec<_>>().into_iter().chain(items).collect()
            }
            None => {
                let (name, parent) = module.split_last().unwrap();
                let inline = |item: &Item| match item {
                    Item::Mod(inner) if inner.ident == name => inner.content.clone(),
                    _ => None,
                };
                self.items(parent).iter().find_map(inline).unwrap().1.into()
            }
        };
        self.parsed.borrow_mut().insert(module.to_vec(), items.clone());
        items
    }

    /// The item that `module` defines as `name`.
    pub fn definition(&self, module: &[String], name: &str) -> Item {
        let is_it = |item: &&Item| head(item).is_some_and(|(.., ident)| ident == name);
        self.items(module).iter().find(is_it).unwrap_or_else(|| panic!("{module:?} has no {name}")).clone()
    }

    /// What `path` means in `module`. A name of the prelude or a type parameter means nothing.
    pub fn resolve(&self, module: &[String], path: &[String]) -> Option<Target> {
        let (first, rest) = path.split_first()?;
        let mut target = match first.as_str() {
            "crate" => Target::Module(module[..1].to_vec()),
            "self" | "super" => self.member(module, first, false)?,
            _ if let Some(target) = self.member(module, first, rest.is_empty()) => target,
            _ if self.source_folder(first).is_some() => Target::Module(vec![first.clone()]),
            _ if !rest.is_empty() && first.starts_with(char::is_lowercase) => Target::Foreign(first.clone()),
            _ => return None,
        };
        for (at, name) in rest.iter().enumerate() {
            let Target::Module(module) = &target else { break };
            target = self.member(module, name, at + 1 == rest.len())?;
        }
        Some(target)
    }

    /// A module and a function may share a name, and at the end of a path it is the function.
    fn member(&self, module: &[String], name: &str, is_last: bool) -> Option<Target> {
        if let "self" | "super" = name {
            return Some(Target::Module(module[..module.len() - usize::from(name == "super")].to_vec()));
        }
        let items = self.items(module);
        let is_module = items.iter().any(|item| matches!(item, Item::Mod(inner) if inner.ident == name));
        let inner = is_module.then(|| Target::Module([module, &[name.into()]].concat()));
        if is_module && !is_last {
            return inner;
        }
        let find = |item: &Item| match item {
            Item::Use(import) => imports(&import.tree)
                .into_iter()
                .find(|(alias, path)| alias == name && (path[0] != name || is_last && path.len() > 1))
                .and_then(|(_, path)| self.resolve(module, &path)),
            _ => head(item).filter(|(.., ident)| *ident == name).map(|_| Target::Item(module.to_vec(), name.into())),
        };
        items.iter().find_map(find).or(inner)
    }
}

/// If `item` is a macro that defines a public type: what its last rule writes when every repetition is empty.
pub fn written_by(item: &Item) -> Vec<Item> {
    let Item::Macro(syn::ItemMacro { ident: Some(_), mac, .. }) = item else { return Vec::new() };
    let body = |token| if let TokenTree::Group(body) = token { Some(body.stream()) } else { None };
    let written = mac.tokens.clone().into_iter().filter_map(body).last().map(without_repetitions);
    let items = syn::parse2::<syn::File>(written.unwrap_or_default()).map_or_else(|_| Vec::new(), |file| file.items);
    let is_public = |item| head(item).is_some_and(|(_, visibility, _)| matches!(visibility, Visibility::Public(_)));
    if items.iter().any(is_public) { items } else { Vec::new() }
}

fn without_repetitions(tokens: TokenStream) -> TokenStream {
    let (mut kept, mut tokens) = (Vec::new(), tokens.into_iter().peekable());
    let is_among =
        |token: &TokenTree, marks: &str| matches!(token, TokenTree::Punct(it) if marks.contains(it.as_char()));
    while let Some(token) = tokens.next() {
        if is_among(&token, "$") && matches!(tokens.peek(), Some(TokenTree::Group(_))) {
            tokens.find(|token| is_among(token, "*+?"));
        } else if let TokenTree::Group(group) = token {
            kept.push(Group::new(group.delimiter(), without_repetitions(group.stream())).into());
        } else {
            kept.push(token);
        }
    }
    TokenStream::from_iter(kept)
}

/// The attributes, visibility and name of a definition other than a module.
pub fn head(item: &Item) -> Option<(&[Attribute], &Visibility, &Ident)> {
    Some(match item {
        Item::Const(item) => (&item.attrs, &item.vis, &item.ident),
        Item::Enum(item) => (&item.attrs, &item.vis, &item.ident),
        Item::Fn(item) => (&item.attrs, &item.vis, &item.sig.ident),
        Item::Static(item) => (&item.attrs, &item.vis, &item.ident),
        Item::Struct(item) => (&item.attrs, &item.vis, &item.ident),
        Item::Trait(item) => (&item.attrs, &item.vis, &item.ident),
        Item::Type(item) => (&item.attrs, &item.vis, &item.ident),
        _ => return None,
    })
}

/// Each name that a `use` brings in, with its path. A glob has the name `*`.
pub fn imports(tree: &UseTree) -> Vec<(String, Vec<String>)> {
    match tree {
        UseTree::Name(name) => vec![(name.ident.to_string(), vec![name.ident.to_string()])],
        UseTree::Rename(name) => vec![(name.rename.to_string(), vec![name.ident.to_string()])],
        UseTree::Glob(_) => vec![("*".into(), vec!["*".into()])],
        UseTree::Group(group) => group.items.iter().flat_map(imports).collect(),
        UseTree::Path(path) => {
            let prefixed = |(alias, rest): (String, Vec<String>)| {
                let first = path.ident.to_string();
                (if alias == "self" { first.clone() } else { alias }, [vec![first], rest].concat())
            };
            imports(&path.tree).into_iter().map(prefixed).collect()
        }
    }
}
