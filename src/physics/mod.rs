//! Colliders for [Avian](avian3d), which need the feature `avian`. See [`MdlPhysicsPlugin`].

mod colliders;
mod rays;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;

pub use self::colliders::HitboxSensor;
use crate::{MdlSystems, animation::Hitboxes, walkmesh::Walkmesh};

/// Joins models to Avian. Add it beside Avian's `PhysicsPlugins`; it is not one of the `MdlPlugins`.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_mdl::{physics::MdlPhysicsPlugin, prelude::*};
/// App::new().add_plugins((
///     DefaultPlugins,
///     MdlPlugins,
///     avian3d::PhysicsPlugins::default(),
///     MdlPhysicsPlugin::default(),
/// ));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MdlPhysicsPlugin {
    /// Whether each [`Walkmesh`] gets a static body as a child, with the faces that block movement.
    /// A door's follows its state. Default: true.
    pub walkmesh_colliders: bool,
    /// Whether each hitbox gets a [`HitboxSensor`] as a child of its bone. Default: true.
    pub hitbox_sensors: bool,
    /// Whether particles bounce off, and flares hide behind, all colliders other than sensors.
    /// It replaces any [`CustomRayQuery`](crate::walkmesh::CustomRayQuery). Default: true.
    pub ray_casts: bool,
}

impl Default for MdlPhysicsPlugin {
    fn default() -> Self {
        Self {
            walkmesh_colliders: true,
            hitbox_sensors: true,
            ray_casts: true,
        }
    }
}

impl Plugin for MdlPhysicsPlugin {
    fn build(&self, app: &mut App) {
        if self.walkmesh_colliders {
            let system = colliders::follow_walkmeshes.in_set(MdlSystems::AdjustPose);
            app.add_observer(colliders::remove::<Walkmesh>)
                .add_systems(PostUpdate, system);
        }
        if self.hitbox_sensors {
            let system = colliders::follow_hitboxes.in_set(MdlSystems::AdjustPose);
            app.add_observer(colliders::remove::<Hitboxes>)
                .add_systems(PostUpdate, system);
        }
        if self.ray_casts {
            app.add_systems(
                PostUpdate,
                rays::share_colliders.in_set(MdlSystems::AdjustPose),
            );
        }
    }
}
