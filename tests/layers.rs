//! In each crate, no circle of imports joins two top-level modules. Test code does not count.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree};

/// The module of the items that lib.rs itself defines.
const ROOT: &str = "lib.rs";

/// For each top-level module, those that it uses.
type Uses = BTreeMap<String, BTreeSet<String>>;

#[test]
fn no_crate_has_a_circle_of_imports() {
    let crates = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).unwrap().map(|entry| entry.unwrap().path());
    let crates: Vec<_> = crates.filter(|path| path.is_dir()).collect();
    assert!(crates.iter().any(|path| path.ends_with("api")));
    let named = |path: &Path| Some(format!("{}: {}", path.file_name()?.display(), circle(&path.join("src"))?));
    let circles: Vec<_> = crates.iter().filter_map(|path| named(path)).collect();
    assert!(circles.is_empty(), "each of these modules uses the next:\n{}", circles.join("\n"));
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let lib = "mod a; mod b; pub use a::{A as Renamed, inner::*}; pub struct Top(Renamed);";
    for (b, expected) in [
        ("use crate::a::A;", Some("a → b → a")),
        ("use crate::{b::B, Renamed};", Some("a → b → a")),
        ("use super::Globbed;", Some("a → b → a")),
        ("mod deep { fn f() { dbg!(super::super::a::A); } }", Some("a → b → a")),
        ("impl crate::Top {}", Some("a → b → lib.rs → a")),
        ("mod a {} mod deep { use super::a; }", None),
        ("#[cfg(test)] mod tests { use crate::a::A; } impl B { #[cfg(test)] fn f(_: crate::Top) {} }", None),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let a = "pub struct A; pub mod inner { pub struct Globbed(crate::b::B); }";
        for (name, code) in [("lib.rs", lib), ("a.rs", a), ("b.rs", b)] {
            fs::write(folder.path().join(name), code).unwrap();
        }
        assert_eq!(circle(folder.path()).as_deref(), expected, "{b}");
    }
}

fn circle(source: &Path) -> Option<String> {
    let (uses, mut seen) = (uses(source), BTreeSet::new());
    uses.keys().find_map(|module| circle_from(module, &uses, &mut Vec::new(), &mut seen))
}

fn circle_from<'a>(
    module: &'a str,
    uses: &'a Uses,
    path: &mut Vec<&'a str>,
    seen: &mut BTreeSet<&'a str>,
) -> Option<String> {
    if let Some(start) = path.iter().position(|earlier| *earlier == module) {
        return Some(format!("{} → {module}", path[start..].join(" → ")));
    }
    if !seen.insert(module) {
        return None;
    }
    path.push(module);
    let circle =
        uses[module].iter().filter(|used| *used != module).find_map(|used| circle_from(used, uses, path, seen));
    path.pop();
    circle
}

fn uses(source: &Path) -> Uses {
    let (mut modules, mut imports, mut own) = (BTreeMap::new(), Vec::new(), Vec::new());
    for item in items_in(&source.join(ROOT)).into_iter().filter(|item| !is_test(item)) {
        match &item {
            Item::Mod(module) => drop(modules.insert(module.ident.to_string(), code(item, source, 0))),
            Item::Use(import) => list_imports(&import.tree, None, &mut imports),
            _ => own.extend(code(item, source, 0)),
        }
    }

    // Where each name that can follow `crate::` is defined.
    let mut homes = BTreeMap::new();
    for (name, module) in imports {
        let public = modules.get(&module).into_iter().flatten().flat_map(Run::public_names);
        let names = if name == "*" { public.collect() } else { vec![name] };
        homes.extend(names.into_iter().map(|name| (name, module.clone())));
    }
    homes.extend(modules.keys().map(|module| (module.clone(), module.clone())));

    modules.insert(ROOT.into(), own);
    let used_by = |code: &[Run]| {
        let names = code.iter().flat_map(Run::names_from_root);
        let found = names.map(|name| homes.get(&name).map_or(ROOT, String::as_str));
        found.filter(|home| modules.contains_key(*home)).map(String::from).collect()
    };
    modules.iter().map(|(module, code)| (module.clone(), used_by(code))).collect()
}

