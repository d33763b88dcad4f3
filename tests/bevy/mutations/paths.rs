//! No name in a file reaches outside its asset source.

use std::{fs, path::Path};

use bevy::prelude::*;
use bevy_mdl::{FileRole, MdlWarning, prelude::*};

use crate::{
    models::{model, triangle},
    props::tga,
    support::{MemorySource, TestApp},
    wolfet::build::{self, Edit},
};

fn write(folder: &Path, path: &str, content: impl AsRef<[u8]>) {
    let path = folder.join(path);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content).unwrap();
}

/// Runs `test` on a source on disk, with each way to name a folder that holds a file of every
/// kind, and with whether that folder is inside the source.
fn for_each_way(test: impl Fn(&mut TestApp, &Path, &str, bool)) {
    let outer = tempfile::tempdir().unwrap();
    let (outer, source) = (outer.path(), &outer.path().join("assets"));
    for folder in [outer, source] {
        write(folder, "x/prop.mdl", model("NULL", ""));
        write(folder, "x/picture.tga", tga(1, &[[255; 4]]));
        for (path, content) in build::game() {
            write(
                folder,
                &format!("x/{}", path.rsplit('/').next().unwrap()),
                content,
            );
        }
    }
    let absolute = format!("{}/x", outer.display());
    for way in [
        "x",
        "../x",
        "..\\x",
        "x/../../x",
        &absolute,
        &format!("file://{absolute}"),
    ] {
        let mut app = App::new();
        let assets = AssetPlugin {
            file_path: source.to_str().unwrap().to_owned(),
            watch_for_changes_override: Some(false),
            ..default()
        };
        app.add_plugins((MinimalPlugins, assets, MdlPlugins));
        test(
            &mut TestApp::start(app, MemorySource::default()),
            source,
            way,
            way == "x",
        );
    }
}

fn missing(app: &mut TestApp, path: &str, wanted: FileRole) -> usize {
    let model = app.load(path);
    let warnings = app.asset(&model).warnings().iter();
    warnings
        .filter(|it| matches!(it, MdlWarning::Missing { role, .. } if *role == wanted))
        .count()
}

#[test]
fn kotor_names_stay_inside() {
    for_each_way(|app, source, way, is_inside| {
        let node = |kind, body: &str| {
            model(
                "NULL",
                &format!("node {kind} n; parent root; {body}; endnode"),
            )
        };
        let textured =
            |texture: &str| model("NULL", &triangle("n", "root", &format!("bitmap {texture}")));
        write(source, "shiny.tga", tga(1, &[[255; 4]]));
        write(source, "shiny.txi", format!("envmaptexture {way}/picture"));
        let flare = format!("flareradius 1; texturenames 1; {way}/picture");
        for (path, role, text) in [
            (
                "supermodel.mdl",
                FileRole::Supermodel,
                model(&format!("{way}/prop"), ""),
            ),
            (
                "reference.mdl",
                FileRole::Model,
                node("reference", &format!("refModel {way}/prop")),
            ),
            (
                "chunk.mdl",
                FileRole::Model,
                node("emitter", &format!("chunkname {way}/prop")),
            ),
            (
                "room.lyt",
                FileRole::Model,
                format!("roomcount 1\n{way}/prop 0 0 0"),
            ),
            (
                "texture.mdl",
                FileRole::Texture,
                textured(&format!("{way}/picture")),
            ),
            ("reflection.mdl", FileRole::Texture, textured("shiny")),
            ("flare.mdl", FileRole::Texture, node("light", &flare)),
        ] {
            write(source, path, text);
            assert_eq!(
                missing(app, path, role),
                usize::from(!is_inside),
                "{path} by {way}"
            );
        }
    });
}

#[test]
fn enemy_territory_names_stay_inside() {
    for_each_way(|app, source, way, is_inside| {
        for (index, (file, name)) in [
            (build::CHARACTER, "models/players/guard/body.mdm"),
            (build::CHARACTER, "animations/guard.anim"),
            (build::CHARACTER, "red"),
            (build::GROUP, "animations/guard/moves.mdx"),
            (build::GROUP, "animations/guard/moves.aninc"),
            (build::SKIN, "models/players/red.tga"),
        ]
        .into_iter()
        .enumerate()
        {
            // The game's own copy goes, since a file is also looked for by its last name alone.
            let last = if name == "red" {
                "body_red.skin"
            } else {
                name.rsplit('/').next().unwrap()
            };
            let mut game = build::game();
            game.retain(|(path, _)| !path.ends_with(last));
            let (_, text) = game.iter().find(|(path, _)| path == file).unwrap();
            let text = String::from_utf8_lossy(text).replace(name, &format!("{way}/{last}"));
            for (path, content) in game.with(file, text) {
                write(source, &format!("{index}/{path}"), content);
            }
            let is_whole = app
                .try_load(&format!("{index}/{}", build::CHARACTER))
                .is_ok_and(|model| {
                    let model: &Mdl = app.asset(&model);
                    model.warnings().is_empty()
                        && app.asset(model.supermodel().unwrap()).warnings().is_empty()
                });
            assert_eq!(is_whole, is_inside, "{last} by {way}");
        }
    });
}
