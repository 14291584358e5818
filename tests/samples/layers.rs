//! Files import one way.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Each uses only those of a lower level.
const LAYERS: [(&str, &[(&str, usize)]); 2] = [
    ("samples", &[("data", 0), ("piece", 1), ("fit", 2), ("reduce", 2), ("quadrature", 3)]),
    (TABLE, &[("text", 0), ("remarks", 0), ("arguments", 1), ("infer", 2), ("dataset", 3)]),
];
const TABLE: &str = "bin/nlquad/table";

type Module = Vec<String>;

fn sources(folder: &Path, module: &[String], found: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_string();
        let own = if name == "mod" { module.to_vec() } else { [module, &[name]].concat() };
        if path.is_dir() {
            sources(&path, &own, found);
        } else {
            found.insert(own, std::fs::read_to_string(path).unwrap());
        }
    }
}

/// The files that each file names by a path.
fn imports(folder: &str) -> BTreeMap<Module, Vec<Module>> {
    let mut files = BTreeMap::new();
    sources(&PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src").join(folder), &[], &mut files);
    files.retain(|module, _| module.first().is_none_or(|name| name != "tests"));
    let root = format!("crate::{}::", folder.trim_start_matches("bin/nlquad/").replace('/', "::"));
    let of = |(module, text): (&Module, &String)| {
        let code: String = text
            .lines()
            .take_while(|line| *line != "mod tests {")
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        let mut targets = Vec::new();
        for (prefix, base) in
            [(root.as_str(), &[][..]), ("super::", &module[..module.len().max(1) - 1])]
        {
            // The parent of the folder is no part of it.
            for rest in code.split(prefix).skip(1).filter(|_| !module.is_empty()) {
                let end = rest.find(|c: char| !(c.is_alphanumeric() || "_:".contains(c))).unwrap();
                let (path, rest) = rest.split_at(end);
                let names =
                    rest.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
                for name in names.split(',').map(str::trim) {
                    let mut target = base.to_vec();
                    target.extend(format!("{path}{name}").split("::").map(String::from));
                    while !files.contains_key(&target) {
                        target.pop();
                    }
                    targets.push(target);
                }
            }
        }
        // A `mod.rs` uses its children.
        targets.extend(
            files
                .keys()
                .filter(|child| child.split_last().is_some_and(|(_, parent)| parent == module))
                .cloned(),
        );
        (module.clone(), targets)
    };
    files.iter().map(of).collect()
}

#[test]
fn each_layer_uses_only_those_below_it() {
    for (folder, layers) in LAYERS {
        let level = |module: &Module| layers.iter().find(|(name, _)| *name == module[0]).unwrap().1;
        for (module, targets) in imports(folder).iter().filter(|(module, _)| !module.is_empty()) {
            for target in targets {
                assert!(
                    target[0] == module[0] || level(target) < level(module),
                    "{module:?} uses {target:?}"
                );
            }
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for folder in
        ["samples", "simd", "pade_laplace", "function/formula", "enclosure", "expression", TABLE]
    {
        let mut left = imports(folder);
        assert!(left.values().flatten().count() > 2 * left.len());
        while let Some(leaf) =
            left.iter().find(|(_, targets)| targets.iter().all(|t| !left.contains_key(t)))
        {
            left.remove(&leaf.0.clone());
        }
        assert!(left.is_empty(), "in {folder}, a circle lies among {:?}", left.keys());
    }
}
