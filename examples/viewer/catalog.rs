//! The files that can be opened from the list: a game's, the shelf's, and those beside the model.

use std::collections::BTreeMap;

use bevy::{asset::AssetPath, prelude::*};
use bevy_mdl::{format::files::Files, prelude::*};

use crate::{export::SourceFiles, inbox::Inbox, platform, subject::Subject};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Model,
    Creature,
    /// A door, a placeable or an item.
    Object,
    Module,
}

impl Kind {
    fn of(path: &str) -> Option<Self> {
        let path = path.to_lowercase();
        Some(match path.rsplit_once('.')?.1 {
            "mdl" | "ascii" | "md2" | "md3" | "mdc" | "mdm" | "char" | "anim" => Self::Model,
            "cfg" if path.ends_with("animation.cfg") => Self::Model,
            "utc" => Self::Creature,
            "utd" | "utp" | "uti" => Self::Object,
            "mod" | "lyt" => Self::Module,
            "rim" if !path.ends_with("_s.rim") => Self::Module,
            _ => return None,
        })
    }
}

pub struct Entry {
    pub path: AssetPath<'static>,
    pub kind: Kind,
}

/// By the name that is shown, in lower case.
#[derive(Resource, Default)]
pub struct Catalog(pub BTreeMap<String, Entry>);

impl Catalog {
    pub fn can_open(path: &str) -> bool {
        Kind::of(path).is_some()
    }

    /// Adds those of a source's files that can be opened.
    pub fn add(&mut self, source: &'static str, paths: impl IntoIterator<Item = String>) {
        for name in paths {
            self.insert(
                &name,
                AssetPath::from_path_buf((&name).into()).with_source(source),
            );
        }
    }

    fn insert(&mut self, name: &str, path: AssetPath<'static>) {
        if let Some(kind) = Kind::of(name) {
            self.0.insert(name.to_lowercase(), Entry { path, kind });
        }
    }
}

/// The user has given these files to an asset source.
#[derive(Event)]
pub struct Listed(pub &'static str, pub Vec<String>);

/// The names of the files in a folder.
#[derive(Event)]
struct Neighbours(AssetPath<'static>, Vec<String>);

pub fn plugin(app: &mut App) {
    app.init_resource::<Catalog>()
        .add_observer(list_neighbours)
        .add_observer(|listed: On<Listed>, mut catalog: ResMut<Catalog>| {
            catalog.add(listed.0, listed.1.iter().cloned());
        })
        .add_observer(|found: On<Neighbours>, mut catalog: ResMut<Catalog>| {
            let Neighbours(folder, names) = &*found;
            for name in names {
                let path = AssetPath::from_path_buf(folder.path().join(name));
                let path = path.with_source(folder.source().clone_owned());
                // The game's own model of that name stays in the list.
                match catalog.0.get(&name.to_lowercase()) {
                    Some(other) if other.path.source() != path.source() => {
                        catalog.insert(&format!("./{name}"), path)
                    }
                    _ => catalog.insert(name, path),
                }
            }
        });
}

fn list_neighbours(
    added: On<Add, Subject>,
    roots: Query<&MdlRoot>,
    catalog: Res<Catalog>,
    server: Res<AssetServer>,
    inbox: Res<Inbox>,
) {
    let path = roots.get(added.entity).ok().and_then(|root| root.0.path());
    let unlisted = path.filter(|&path| catalog.0.values().all(|it| it.path != *path));
    if let Some(folder) = unlisted.and_then(AssetPath::parent) {
        let (files, inbox) = (SourceFiles::new(&server), inbox.clone());
        platform::spawn(async move || {
            if let Some(listing) = files.list(&SourceFiles::path(&folder)).await {
                inbox.trigger(Neighbours(
                    folder,
                    listing.names().map(String::from).collect(),
                ));
            }
        });
    }
}
