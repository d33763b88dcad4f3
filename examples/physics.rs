//! Drops balls into a module, whose floor, chest and gate have Avian colliders.
//!
//! ```sh
//! cargo run --example physics --features avian
//! ```

use std::time::Duration;

use avian3d::prelude::*;
use bevy::{prelude::*, time::common_conditions::on_timer};
use bevy_mdl::{kotor::UseAtmosphere, physics::MdlPhysicsPlugin, prelude::*};

const MOST_BALLS: usize = 40;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, MdlPlugins))
        .add_systems(Startup, setup)
        .add_plugins((PhysicsPlugins::default(), MdlPhysicsPlugin::default()))
        .add_systems(
            Update,
            drop_ball.run_if(on_timer(Duration::from_millis(400))),
        )
        .run()
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    let shrine = commands
        .spawn(MdlRoot(assets.load("showcase/shrine.mod")))
        .id();
    let view = Transform::from_xyz(0.0, 2.5, -5.5).looking_at(Vec3::Y * 0.5, Vec3::Y);
    commands.spawn((
        Camera3d::default(),
        GameLook::default(),
        UseAtmosphere(shrine),
        view,
    ));
}

fn drop_ball(mut commands: Commands, assets: Res<AssetServer>, balls: Query<&Restitution>) {
    let count = balls.count();
    if count < MOST_BALLS {
        let spot = Vec2::from_angle(2.4 * count as f32) * 1.6;
        commands.spawn((
            (
                RigidBody::Dynamic,
                Collider::sphere(0.15),
                Restitution::new(0.7),
                AngularDamping(2.0),
            ),
            Mesh3d(assets.add(Sphere::new(0.15).into())),
            MeshMaterial3d::<StandardMaterial>(assets.add(Color::WHITE.into())),
            Transform::from_xyz(spot.x, 3.0, spot.y),
        ));
    }
}
