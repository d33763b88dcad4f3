//! The crate's modules import only those that come before them.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

/// From the lowest to the highest, as `docs/architecture.md` lists them.
const ORDER: [&str; 24] = [
    "sync",
    "format",
    "vfs",
    "model",
    "import",
    "export",
    "cli",
    "scenes",
    "schedule",
    "asset",
    "spawn",
    "animation",
    "material",
    "walkmesh",
    "area",
    "posed",
    "picking",
    "effects",
    "physics",
    "loader",
    "kotor",
    "gameplay",
    "install",
    "plugins",
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries
            .flat_map(|it| sources(&it.unwrap().path()))
            .collect(),
        Err(_) => Vec::from_iter((path.extension().unwrap() == "rs").then(|| path.to_owned())),
    }
}

/// The code of a file without its comments, as words and single signs.
fn tokens(text: &str) -> Vec<&str> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in text.lines() {
        let mut rest = line.split("//").next().unwrap().trim_start();
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len());
            let (token, after) = rest.split_at(word.max(first.len_utf8()));
            tokens.push(token);
            rest = after.trim_start();
        }
    }
    tokens
}

/// The first names of the paths that `tokens` begin with: one path, or several in braces.
fn first_names<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    let (mut names, mut depth) = (Vec::new(), 0);
    for pair in tokens.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match (depth, pair[0]) {
            (0, _) if names.is_empty() => return vec![pair[0]],
            (0, _) => break,
            (1, "{" | ",") if pair[1] != "}" => names.push(pair[1]),
            _ => {}
        }
    }
    names
}

/// What a file that is `depth` modules below the root names at the root.
fn named_at_root(text: &str, depth: usize) -> BTreeSet<&str> {
    let tokens = tokens(text);
    // Inside a module of tests, `super` means the file itself.
    let tests = tokens.windows(3).position(|it| it == ["mod", "tests", "{"]);
    let upwards = ["super", ":", ":"].repeat(depth);
    let starts = (0..tokens.len()).filter_map(|at| {
        let climbs = tokens[at..]
            .strip_prefix(&upwards[..])
            .filter(|_| tests.is_none_or(|it| at < it));
        tokens[at..].strip_prefix(&["crate", ":", ":"]).or(climbs)
    });
    starts.flat_map(first_names).collect()
}

/// The module from which `lib.rs` re-exports an item.
fn home<'a>(lib: &[&'a str], item: &str) -> Option<&'a str> {
    let at = lib.iter().position(|token| *token == item)?;
    lib[..=at]
        .iter()
        .rev()
        .copied()
        .find(|token| ORDER.contains(token))
}

#[test]
fn no_module_imports_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let lib = std::fs::read_to_string(root.join("lib.rs")).unwrap();
    let lib = tokens(&lib);
    let rank = |module: &str| ORDER.iter().position(|it| *it == module);
    let (mut faults, mut imports) = (Vec::new(), 0);
    for file in sources(&root) {
        let below = file.strip_prefix(&root).unwrap().with_extension("");
        let names = Vec::from_iter(
            below
                .iter()
                .map(|it| it.to_str().unwrap())
                .filter(|it| *it != "mod"),
        );
        if matches!(names[0], "lib" | "bin") {
            continue;
        }
        let own =
            rank(names[0]).unwrap_or_else(|| panic!("{} has no place in the order", names[0]));
        for name in named_at_root(&std::fs::read_to_string(&file).unwrap(), names.len()) {
            imports += 1;
            let used = rank(name).or_else(|| rank(home(&lib, name)?));
            if used.is_none_or(|used| used > own) {
                faults.push(format!("{} imports {name}", below.display()));
            }
        }
    }
    assert!(imports > 300, "only {imports} imports were found");
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn imports_are_found_in_every_spelling() {
    let text = "use crate::{a::{x, y}, B,\n c::z,};\nuse super::super::d; // crate::e\nfn f() { crate::g::h(super::i) }";
    assert_eq!(
        named_at_root(text, 2),
        BTreeSet::from(["B", "a", "c", "d", "g"])
    );
}
