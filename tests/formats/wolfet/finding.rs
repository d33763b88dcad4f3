//! How a mesh comes by its skeleton, clips, skin and textures.

use std::sync::Arc;

use bevy_mdl::format::{
    Place,
    wolfet::{MdxCache, Search},
};

use super::{animations, animations_with, body, body_with, build::*, clip_names, warnings};

const BESIDE: &str = "game/models/players/guard/body.mdx";

fn skeleton() -> Vec<u8> {
    mdx(&COLUMN, &column_frames())
}

fn group_of(files: &[&str]) -> String {
    let blocks = files.iter().map(|file| format!("animfile {file} {{ }}"));
    format!("animgroup {{ {} }}", String::from_iter(blocks))
}

#[test]
fn a_mesh_and_its_character_give_the_same_body() {
    for path in [MESH, CHARACTER] {
        let body = body(game(), path).unwrap();
        assert_eq!((&*body.mesh_path, &*body.animations_path), (MESH, GROUP));
        assert_eq!(body.skin_path.as_deref(), Some(SKIN));
        assert_eq!(body.textures, [Some(TEXTURE.to_owned())]);
        assert_eq!(warnings(&body), [""; 0]);
    }
}

#[test]
fn the_skeleton_is_guessed_in_order() {
    let (stock_group, stock_mdx) = (
        "game/animations/human_base.anim",
        "game/animations/human/base/body.mdx",
    );
    let mut tree = game()
        .with(BESIDE, skeleton())
        .with(stock_group, group_of(&["animations/human/base/body.mdx"]))
        .with(stock_mdx, skeleton());
    for expected in [BESIDE, GROUP, stock_group, stock_mdx] {
        assert_eq!(body(tree.clone(), MESH).unwrap().animations_path, expected);
        tree = tree.without(expected);
    }
    let message = body(tree, MESH).unwrap_err().to_string();
    for tried in [
        BESIDE,
        "animations/guard.anim",
        "animations/human_base.anim",
        "human/base/body.mdx",
    ] {
        assert!(message.contains(tried), "{message}");
    }
}

#[test]
fn a_skeleton_beside_the_mesh_keeps_the_clips_of_a_group_that_names_it() {
    let group = "animgroup { animfile models/players/guard/body.mdx { nod 0 2 0 5 0 0 0 } }";
    let body = body(game().with(BESIDE, skeleton()).with(GROUP, group), MESH).unwrap();
    assert_eq!(clip_names(&body.animations), ["nod"]);
}

#[test]
fn a_skeleton_takes_the_table_beside_it_or_is_one_clip() {
    assert_eq!(animations(game(), SKELETON).unwrap().clips().count(), 5);
    let bare = animations(game().without(TABLE), SKELETON).unwrap();
    assert_eq!(clip_names(&bare), ["moves"]);
    assert_eq!(bare.clip("moves").unwrap().0.cycle(), Some(0.0..0.2));
}

#[test]
fn a_group_does_without_files_that_are_missing_or_have_other_bones() {
    let group = group_of(&["gone.mdx", "animations/guard/moves.mdx", "short.mdx"]);
    let short = mdx(&COLUMN[..1], &[([0.0; 3], vec![[0.0; 5]])]);
    let group = animations(
        game().with(GROUP, group).with("game/short.mdx", short),
        GROUP,
    )
    .unwrap();
    assert_eq!(
        (clip_names(&group), group.warnings.len()),
        (vec!["moves"], 2)
    );
}

#[test]
fn a_corrupt_companion_is_blamed() {
    for companion in [SKELETON, MESH] {
        let error = body(game().with(companion, "nonsense"), CHARACTER).unwrap_err();
        assert_eq!(
            (error.companion(), error.place()),
            (Some(companion), Place::Offset(0))
        );
    }
}

#[test]
fn a_mod_takes_what_it_lacks_from_the_base_game() {
    let base = "etmain/animations/guard/moves.mdx";
    let body = body(game().moved(SKELETON, base), CHARACTER).unwrap();
    assert_eq!(body.animations.files[0].path, base);
}

