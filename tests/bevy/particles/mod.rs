//! Emitters as part of a model in an app. The rules of motion are tested beside their code.

mod chunks;
mod corpus;

use bevy::{
    camera::{CameraProjection, primitives::Frustum, visibility::VisibilityPlugin},
    mesh::MeshPlugin,
    prelude::*,
};
use bevy_mdl::{
    effects::{
        EmitterParticles, ParticleSeed, ParticleSettings, ParticleTarget, ParticleView,
        PrewarmParticles, Wind,
    },
    prelude::*,
    walkmesh::{CustomRayQuery, RayHit},
};

use crate::{
    effects::models,
    support::{TestApp, assert_near},
};

/// A text model with emitters named `e0`, `e1` and so on. A semicolon ends a line.
pub fn model(emitters: &[&str], rest: &str) -> String {
    let node = |(index, lines)| {
        models::node(
            "emitter",
            &format!("e{index}"),
            &format!("lifeExp 20; {lines}"),
        )
    };
    let nodes: String = emitters.iter().enumerate().map(node).collect();
    models::model(&(nodes + &rest.replace(';', "\n")))
}

const TARGET: &str = "node reference t; parent e0; refModel fx_ref; position 0 0 2; endnode";
/// Sends `detonate` at 0.5 s, by when the first emitter's birth rate is 7.
const BOOM: &str = "newanim boom m; length 1; transtime 0; event 0.5 Detonate; \
    node dummy e0; parent root; birthratekey 2; 0 1; 0.4 7; endnode; doneanim boom m";

fn spawned(emitters: &[&str], rest: &str, bundle: impl Bundle) -> (TestApp, Entity) {
    let mut app = TestApp::new();
    app.file("m.mdl", model(emitters, rest));
    let root = app.spawn_with("m.mdl", bundle);
    (app, root)
}

fn particles(app: &TestApp, root: Entity, node: &str) -> Vec<ParticleView> {
    app.get::<EmitterParticles>(app.node(root, node))
        .iter()
        .collect()
}

fn transform(app: &mut TestApp, entity: Entity) -> Mut<'_, Transform> {
    app.world_mut().get_mut(entity).unwrap()
}

#[test]
fn particles_leave_a_turned_and_scaled_model_and_fall_in_the_world() {
    let place = Transform::from_xyz(5.0, 0.0, 0.0)
        .with_rotation(Quat::from_rotation_z(std::f32::consts::FRAC_PI_2))
        .with_scale(Vec3::splat(2.0));
    let (mut app, root) = spawned(
        &["position 0 0 1; birthrate 1; velocity 3; mass 1; sizeStart 1; sizeEnd 1"],
        "",
        place,
    );
    app.step(2.0);
    let oldest = particles(&app, root, "e0")[0];
    assert_near(oldest.position, [5.0 - 2.0 - 3.0, -4.905, 0.0]);
    assert_near(oldest.size.extend(oldest.age), [2.0, 2.0, 1.0]);
}

#[test]
fn a_carried_particle_is_with_its_node_in_the_same_frame() {
    let (mut app, root) = spawned(
        &["update Single; birthrate 1; inherit 1; position 0 1 0"],
        "",
        (),
    );
    transform(&mut app, root).translation.x = 1.0;
    app.step(0.01);
    assert_near(particles(&app, root, "e0")[0].position, [1.0, 0.0, -1.0]);
}

#[test]
fn particles_follow_virtual_time() {
    let (mut app, root) = spawned(&["birthrate 10"], "", ());
    app.world_mut()
        .resource_mut::<Time<Virtual>>()
        .set_relative_speed(0.5);
    app.step(1.0);
    app.world_mut().resource_mut::<Time<Virtual>>().pause();
    app.step(1.0);
    assert_eq!(particles(&app, root, "e0").len(), 5);
}

#[test]
fn detonate_bursts_every_explosion_with_the_animated_birthrate() {
    let blast = "update Explosion; birthrate 3; blastRadius 4; blastLength 2";
    let (mut app, root) = spawned(&["update Explosion; birthrate 99", blast], BOOM, ());
    app.insert_resource(Wind::CALM);
    app.animate(root, |animator| _ = animator.play("boom"));
    app.step(0.45);
    assert_eq!(particles(&app, root, "e0").len(), 0);
    app.step(0.1);
    assert_eq!(
        ["e0", "e1"].map(|node| particles(&app, root, node).len()),
        [7, 3]
    );
    app.step(0.1);
    assert_near(
        app.world().resource::<Wind>().at(Vec3::X),
        [5.0 * 0.75, 0.0, 0.0],
    );
}

#[test]
fn an_app_can_trigger_detonate_itself() {
    let (mut app, root) = spawned(&["update Explosion; birthrate 4"], "", ());
    let event = MdlAnimationEvent::new(root, bevy_mdl::MdlCue::new("detonate"));
    app.world_mut().trigger(event);
    app.step(0.1);
    assert_eq!(particles(&app, root, "e0").len(), 4);
}

#[test]
fn a_keyed_detonate_bursts_once_as_it_rises() {
    let clip = "newanim up m; length 1; node dummy e0; parent root; detonatekey 3; 0 0; 0.5 0; 1 1; endnode; doneanim up m";
    let (mut app, root) = spawned(&["update Explosion; birthrate 4"], clip, ());
    app.animate(root, |animator| _ = animator.play("up"));
    let counts = [0.4, 0.2, 0.2].map(|seconds| {
        app.step(seconds);
        particles(&app, root, "e0").len()
    });
    assert_eq!(counts, [0, 4, 4]);
}

