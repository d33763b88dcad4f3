//! The models that ship with the crate.

use std::{fs, path::PathBuf};

use bevy_mdl::format::kotor::{self, Model, NodeKind};

fn file(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
        .join("assets/showcase")
        .join(name)
}

fn model(name: &str) -> Model {
    let [mdl, mdx] = ["mdl", "mdx"].map(|kind| fs::read(file(name).with_extension(kind)).unwrap());
    kotor::parse(&mdl, Some(&mdx)).unwrap()
}

#[test]
fn every_model_is_sound_and_has_its_textures() {
    for name in ["s_sentinel", "hero", "head", "blade", "stage", "sky"] {
        let model = model(name);
        assert_eq!(model.warnings, []);
        let textures = model.nodes.into_iter().flat_map(|node| match node.kind {
            NodeKind::Mesh(mesh) => vec![mesh.texture, mesh.lightmap],
            NodeKind::Emitter(emitter) => vec![emitter.texture],
            NodeKind::Light(light) => light.flares.into_iter().map(|f| f.texture).collect(),
            _ => Vec::new(),
        });
        for texture in textures.flatten() {
            assert!(file(&texture).with_extension("tga").exists(), "{texture}");
        }
    }
}

#[test]
fn the_hero_inherits_the_clips_that_the_examples_play() {
    let supermodel = model(&model("hero").supermodel.unwrap());
    let names = supermodel.animations.iter().map(|clip| &clip.name);
    assert!(names.eq(["idle", "walk", "swing", "pause1", "run", "talk"]));
}

#[test]
fn the_showcase_stays_under_two_megabytes() {
    let entries = fs::read_dir(file("")).unwrap();
    let bytes: u64 = entries
        .map(|entry| entry.unwrap().metadata().unwrap().len())
        .sum();
    assert!(bytes < 2_000_000, "{bytes}");
}
