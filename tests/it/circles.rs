//! No two files of a stage import each other, directly or through others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use regex_lite::Regex;

use crate::support::root;

/// A module's file without its `.rs` or `mod.rs`.
type Module = PathBuf;

/// Without its tests and comments.
fn code_of(module: &Path) -> Option<String> {
    let files = [module.with_extension("rs"), module.join("mod.rs")];
    let text = files.iter().find_map(|file| std::fs::read_to_string(file).ok())?;
    let lines = text.split("#[cfg(test)]\nmod tests {").next()?.lines();
    Some(lines.filter(|line| !line.trim_start().starts_with("//")).join("\n"))
}

/// Each path that the code names, with whether it is only passed on by a `pub use`.
fn paths_in(code: &str) -> Vec<(Vec<String>, bool)> {
    let path = Regex::new(r"(pub(?:\(\w+\))? use )?\b((?:\w+::)+)(?:\{([^}]*)\}|(\w+))").unwrap();
    let mut paths = Vec::new();
    for found in path.captures_iter(code) {
        for last in found.get(3).or(found.get(4)).unwrap().as_str().split(',') {
            let whole = format!("{}{}", &found[2], last.trim());
            paths.push((whole.split("::").map(str::to_owned).collect(), found.get(1).is_some()));
        }
    }
    paths
}

/// The module that defines what a path names.
fn definer(mut module: Module, path: &[String]) -> Module {
    for name in path.iter().filter(|name| !name.is_empty()) {
        match name.as_str() {
            "crate" => module = root().join("src"),
            "super" => _ = module.pop(),
            _ if code_of(&module.join(name)).is_some() => module.push(name),
            _ => {
                let brought_in = paths_in(&code_of(&module).unwrap_or_default())
                    .into_iter()
                    .find(|(path, _)| path.last() == Some(name) && code_of(&module.join(&path[0])).is_some());
                return brought_in.map_or(module.clone(), |(path, _)| definer(module, &path));
            }
        }
    }
    module
}

fn add_imports(module: Module, imports: &mut BTreeMap<Module, BTreeSet<Module>>) {
    let code = code_of(&module).unwrap();
    let used = paths_in(&code).into_iter().filter(|(_, is_passed_on)| !is_passed_on);
    let others = used.map(|(path, _)| definer(module.clone(), &path)).filter(|other| *other != module);
    imports.insert(module.clone(), others.collect());
    let children = code.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    children.filter(|&child| child != "tests").for_each(|child| add_imports(module.join(child), imports));
}

#[test]
fn there_is_no_circle_of_imports() {
    let mut imports = BTreeMap::new();
    for stage in ["simulate", "format", "prove"] {
        add_imports(root().join("src").join(stage), &mut imports);
    }
    assert!(
        imports[&root().join("src/simulate/runner")].contains(&root().join("src/simulate/engine/driver"))
    );
    // What imports nothing that is left, or is imported by nothing that is left, is in no circle.
    loop {
        let left = imports.clone();
        imports.retain(|module, used| {
            used.retain(|other| left.contains_key(other));
            !used.is_empty() && left.values().any(|used| used.contains(module))
        });
        if imports == left {
            break;
        }
    }
    assert!(imports.is_empty(), "{imports:#?}");
}
