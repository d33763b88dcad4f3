//! Files to assets.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_mdl::{
    FileRole,
    format::wolfet::Mount,
    gameplay::{WolfEtBody, WolfEtClip},
    prelude::*,
};

use super::{app, app_with, assert_at, build::*, place, show};
use crate::support::{missing, warnings};

#[test]
fn a_mesh_and_a_character_inherit_the_same_clips() {
    let mut app = app(game());
    let [group, mesh, character] = [GROUP, MESH, CHARACTER].map(|path| app.load(path));
    for model in [&mesh, &character] {
        let model = app.asset(model);
        assert_eq!(model.supermodel(), Some(&group));
        assert_eq!((model.animations().len(), model.warnings()), (0, &[][..]));
        let names = Vec::from_iter(model.nodes().iter().map(|node| node.name()));
        assert_eq!(
            names,
            ["Pelvis", "Spine", "Chest", "Head", "tag_hat", "U_Body"]
        );
    }
    let walk = app.asset(&group).animation("walk").unwrap();
    assert_eq!((walk.length(), walk.is_looping()), (0.3, true));
    assert_eq!(walk.get::<WolfEtClip>().unwrap().0.move_speed, 7.0);
}

#[test]
fn two_groups_share_the_frames_of_one_skeleton() {
    let character = "characterDef { mesh models/players/guard/body.mdm animationGroup b.anim }";
    let group = "animgroup { animfile animations/guard/moves.mdx { nod 0 2 0 5 0 0 0 } }";
    let mut app = app(game()
        .with("game/b.char", character)
        .with("game/b.anim", group));
    let models = [CHARACTER, "game/b.char"].map(|path| app.load(path));
    let [first, second] = models.each_ref().map(|model| app.asset(model));
    assert_ne!(first.supermodel(), second.supermodel());
    let frames = |model: &Mdl| {
        model
            .get::<WolfEtBody>()
            .unwrap()
            .files()
            .animations
            .skeleton()
            .clone()
    };
    assert!(Arc::ptr_eq(&frames(first), &frames(second)));
}

#[test]
fn a_skeleton_without_a_table_plays_as_one_clip() {
    let mut app = app(game().without(TABLE));
    let root = app.spawn(SKELETON);
    show(&mut app, root, "moves", 0.1);
    assert_at(place(&app, root, "head"), [50.0, 0.0, 0.0]);
}

#[test]
fn a_clip_loads_by_its_label() {
    let mut app = app(game());
    let clip = app
        .try_load::<AnimationClip>(&format!("{GROUP}#Animation/walk"))
        .unwrap();
    assert_eq!(app.asset(&clip).duration(), 0.4);
}

#[test]
fn without_a_skeleton_the_error_says_what_was_tried() {
    let error = app(game().without(GROUP))
        .try_load::<Mdl>(MESH)
        .unwrap_err()
        .to_string();
    for tried in [
        "guard/body.mdx",
        "animations/guard.anim",
        "animations/human_base.anim",
    ] {
        assert!(error.contains(tried), "{error}");
    }
}

#[test]
fn the_settings_name_the_root_the_skeleton_and_the_skin() {
    let tree = game()
        .moved(MESH, "loose/body.mdm")
        .moved(GROUP, "groups/any.anim")
        .with(
            "loose/body_blue.skin",
            "md3_hat, cap.md3 u_body, models/players/red",
        );
    let mut app = app(tree);
    let model = app
        .server()
        .load_builder()
        .with_settings(|settings: &mut bevy_mdl::MdlLoaderSettings| {
            settings.game_root = Some("game".into());
            settings.animations = Some("groups/any.anim".into());
            settings.skin = Some("blue".into());
        })
        .load("loose/body.mdm");
    let root = app.world_mut().spawn(MdlRoot(model)).id();
    app.until_ready(root);
    assert_eq!(app.get::<MdlInstance>(root).animations().count(), 5);
    assert_eq!(
        app.get::<WolfEtBody>(root).accessories()[0].model,
        "cap.md3"
    );
}

#[test]
fn accessories_are_data_on_the_root() {
    let mut app = app(game());
    let root = app.spawn(CHARACTER);
    let [pack] = app.get::<WolfEtBody>(root).accessories() else {
        panic!("there is one accessory");
    };
    assert_eq!(
        (&*pack.model, pack.mount()),
        ("models/pack.md3", Some(Mount::Body("tag_back")))
    );
}

#[test]
fn a_surface_gets_the_texture_that_its_skin_names() {
    let mut app = app(game());
    let material = app
        .try_load::<StandardMaterial>(&format!("{MESH}#Material0"))
        .unwrap();
    let image = app.asset(&material).base_color_texture.clone().unwrap();
    app.until(|world| world.resource::<Assets<Image>>().contains(&image));
    assert_eq!(app.asset(&image).size(), UVec2::splat(2));
}

#[test]
fn a_missing_texture_gives_one_warning_if_textures_are_wanted() {
    let missing = [missing(FileRole::Texture, "models/players/red.tga")];
    for (wanted, expected) in [(true, &missing[..]), (false, &[])] {
        let mut app = app_with(game().without(TEXTURE), |settings| {
            settings.load_textures = Some(wanted)
        });
        let model = app.load(CHARACTER);
        assert_eq!(warnings(app.asset(&model)), expected);
        assert_eq!(app.asset(&model).meshes().len(), 1);
    }
}

#[test]
fn a_faulty_row_is_reported_once_by_its_group() {
    let mut app = app(game().with(TABLE, "walk 0 9 0 10 0 0 0"));
    let [character, group] = [CHARACTER, GROUP].map(|path| app.load(path));
    assert_eq!(app.asset(&character).warnings(), []);
    let warnings = app.asset(&group).warnings();
    assert!(
        matches!(warnings, [one] if one.to_string().contains("cut short")),
        "{warnings:?}"
    );
}

#[test]
fn a_changed_skeleton_reaches_a_model_that_plays() {
    let mut app = app(game());
    let root = app.spawn_with(CHARACTER, MdlAnimator::playing("lie"));
    let mut frames = column_frames();
    frames[2].0 = [0.0, 0.0, 100.0];
    app.edit(SKELETON, mdx(&COLUMN, &frames));
    app.until(|world| {
        let pelvis = world
            .get::<MdlInstance>(root)
            .and_then(|model| model.node("pelvis"));
        pelvis.is_some_and(|pelvis| world.get::<Transform>(pelvis).unwrap().translation.z == 100.0)
    });
}
