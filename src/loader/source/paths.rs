//! Asset paths as the strings that [`Files`](crate::format::files::Files) take.
//!
//! A file is `folder/name` or `source://folder/name`. The top folder of a named source is
//! `source:/`, so that adding a slash and a name works there as anywhere.

use std::path::MAIN_SEPARATOR;

use bevy_asset::AssetPath;

pub fn spell(path: &AssetPath) -> String {
    let within = path.path().to_string_lossy().replace(MAIN_SEPARATOR, "/");
    match path.source().as_str() {
        Some(source) => format!("{source}://{within}"),
        None => within,
    }
}

pub fn spell_folder(folder: &AssetPath) -> String {
    let spelt = spell(folder);
    spelt.strip_suffix('/').unwrap_or(&spelt).to_owned()
}

/// The top folder of the source that holds a file.
pub fn source_root(path: &str) -> &str {
    path.find("://").map_or("", |colon| &path[..colon + 2])
}

/// The asset path of a file or a folder.
pub fn asset_path(path: &str) -> AssetPath<'static> {
    let in_source = |within: &str| AssetPath::from_path_buf(within.into());
    match (path.split_once("://"), path.strip_suffix(":/")) {
        (Some((source, within)), _) => in_source(within).with_source(source.to_owned()),
        (None, Some(source)) => in_source("").with_source(source.to_owned()),
        (None, None) => in_source(path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::files::{child, split};

    #[test]
    fn a_companion_stays_in_the_source_and_the_folder_of_its_model() {
        for folder in ["", "a/b/", "kotor://", "web://a/", "../a/", "/a/"] {
            let model = spell(&format!("{folder}m.mdl").into());
            let beside = asset_path(&child(split(&model).0, "t.tga"));
            assert_eq!(beside, format!("{folder}t.tga").into());
            assert_eq!(spell_folder(&folder.into()), split(&model).0);
            assert_eq!(asset_path(split(&model).0), folder.into());
        }
    }
}
