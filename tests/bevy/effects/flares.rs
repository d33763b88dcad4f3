use bevy::{camera::visibility::RenderLayers, prelude::*};
use bevy_mdl::{
    effects::LensFlare,
    walkmesh::{CustomRayQuery, RayHit, RayPurpose},
};

use super::{all, models, set};
use crate::support::TestApp;

fn spawn_flare() -> (TestApp, Entity) {
    let mut app = TestApp::new();
    let root = app.file("m.mdl", models::flare("NULL")).spawn("m.mdl");
    (app, root)
}

/// It looks along -Z. Without a renderer, nothing else gives it a projection.
fn spawn_camera(app: &mut TestApp, x: f32, z: f32) -> Entity {
    let mut camera = Camera::default();
    camera.computed.clip_from_view = Projection::default().get_clip_from_view();
    let place = Transform::from_xyz(x, 0.0, z);
    app.world_mut()
        .spawn((Camera3d::default(), camera, place))
        .id()
}

fn sprites_after(app: &mut TestApp, seconds: f32) -> usize {
    app.step(seconds);
    all::<Mesh3d>(app).len()
}

#[test]
fn each_camera_that_sees_the_light_has_its_own_sprites() {
    let (mut app, root) = spawn_flare();
    assert_eq!(sprites_after(&mut app, 0.0), 0);
    let first = spawn_camera(&mut app, 0.0, 5.0);
    assert_eq!(sprites_after(&mut app, 0.0), 2);
    // The light is behind, beside, too far, and in view.
    for (x, z) in [(0.0, -5.0), (9.0, 5.0), (0.0, 5001.0), (0.0, 4000.0)] {
        spawn_camera(&mut app, x, z);
    }
    assert_eq!(sprites_after(&mut app, 0.0), 4);
    set(&mut app, first, RenderLayers::layer(1));
    assert_eq!(sprites_after(&mut app, 0.0), 2);

    let node = app.node(root, "sun");
    app.world_mut().entity_mut(node).remove::<LensFlare>();
    assert_eq!(sprites_after(&mut app, 0.0), 0);
}

#[test]
fn only_what_is_before_the_light_hides_the_flare_and_in_a_fifth_of_a_second() {
    let (mut app, _) = spawn_flare();
    spawn_camera(&mut app, 0.0, 5.0);
    let wall = |z: f32| {
        CustomRayQuery::new(move |ray, _, purpose| {
            assert_eq!(purpose, RayPurpose::Sight);
            let distance = ray.intersect_plane(Vec3::Z * z, InfinitePlane3d::new(Vec3::Z))?;
            Some(RayHit::new(ray, distance, Vec3::Z))
        })
    };
    app.insert_resource(wall(0.0));
    assert_eq!(sprites_after(&mut app, 1.0), 2);
    app.insert_resource(wall(1.0));
    assert_eq!(sprites_after(&mut app, 0.19), 2);
    assert_eq!(sprites_after(&mut app, 0.02), 0);
}
