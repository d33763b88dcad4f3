//! Finding the character, skeleton and skin of a mesh, which names none of them.

use std::collections::VecDeque;

use super::{
    Character,
    search::{Roots, has_extension, normalise, without_extension},
};
use crate::format::files::{Files, child, split};

/// The game's own animations, which nearly every mesh is made for.
pub(super) const STOCK_ANIMATIONS: [&str; 2] = [
    "animations/human_base.anim",
    "animations/human/base/body.mdx",
];

/// A folder named `characters` need not be the game's, so the walk through it is kept short.
const WALK_DEPTH: usize = 4;
const WALK_ENTRIES: usize = 1_024;

/// The first character that wears a mesh or, failing that, leaves it as a corpse.
///
/// A corpse is returned with the corpse's mesh and skin as its own.
pub(super) async fn character_of<F: Files>(roots: &Roots<'_, F>, mesh: &str) -> Option<Character> {
    let mesh = format!("/{}", mesh.to_lowercase());
    let is_mesh = |name: &str| {
        normalise(name).is_some_and(|name| mesh.ends_with(&format!("/{}", name.to_lowercase())))
    };
    for root in &roots.folders {
        let mut corpse = None;
        for path in character_files(roots.files, root).await {
            let bytes = roots.files.read(&path).await;
            let Some(character) = bytes.and_then(|bytes| Character::parse(&bytes).ok()) else {
                continue;
            };
            if is_mesh(&character.mesh) {
                return Some(character);
            }
            if let Some(mesh) = character.undressed_corpse_model.clone()
                && is_mesh(&mesh)
            {
                corpse.get_or_insert(Character {
                    mesh,
                    skin: character.undressed_corpse_skin.clone(),
                    skin_root: None,
                    ..character
                });
            }
        }
        if corpse.is_some() {
            return corpse;
        }
    }
    None
}

async fn character_files(files: &impl Files, root: &str) -> Vec<String> {
    let top = files.find_folder(&child(root, "characters")).await;
    let mut folders: VecDeque<_> = top
        .into_iter()
        .map(|(path, list)| (path, list, 0))
        .collect();
    let (mut found, mut visits) = (Vec::new(), 0);
    while let Some((folder, listing, depth)) = folders.pop_front() {
        let names: Vec<String> = listing.names().map(str::to_owned).collect();
        for name in names {
            let path = child(&folder, &name);
            if has_extension(&name, "char") {
                found.push(path);
            } else if name.contains('.') || depth == WALK_DEPTH {
                continue;
            } else if let Some(listing) = files.list(&path).await {
                folders.push_back((path, listing, depth + 1));
            }
            visits += 1;
            if visits == WALK_ENTRIES {
                return found;
            }
        }
    }
    found
}

/// The skins beside a mesh that are named after it, the likeliest first.
pub(crate) async fn skins_beside(files: &impl Files, mesh: &str) -> Vec<String> {
    const MOST: usize = 64;
    let (stem, folder) = (without_extension(mesh), split(mesh).0);
    let mut skins = Vec::new();
    // The game's are named after their folder, which helps where folders cannot be listed.
    for suffix in [&format!("_{}", split(folder).1), "_default", ""] {
        skins.extend(files.find(&format!("{stem}{suffix}.skin")).await);
    }
    if let Some(listing) = files.list(folder).await {
        let prefix = format!("{}_", split(stem).1.to_lowercase());
        let is_named =
            |name: &&str| name.to_lowercase().starts_with(&prefix) && has_extension(name, "skin");
        let names = listing.names().filter(is_named).take(MOST);
        skins.extend(names.map(|name| child(folder, name)));
    }
    skins
}