/// Lists each name that a `use` brings in, with the module or crate that it comes from.
fn list_imports(tree: &UseTree, from: Option<String>, imports: &mut Vec<(String, String)>) {
    match tree {
        UseTree::Path(path) if path.ident == "self" || path.ident == "crate" => list_imports(&path.tree, from, imports),
        UseTree::Path(path) => list_imports(&path.tree, from.or(Some(path.ident.to_string())), imports),
        UseTree::Group(group) => group.items.iter().for_each(|tree| list_imports(tree, from.clone(), imports)),
        UseTree::Name(name) => imports.push((name.ident.to_string(), from.unwrap_or_default())),
        UseTree::Rename(name) => imports.push((name.rename.to_string(), from.unwrap_or_default())),
        UseTree::Glob(_) => imports.push(("*".into(), from.unwrap_or_default())),
    }
}

fn items_in(file: &Path) -> Vec<Item> {
    syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap().items
}

fn is_test(item: &impl ToTokens) -> bool {
    let tokens = item.to_token_stream().into_iter().map(|token| token.to_string().replace(' ', ""));
    tokens.take_while(|token| token.starts_with(['#', '['])).any(|attribute| attribute == "[cfg(test)]")
}

/// All the code of an item, which for a module includes its files.
fn code(item: Item, folder: &Path, depth: usize) -> Vec<Run> {
    match item {
        _ if is_test(&item) => Vec::new(),
        Item::Mod(module) => {
            let folder = folder.join(module.ident.to_string());
            let file = Some(folder.with_extension("rs")).filter(|file| file.exists()).unwrap_or(folder.join("mod.rs"));
            let items = module.content.map_or_else(|| items_in(&file), |(_, items)| items);
            items.into_iter().flat_map(|item| code(item, &folder, depth + 1)).collect()
        }
        Item::Impl(mut block) => {
            block.items.retain(|item| !is_test(item));
            Run::all_in(block.into_token_stream(), depth)
        }
        _ => Run::all_in(item.into_token_stream(), depth),
    }
}

/// The tokens between one pair of brackets. Tokens, and not syntax, so that what is inside a macro counts too.
struct Run {
    tokens: Vec<TokenTree>,
    /// How many times `super` leads from here to the crate's root.
    depth: usize,
}

impl Run {
    fn all_in(stream: TokenStream, depth: usize) -> Vec<Self> {
        let tokens: Vec<_> = stream.into_iter().collect();
        let mut runs: Vec<_> = tokens.iter().filter_map(inside).flat_map(|inner| Self::all_in(inner, depth)).collect();
        runs.push(Self { tokens, depth });
        runs
    }

    fn words(&self) -> Vec<String> {
        self.tokens.iter().map(TokenTree::to_string).collect()
    }

    fn public_names(&self) -> Vec<String> {
        let kinds = ["struct", "enum", "trait", "type", "const", "static", "fn"];
        let is_public = |words: &&[String]| words[0] == "pub" && kinds.contains(&words[1].as_str());
        self.words().windows(3).filter(is_public).map(|words| words[2].clone()).collect()
    }

    /// What follows `crate::`, or as many `super::` as mean the same.
    fn names_from_root(&self) -> Vec<String> {
        let words = self.words();
        if self.depth == 0 {
            // lib.rs needs no prefix. A word in lower case may be a mere field, unless a path or a call goes on from it.
            let goes_on = |rest: &[String]| {
                rest.iter().take(2).eq([":", ":"]) || rest.first().is_some_and(|next| next.starts_with('('))
            };
            let is_item = |at: &usize| words[*at].starts_with(char::is_uppercase) || goes_on(&words[at + 1..]);
            let is_first = |at: &usize| *at == 0 || words[at - 1] != ".";
            return (0..words.len()).filter(is_item).filter(is_first).map(|at| words[at].clone()).collect();
        }
        let prefixes = [vec!["crate", ":", ":"], ["super", ":", ":"].repeat(self.depth)];
        let is_prefixed = |at: &usize| {
            prefixes.iter().any(|prefix| *at >= prefix.len() && words[at - prefix.len()..*at] == prefix[..])
        };
        let heads = |at: usize| {
            let list = inside(&self.tokens[at]).unwrap_or_else(|| self.tokens[at].clone().into());
            let list: Vec<_> = list.into_iter().map(|token| token.to_string()).collect();
            list.split(|word| word == ",").filter_map(|path| path.first().cloned()).collect::<Vec<_>>()
        };
        (0..words.len()).filter(is_prefixed).flat_map(heads).collect()
    }
}

fn inside(token: &TokenTree) -> Option<TokenStream> {
    if let TokenTree::Group(group) = token { Some(group.stream()) } else { None }
}