#[test]
fn files_copied_into_one_folder_still_find_each_other() {
    let flatten =
        |(path, bytes): (String, _)| (format!("copy/{}", path.rsplit('/').next().unwrap()), bytes);
    let body = body(game().into_iter().map(flatten).collect(), "copy/guard.char").unwrap();
    assert_eq!(body.textures, [Some("copy/red.tga".to_owned())]);
    assert_eq!(warnings(&body), [""; 0]);
}

#[test]
fn a_search_overrules_every_guess() {
    let tree = game()
        .with("other/moves.mdx", skeleton())
        .with("other/blue.tga", "")
        .with(
            "game/models/players/guard/body_blue.skin",
            "u_body, blue.tga",
        );
    for skin in ["blue", "models/players/guard/body_blue.skin"] {
        let mut search = Search::default();
        search.game_root = Some("other".into());
        search.animations = Some("moves.mdx".into());
        search.skin = Some(skin.into());
        let body = body_with(tree.clone(), CHARACTER, &search).unwrap();
        assert_eq!(body.animations_path, "other/moves.mdx");
        assert_eq!(body.textures, [Some("other/blue.tga".to_owned())]);
    }
}

#[test]
fn a_mesh_without_a_character_takes_a_skin_beside_it_that_fits() {
    let tree = game().without(CHARACTER).with(BESIDE, skeleton()).with(
        "game/models/players/guard/body_alien_green.skin",
        "tentacle, a.tga",
    );
    assert_eq!(body(tree, MESH).unwrap().skin_path.as_deref(), Some(SKIN));
}

#[test]
fn a_mod_may_keep_the_skin_elsewhere() {
    let elsewhere = "game/models/players/snow/axis/coat_red.skin";
    let character = "characterDef { mesh models/players/guard/body.mdm skin red skinGroup snow
                     skinRoot axis/coat animationGroup animations/guard.anim }";
    let body = body(
        game().with(CHARACTER, character).moved(SKIN, elsewhere),
        CHARACTER,
    )
    .unwrap();
    assert_eq!(body.skin_path.as_deref(), Some(elsewhere));
}

#[test]
fn the_extension_of_a_texture_is_only_a_hint() {
    let jpeg = "game/models/players/RED.JPG";
    let texture = |tree| body(tree, MESH).unwrap().textures.remove(0).unwrap();
    assert_eq!(texture(game().moved(TEXTURE, jpeg)), jpeg);
    assert_eq!(texture(game().with(jpeg, "")), TEXTURE);
    assert_eq!(
        texture(
            game()
                .with(jpeg, "")
                .with(SKIN, "u_body, models/players/red.jpg")
        ),
        jpeg
    );
}

#[test]
fn without_a_skin_a_surface_uses_its_own_shader() {
    let surface = Surface {
        shader: "models/players/red",
        ..square()
    };
    let body = body(game().without(SKIN).with(MESH, mdm(&[surface], &[])), MESH).unwrap();
    assert_eq!(body.textures, [Some(TEXTURE.to_owned())]);
}

#[test]
fn a_missing_skin_or_texture_gives_one_warning() {
    for (missing, named) in [(SKIN, "body_red.skin"), (TEXTURE, "red.jpg")] {
        let tree = game()
            .without(missing)
            .with(MESH, mdm(&[square(), square()], &[]));
        let body = body(tree, CHARACTER).unwrap();
        assert_eq!(body.textures, [None, None]);
        let warnings = warnings(&body);
        assert!(
            matches!(&warnings[..], [one] if one.contains(named)),
            "{warnings:?}"
        );
    }
}

#[test]
fn groups_share_a_skeleton_until_its_file_changes() {
    let cache = MdxCache::default();
    let tree = game().with(
        "game/second.anim",
        group_of(&["animations/guard/moves.mdx"]),
    );
    let first = animations_with(tree.clone(), GROUP, &cache).unwrap();
    let second = animations_with(tree.clone(), "game/second.anim", &cache).unwrap();
    assert!(Arc::ptr_eq(first.skeleton(), second.skeleton()));

    let mut frames = column_frames();
    frames[3].1[3][0] = 90.0;
    let changed =
        animations_with(tree.with(SKELETON, mdx(&COLUMN, &frames)), GROUP, &cache).unwrap();
    assert_eq!(changed.skeleton().keys(3)[3].angles[0], 16_384);
}