#[test]
fn a_clip_wakes_an_idle_fountain() {
    let (mut app, root) = spawned(&["birthrate 0"], BOOM, ());
    app.step(5.0);
    app.animate(root, |animator| _ = animator.play("boom"));
    app.step(1.0);
    assert_eq!(particles(&app, root, "e0").len(), 7);
}

#[test]
fn only_rooms_and_those_who_ask_are_prewarmed() {
    let walkmesh =
        "node aabb w; parent root; verts 3; 0 0 0; 1 0 0; 0 1 0; faces 1; 0 1 2 1 0 0 0 1; endnode";
    let count = |(app, root)| particles(&app, root, "e0").len();
    assert_eq!(count(spawned(&["birthrate 3"], "", ())), 0);
    assert_eq!(count(spawned(&["birthrate 3"], walkmesh, ())), 30);
    assert_eq!(
        count(spawned(&["birthrate 3"], "", PrewarmParticles(2.0))),
        6
    );
}

#[test]
fn instances_differ_unless_they_share_a_seed() {
    let (mut app, first) = spawned(&["birthrate 3; xsize 100"], "", ParticleSeed(1));
    let others = [app.spawn_with("m.mdl", ParticleSeed(1)), app.spawn("m.mdl")];
    app.step(1.0);
    let same = others.map(|other| particles(&app, other, "e0") == particles(&app, first, "e0"));
    assert_eq!(same, [true, false]);
}

#[test]
fn the_app_can_replace_the_target() {
    let (mut app, root) = spawned(&["update Lightning"], TARGET, ());
    let tip = |app: &TestApp| {
        particles(app, root, "e0")
            .last()
            .map(|point| point.position)
    };
    assert_near(tip(&app).unwrap(), [0.0, 2.0, 0.0]);
    let victim = app
        .world_mut()
        .spawn(Transform::from_xyz(7.0, 1.0, 0.0))
        .id();
    app.world_mut()
        .entity_mut(root)
        .insert(ParticleTarget(victim));
    app.step(0.01);
    assert_near(tip(&app).unwrap(), [7.0, 1.0, 0.0]);
    app.world_mut().despawn(victim);
    app.step(0.01);
    assert_eq!(tip(&app), None);
}

#[test]
fn only_flagged_particles_drift_in_the_wind() {
    let single = "update Single; birthrate 1";
    let (mut app, root) = spawned(&[single, &format!("{single}; affectedByWind 1")], "", ());
    app.insert_resource(Wind::new(2.0));
    app.step(0.5);
    let wind = app.world().resource::<Wind>().at(Vec3::ZERO);
    assert!(wind.length() > 0.01);
    assert_near(particles(&app, root, "e0")[0].position, Vec3::ZERO);
    assert_near(particles(&app, root, "e1")[0].position, wind * 0.5);
}

#[test]
fn particles_land_on_what_the_apps_ray_query_finds() {
    let (mut app, root) = spawned(&["update Single; birthrate 1; mass 1; bounce 1"], "", ());
    app.insert_resource(CustomRayQuery::new(|ray, _, _| {
        let distance = ray.intersect_plane(Vec3::NEG_Y * 3.0, InfinitePlane3d::new(Vec3::Y))?;
        Some(RayHit::new(ray, distance, Vec3::Y))
    }));
    app.step(2.0);
    assert_near(particles(&app, root, "e0")[0].position, [0.0, -2.98, 0.0]);
}

#[test]
fn all_emitters_together_stay_within_the_budget() {
    let (mut app, root) = spawned(&["birthrate 9999; lifeExp -1"; 4], "", ());
    app.world_mut().resource_mut::<ParticleSettings>().max_total = 100;
    (0..3).for_each(|_| app.step(1.0));
    assert_eq!(
        ["e0", "e1", "e2", "e3"].map(|node| particles(&app, root, node).len()),
        [25; 4]
    );
}

#[test]
fn unseen_emitters_doze_and_catch_up_in_the_frame_they_are_seen() {
    let mut app = TestApp::with((MeshPlugin, VisibilityPlugin, MdlPlugins));
    let frustum: Frustum =
        PerspectiveProjection::default().compute_frustum(&GlobalTransform::from_xyz(0.0, 0.0, 9.0));
    app.world_mut().spawn((Camera::default(), frustum));
    app.file("m.mdl", model(&["birthrate 100"], ""));
    let hidden = app.spawn_with("m.mdl", Visibility::Hidden);
    let behind = app.spawn_with("m.mdl", Transform::from_xyz(0.0, 0.0, 50.0));
    let seen = app.spawn("m.mdl");
    let counts =
        |app: &TestApp| [hidden, behind, seen].map(|root| particles(app, root, "e0").len());

    app.step(0.25);
    assert_eq!(counts(&app), [0, 0, 25]);
    app.step(0.5);
    assert_eq!(counts(&app), [75; 3]);
    app.world_mut()
        .entity_mut(hidden)
        .insert(Visibility::Inherited);
    app.step(0.25);
    assert_eq!(counts(&app), [100, 75, 100]);
}
