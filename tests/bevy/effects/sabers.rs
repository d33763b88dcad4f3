use bevy::prelude::*;
use bevy_mdl::{
    MdlAnimator,
    effects::{Blade, Saber, SaberGlow},
};

use super::{all, models, only, set, uploads, vertices};
use crate::{
    props::{BLUE, WHITE, tga},
    support::{TestApp, assert_near},
};

fn spawn_saber(bundle: impl Bundle) -> (TestApp, Entity) {
    let mut app = TestApp::new();
    let blade = tga(4, &[[0, 0, 0, 255], BLUE, WHITE, BLUE]);
    app.file("blade.tga", blade).file("m.mdl", models::saber());
    let root = app.spawn_with("m.mdl", bundle);
    (app, root)
}

fn change(app: &mut TestApp, root: Entity, how: fn(&mut Saber)) {
    how(&mut app.world_mut().get_mut(root).unwrap());
    app.update();
}

#[track_caller]
fn assert_extended(app: &TestApp, root: Entity, share: f32, clip: &str) {
    assert_near(
        app.get::<Transform>(app.node(root, "a")).scale,
        Vec3::splat(share),
    );
    assert_eq!(app.get::<MdlAnimator>(root).base().unwrap().name(), clip);
}

fn shown_trails(app: &mut TestApp) -> Vec<Entity> {
    let mut trails = all::<Mesh3d>(app);
    trails.retain(|&entity| {
        app.get::<Name>(entity).as_str() == "Trail"
            && app.get::<Visibility>(entity) != Visibility::Hidden
    });
    trails
}

#[test]
fn a_saber_ignites_and_retracts_through_its_clips() {
    let (mut app, root) = spawn_saber(Saber::Retracted);
    assert_extended(&app, root, 0.0, "off");
    change(&mut app, root, Saber::ignite);
    app.step(0.2);
    change(&mut app, root, Saber::ignite);
    assert_extended(&app, root, 0.25, "powerup");
    app.step(0.7);
    assert_extended(&app, root, 1.0, "powered");
    change(&mut app, root, Saber::retract);
    app.step(0.1);
    assert_extended(&app, root, 0.75, "powerdown");
}

#[test]
fn a_saber_spawns_ignited_and_reverses_from_where_it_is() {
    let (mut app, root) = spawn_saber(Saber::Ignited);
    assert_extended(&app, root, 1.0, "powered");
    change(&mut app, root, Saber::toggle);
    app.step(0.3);
    change(&mut app, root, Saber::toggle);
    assert_extended(&app, root, 0.25, "powerup");
    app.step(0.2);
    assert_extended(&app, root, 0.5, "powerup");
}

#[test]
fn a_trail_shows_from_the_first_frame_of_a_swing_until_it_has_run_out() {
    let (mut app, root) = spawn_saber(Saber::Ignited);
    let swing = |app: &mut TestApp, angle| {
        set(
            app,
            root,
            Transform::from_rotation(Quat::from_rotation_z(angle)),
        );
        uploads(app, 0.06)
    };
    assert_eq!(swing(&mut app, -1.0), 0, "no camera sees it");
    for blade in all::<Blade>(&mut app) {
        set(&mut app, blade, ViewVisibility::VISIBLE);
    }
    assert_eq!(swing(&mut app, 0.0), 2);
    let trails = shown_trails(&mut app);
    assert_eq!(trails.len(), 2);
    for trail in trails {
        let vertices = vertices(&app, trail);
        let tips: Vec<_> = vertices.chunks(15).map(|column| column[13]).collect();
        assert!(tips.iter().all(|tip| (tip.length() - 0.8).abs() < 1e-4));
        assert_near(tips[0], [0.0, 0.8, 0.0]);
        assert_near(*tips.last().unwrap(), [0.67318, 0.43224, 0.0]);
    }
    // Bevy may announce the new meshes a frame late.
    app.update();
    assert_eq!(uploads(&mut app, 0.0), 0);
    assert_eq!(uploads(&mut app, 0.1), 0);
    assert_eq!(shown_trails(&mut app), []);
}

#[test]
fn the_glow_has_the_hue_of_the_blade_and_grows_with_it() {
    let (mut app, root) = spawn_saber((Saber::Retracted, SaberGlow::default()));
    assert_eq!(all::<PointLight>(&mut app), []);
    change(&mut app, root, Saber::ignite);
    app.step(0.4);
    let glow = only::<PointLight>(&mut app);
    assert_eq!(
        app.get::<PointLight>(glow).color,
        Color::linear_rgb(0.0, 0.0, 1.0)
    );
    assert!((app.get::<PointLight>(glow).range - 2.0).abs() < 1e-4);
    app.step(0.4);
    assert_near(
        app.get::<GlobalTransform>(glow).translation(),
        [0.0, 0.4, 0.0],
    );

    app.world_mut().entity_mut(root).remove::<SaberGlow>();
    app.update();
    assert_eq!(all::<PointLight>(&mut app), []);
}
