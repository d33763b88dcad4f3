//! Bodies, skins and the looks of textures.

use bevy::prelude::*;
use bevy_mdl::{MdlBody, MdlSkin, MdlVariants, material::MdlSurface, prelude::*};

use super::{add, builder::Studio, spawn};
use crate::support::TestApp;

/// The indices of the meshes that show. In the tiny model they are torso, saw and drill.
fn shown(app: &TestApp, root: Entity) -> Vec<usize> {
    let meshes = app.get::<MdlInstance>(root).meshes();
    let shows = |&index: &usize| app.get::<Visibility>(meshes[index]) != Visibility::Hidden;
    (0..meshes.len()).filter(shows).collect()
}

fn insert(app: &mut TestApp, root: Entity, bundle: impl Bundle) {
    app.world_mut().entity_mut(root).insert(bundle);
    app.update();
}

#[test]
fn each_instance_shows_its_own_body() {
    let (mut app, first) = spawn(&Studio::tiny(), MdlBody::default().with("TOOL", 1));
    let second = app.spawn("tiny.mdl");
    assert_eq!([shown(&app, first), shown(&app, second)], [[0, 2], [0, 1]]);
    let tools = &app.get::<MdlVariants>(first).groups()[1];
    assert_eq!(tools.choices, ["saw", "drill", "blank"]);

    insert(&mut app, second, MdlBody::default().with(1, 2));
    assert_eq!(shown(&app, second), [0]);
    insert(
        &mut app,
        second,
        MdlBody::default().with("tool", 3).with("hat", 1),
    );
    assert_eq!(shown(&app, second), [0, 1]);
    app.world_mut().entity_mut(first).remove::<MdlBody>();
    app.update();
    assert_eq!(shown(&app, first), [0, 1]);
}

#[test]
fn the_games_body_number_picks_for_every_group() {
    let mut studio = Studio::tiny();
    studio.body_groups.push(studio.body_groups[1].clone());
    // 5 is 2 + 1 × 3: no first tool, and the second one's drill.
    let (app, root) = spawn(&studio, MdlBody::from_number(5));
    assert_eq!(shown(&app, root), [0, 4]);
}

#[test]
fn the_body_outlasts_a_swap_of_the_model() {
    let (mut app, root) = spawn(&Studio::tiny(), MdlBody::from_number(1));
    add(&mut app, "other", &Studio::tiny());
    let other = app.load("other.mdl");
    insert(&mut app, root, MdlRoot(other));
    assert_eq!(shown(&app, root), [0, 2]);
}

#[test]
fn each_instance_wears_its_own_skin() {
    let mut studio = Studio::tiny();
    studio.skin_families = vec![vec![0, 1], vec![1, 0]];
    studio.body_groups[1].1[0].meshes[0].0 = 1;
    let (mut app, plain) = spawn(&studio, ());
    let swapped = app.spawn_with("tiny.mdl", MdlSkin(1));
    let surfaces = |app: &TestApp, root| {
        let meshes = app.get::<MdlInstance>(root).meshes();
        [0, 1].map(|index| app.get::<MdlSurface>(meshes[index]).clone())
    };
    let [red, blue] = surfaces(&app, plain);
    assert_ne!(red, blue);
    assert_eq!(surfaces(&app, swapped), [blue, red]);

    insert(&mut app, swapped, MdlSkin(2));
    assert_eq!(surfaces(&app, swapped), surfaces(&app, plain));
}

#[test]
fn texture_flags_reach_the_material() {
    let cases = [
        (0, AlphaMode::Opaque, false),
        (0x4, AlphaMode::Opaque, true),
        (0x40, AlphaMode::Mask(0.5), false),
        (0x64, AlphaMode::Add, true),
    ];
    let mut app = TestApp::new();
    for (flags, alpha_mode, unlit) in cases {
        let mut studio = Studio::tiny();
        studio.textures[0].flags = flags;
        add(&mut app, &format!("flags{flags}"), &studio);
        let material = app.try_load(&format!("flags{flags}.mdl#Material0"));
        let material: &StandardMaterial = app.asset(&material.unwrap());
        assert_eq!((material.alpha_mode, material.unlit), (alpha_mode, unlit));
        let image = app.asset(material.base_color_texture.as_ref().unwrap());
        assert_eq!(image.data.as_ref().unwrap()[..4], [255, 0, 0, 255]);
    }
}
