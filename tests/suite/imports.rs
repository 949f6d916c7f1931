//! No files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::project;

/// A path such as `search::driver`, by its parts.
type Name = Vec<String>;

/// Each file's code, without its comments and its unit tests, by its module's name.
fn read(folder: &Path, module: &[String], files: &mut BTreeMap<Name, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_string_lossy().into_owned();
        let own = [module, std::slice::from_ref(&stem)].concat();
        if path.is_dir() {
            read(&path, &own, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") && stem != "main" {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code: Vec<&str> = lines.map(|line| line.split("//").next().unwrap()).collect();
            let is_parent = stem == "mod" || stem == "lib";
            files.insert(if is_parent { module.to_vec() } else { own }, code.join("\n"));
        }
    }
}

/// The paths that a `use` tree names.
fn expanded(tree: &str) -> Vec<Name> {
    let (mut paths, mut path, mut depths) = (Vec::new(), Name::new(), vec![0]);
    for piece in format!("{tree},").split_inclusive(['{', '}', ',']) {
        let (parts, mark) = piece.split_at(piece.len() - 1);
        let parts = parts.split(" as ").next().unwrap().trim();
        path.extend(
            parts.split("::").filter(|part| !["", "self"].contains(part)).map(String::from),
        );
        match mark {
            "{" => depths.push(path.len()),
            _ if parts.is_empty() => {}
            _ => paths.push(path.clone()),
        }
        if mark == "}" {
            depths.pop();
        }
        path.truncate(depths[depths.len() - 1]);
    }
    paths
}

struct File {
    uses: Vec<Name>,
    /// The words and paths of the rest.
    words: BTreeSet<String>,
}

fn parsed(code: &str) -> File {
    let (mut uses, mut rest) = (Vec::new(), String::new());
    for statement in code.split(';') {
        let is_use = |line: &&str| {
            ["use ", "pub use ", "pub(crate) use "].iter().any(|mark| line.trim().starts_with(mark))
        };
        let before: Vec<&str> = statement.lines().take_while(|line| !is_use(line)).collect();
        let tree: String = statement.lines().skip(before.len()).collect();
        uses.extend(tree.split_once("use ").into_iter().flat_map(|(_, tree)| expanded(tree)));
        rest += &(before.join("\n") + ";");
    }
    let words = rest.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
    File { uses, words: words.map(String::from).collect() }
}

/// The file that defines what a path names, through any re-exports. `None` for another crate's.
fn origin(files: &BTreeMap<Name, File>, from: &Name, path: &[String]) -> Option<Name> {
    let mut module = from.clone();
    for (at, part) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(part)].concat();
        match part.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            _ if files.contains_key(&child) => module = child,
            _ if at == 0 => return None,
            _ => {
                let mut uses = files[&module].uses.iter();
                let Some(export) = uses.find(|export| export.last() == Some(part)) else { break };
                return origin(files, &module, &[&export[..], &path[at + 1..]].concat());
            }
        }
    }
    Some(module)
}

/// The files that are on a circle, or between two.
fn entangled(code: &BTreeMap<Name, String>) -> Vec<String> {
    let files: BTreeMap<Name, File> =
        code.iter().map(|(name, code)| (name.clone(), parsed(code))).collect();
    let imports = |(name, file): (&Name, &File)| {
        // What a parent only passes on, it does not import.
        let is_used = |path: &&Name| {
            let is_parent = files.keys().any(|other| other.starts_with(name) && other != name);
            !is_parent
                || file
                    .words
                    .iter()
                    .any(|word| word.split(':').next() == path.last().map(String::as_str))
        };
        let inline =
            file.words.iter().filter(|word| word.contains("::")).flat_map(|word| expanded(word));
        let paths = file.uses.iter().filter(is_used).cloned().chain(inline);
        let origins = paths.filter_map(|path| origin(&files, name, &path));
        (name.clone(), origins.filter(|origin| origin != name).collect())
    };
    let mut left: BTreeMap<Name, BTreeSet<Name>> = files.iter().map(imports).collect();
    loop {
        let imported: BTreeSet<Name> = left.values().flatten().cloned().collect();
        let before: BTreeSet<Name> = left.keys().cloned().collect();
        left.retain(|name, own| imported.contains(name) && !own.is_disjoint(&before));
        if left.len() == before.len() {
            break;
        }
    }
    left.keys().map(|name| name.join("::")).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for folder in ["src", "checker/src", "python/src"] {
        let mut code = BTreeMap::new();
        read(Path::new(&project(folder)), &[], &mut code);
        assert_eq!(entangled(&code), [""; 0], "{folder}");
    }
}

#[test]
fn a_circle_through_a_re_export_is_found() {
    let code = [
        (None, "mod a; mod b; mod c; pub use a::{One, two};"),
        (Some("a"), "\nuse super::{b::{self, Three}, c};"),
        (Some("b"), "fn three() { crate::two() }"),
        (Some("c"), "\nuse std::fmt;"),
    ];
    let file = |(name, code): (Option<&str>, &str)| {
        (Vec::from_iter(name.map(String::from)), code.to_owned())
    };
    assert_eq!(entangled(&code.map(file).into()), ["a", "b"]);
}
