//! Imports point down the layers, never through `lib.rs`, and never run in a circle. Test code is exempt.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// From the bottom up, as in `docs/architecture.md`.
const LAYERS: [&[&str]; 9] = [
    &["support"],
    &["physics"],
    &["planner"],
    &["mission"],
    &["formats"],
    &["analysis"],
    &["job", "study", "lesson"],
    &["plot"],
    &["web", "cli"],
];

/// A module or an item, from the crate's root.
type Name = Vec<String>;
type Graph = BTreeMap<Name, BTreeSet<Name>>;

fn read_modules(folder: &Path, name: &Name, found: &mut BTreeMap<Name, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let mut inner = name.clone();
        if stem != "mod" {
            inner.push(stem.into());
        }
        if ["bin", "lib"].contains(&stem) || stem.starts_with("tests") {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &inner, found);
        } else {
            found.insert(inner, fs::read_to_string(&path).unwrap());
        }
    }
}

/// The paths of a `use` tree such as `a::{b, c::d as e}`, each with the name that it brings in.
fn leaves(tree: &str, prefix: &str) -> Vec<(String, String)> {
    let tree = tree.trim();
    let Some((head, rest)) = tree.split_once('{') else {
        let (path, alias) = tree.split_once(" as ").unwrap_or((tree, tree.rsplit("::").next().unwrap()));
        return vec![(format!("{prefix}{path}").replace("::self", ""), alias.into())];
    };
    let mut depth = 0;
    let branches = rest[..rest.len() - 1].split(|letter| {
        depth += i32::from(letter == '{') - i32::from(letter == '}');
        letter == ',' && depth == 0
    });
    let branches = branches.filter(|branch| !branch.trim().is_empty());
    branches.flat_map(|branch| leaves(branch, &format!("{prefix}{head}"))).collect()
}

/// Which files each file names, with re-exports followed to where the item is defined.
fn import_graph(sources: &BTreeMap<Name, String>) -> Graph {
    let mut named: Vec<(&Name, Name)> = Vec::new();
    let mut exports: BTreeMap<Name, Name> = BTreeMap::new();
    for (module, source) in sources {
        let absolute = |path: &str| {
            let first = path.split("::").next()?;
            let is_child = sources.contains_key(&[&module[..], &[first.into()]].concat());
            let mut name = (is_child || ["crate", "super"].contains(&first)).then(|| module.clone())?;
            for part in path.split("::") {
                match part {
                    "crate" => name.clear(),
                    "super" => drop(name.pop()),
                    _ => name.push(part.into()),
                }
            }
            Some(name)
        };
        let mut lines = source.split("#[cfg(test)]\nmod tests {").next().unwrap().lines().map(str::trim);
        while let Some(line) = lines.next() {
            let is_export = line.starts_with("pub") && line.split(' ').nth(1) == Some("use");
            if is_export || line.starts_with("use ") {
                let mut tree = line.split_once("use ").unwrap().1.to_owned();
                while !tree.ends_with(';') {
                    tree += lines.next().unwrap();
                }
                for (path, alias) in leaves(tree.trim_end_matches(';'), "") {
                    match absolute(&path) {
                        Some(name) if is_export => drop(exports.insert([&module[..], &[alias]].concat(), name)),
                        name => named.extend(name.map(|name| (module, name))),
                    }
                }
            } else if !line.starts_with("//") {
                let words = line.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
                named.extend(words.filter(|word| word.contains("::")).filter_map(absolute).map(|name| (module, name)));
            }
        }
    }
    let mut graph = Graph::new();
    for (module, mut name) in named {
        let file = loop {
            let length = (0..=name.len()).rfind(|&length| sources.contains_key(&name[..length])).unwrap_or(0);
            match name.get(..=length).and_then(|item| exports.get(item)) {
                Some(origin) => name = origin.clone(),
                None => break name[..length].to_vec(),
            }
        };
        if file != *module {
            graph.entry(module.clone()).or_default().insert(file);
        }
    }
    graph
}

fn faults(sources: &BTreeMap<Name, String>) -> Vec<String> {
    let mut graph = import_graph(sources);
    let layer = |name: &Name| LAYERS.iter().position(|layer| layer.contains(&name[0].as_str())).expect("a layer");
    let mut faults = Vec::new();
    for (file, imported) in &graph {
        for other in imported {
            if other.is_empty() {
                faults.push(format!("{} imports through lib.rs", file.join("/")));
            } else if layer(other) > layer(file) {
                faults.push(format!("{} imports upward from {}", file.join("/"), other.join("/")));
            }
        }
    }
    // Peel off the files that import nothing that is left, or that nothing left imports. Only circles remain.
    loop {
        let before = graph.clone();
        graph.retain(|file, imported| {
            imported.iter().any(|other| before.contains_key(other)) && before.values().any(|it| it.contains(file))
        });
        if graph.len() == before.len() {
            break;
        }
    }
    faults.extend(graph.keys().map(|file| format!("{} is in a circle", file.join("/"))));
    faults
}

#[test]
fn imports_point_one_way() {
    let mut sources = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut sources);
    assert!(import_graph(&sources).len() > 100);
    assert_eq!(faults(&sources), Vec::<String>::new());
}

#[test]
fn each_kind_of_fault_is_found() {
    let files = [
        ("planner", "pub use b::B;"),
        ("planner/a", "use super::{B, c::C};"),
        ("planner/b", "fn f() { super::a::g() }"),
        ("planner/c", "use crate::Error;\nuse crate::mission::{\n    Mission,\n};"),
        ("mission", ""),
    ];
    let sources = files.map(|(path, source)| (path.split('/').map(String::from).collect(), source.to_owned()));
    assert_eq!(
        faults(&sources.into()),
        [
            "planner/c imports through lib.rs",
            "planner/c imports upward from mission",
            "planner/a is in a circle",
            "planner/b is in a circle"
        ]
    );
}
