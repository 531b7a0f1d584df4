//! The source keeps the shape that `docs/code.md` describes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// A module as its path from the crate's root, such as `["latex"]`.
type Module = Vec<String>;

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The code of each module, without comments and tests.
fn modules() -> BTreeMap<Module, String> {
    let read = |file: PathBuf| {
        let text = fs::read_to_string(&file).unwrap().replace("\r\n", "\n");
        let lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        let code = lines.collect::<Vec<_>>().join("\n");
        let stem = file.with_extension("");
        let parts = stem.iter().skip(1).map(|part| part.to_str().unwrap().to_owned());
        (
            parts.filter(|part| part != "mod" && part != "lib").collect(),
            code.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned(),
        )
    };
    let sources = files(Path::new("src"))
        .into_iter()
        .filter(|file| file.extension().is_some_and(|ending| ending == "rs"));
    let mut all: BTreeMap<Module, String> = sources.map(read).collect();
    let is_test = |module: &Module| {
        (0..module.len()).any(|depth| {
            let declared = |prefix| format!("#[cfg(test)]\n{prefix}mod {};", module[depth]);
            all.get(&module[..depth])
                .is_some_and(|parent| ["", "pub "].map(declared).iter().any(|line| parent.contains(line)))
        })
    };
    let tests: Vec<Module> = all.keys().filter(|module| is_test(module)).cloned().collect();
    all.retain(|module, _| !tests.contains(module));
    all
}

/// Every path with `::` in some code, with the braces of each `use` multiplied out.
fn paths(code: &str) -> Vec<Vec<&str>> {
    let (mut found, mut open, mut path) = (Vec::new(), Vec::<Vec<&str>>::new(), Vec::new());
    let mut rest = code;
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '*').unwrap_or(rest.len());
        let (word, after) = rest.split_at(length.max(first.len_utf8()));
        rest = after;
        if length == 0 {
            open.truncate(open.len().saturating_sub(usize::from(word == "}")));
            continue;
        }
        if path.is_empty() {
            path = open.last().cloned().unwrap_or_default();
        }
        path.push(word);
        if let Some(inside) = rest.strip_prefix("::{") {
            open.push(std::mem::take(&mut path));
            rest = inside;
        } else if let Some(next) = rest.strip_prefix("::").filter(|next| !next.starts_with('<')) {
            rest = next;
        } else {
            found.extend(Some(std::mem::take(&mut path)).filter(|path| path.len() > 1));
        }
    }
    found
}

/// The path from the crate's root, for a path that is written in `module`.
fn absolute(module: &[String], path: &[&str]) -> Module {
    let mut whole = module.to_vec();
    for &part in path {
        match part {
            "crate" => whole.clear(),
            "super" => drop(whole.pop()),
            "self" => {}
            _ => whole.push(part.to_owned()),
        }
    }
    whole
}

/// For each part of a folder, the other parts that it names, directly or through a `use` in the folder's `mod.rs`.
fn imports(all: &BTreeMap<Module, String>, folder: &[String]) -> BTreeMap<String, BTreeSet<String>> {
    let part_of = |path: &[String]| Some(path.strip_prefix(folder)?.first()?.clone());
    let mut homes: BTreeMap<String, String> =
        all.keys().filter_map(|module| part_of(module)).map(|part| (part.clone(), part)).collect();
    let uses =
        all[folder].split(';').filter(|statement| statement.split_whitespace().any(|word| word == "use"));
    for path in uses.flat_map(paths).map(|path| absolute(folder, &path)) {
        if let Some(part) = part_of(&path).filter(|part| homes.get(part) == Some(part)) {
            homes.entry(path.last().unwrap().clone()).or_insert(part);
        }
    }
    let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
    for (module, code) in all {
        let Some(own) = part_of(module) else { continue };
        let outward = paths(code).into_iter().filter(|path| ["crate", "super"].contains(&path[0]));
        let mut names: BTreeSet<String> =
            outward.filter_map(|path| part_of(&absolute(module, &path))).collect();
        if names.remove("*") {
            let words = code.split(|c: char| !c.is_alphanumeric() && c != '_');
            names.extend(words.filter(|word| word.starts_with(char::is_uppercase)).map(str::to_owned));
        }
        let others = names.iter().filter_map(|name| homes.get(name)).filter(|part| **part != own).cloned();
        imports.entry(own.clone()).or_default().extend(others);
    }
    imports
}

/// For each folder that has a circle, the parts that lie on one.
fn circles(all: &BTreeMap<Module, String>) -> Vec<String> {
    let in_folder = |folder: &Module| {
        let mut left = imports(all, folder);
        loop {
            let before = left.clone();
            let is_used = |part: &String| before.values().any(|used| used.contains(part));
            left.iter_mut().for_each(|(_, used)| used.retain(|other| before.contains_key(other)));
            left.retain(|part, used| is_used(part) && !used.is_empty());
            if left == before {
                return (!left.is_empty()).then(|| format!("src/{}: {left:?}", folder.join("/")));
            }
        }
    };
    all.keys().filter_map(in_folder).collect()
}

#[test]
fn no_folder_has_a_circle_of_imports() {
    let found = circles(&modules());
    assert!(found.is_empty(), "move what both sides need into a file of its own:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_however_it_is_spelt() {
    for back in [
        "use super::a::Left;",
        "use super::{Other, Left};",
        "use crate::f::{a::{self, X}};",
        "super::Left::new()",
        "use super::*; Left",
    ] {
        let source = [
            ("f", "pub use a::Left;"),
            ("f a", "use super::b::Right;"),
            ("f b", back),
            ("f c", "use super::a;"),
        ];
        let all = source.map(|(path, code)| (path.split(' ').map(str::to_owned).collect(), code.to_owned()));
        assert_eq!(circles(&all.into()), [r#"src/f: {"a": {"b"}, "b": {"a"}}"#], "{back}");
    }
}

#[test]
fn imports_run_one_way() {
    let map = fs::read_to_string("docs/code.md").unwrap();
    let table = map
        .lines()
        .skip_while(|line| !line.starts_with("| Folder in"))
        .take_while(|line| line.starts_with('|'));
    let layers: Vec<_> = table.filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let folders = fs::read_dir("src").unwrap().filter(|file| file.as_ref().unwrap().path().is_dir());
    assert_eq!(layers.len(), folders.count());
    let imports = imports(&modules(), &[]);
    for (depth, layer) in layers.iter().enumerate() {
        assert_eq!(
            layers[depth + 1..].iter().find(|below| imports[*layer].contains(**below)),
            None,
            "in {layer}"
        );
    }
}

#[test]
fn only_the_command_and_the_platform_touch_the_machine() {
    const MACHINE: [&str; 10] =
        ["fs", "env", "process", "thread", "net", "Instant", "SystemTime", "stdin", "stdout", "stderr"];
    for (module, code) in modules() {
        if module.first().is_some_and(|part| !["cli", "main", "platform"].contains(&part.as_str())) {
            let touches = |path: &Vec<&str>| {
                path[0] == "rayon" || path[0] == "std" && path.iter().any(|part| MACHINE.contains(part))
            };
            assert_eq!(paths(&code).into_iter().find(touches), None, "in {}", module.join("/"));
            assert!(!code.contains("println!"), "in {}", module.join("/"));
        }
    }
}
