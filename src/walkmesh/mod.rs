//! Floors and walls to collide with. [`Walkmesh`] is one of them, [`Walkmeshes`] queries them all
//! and walks on them, and [`RayQuery`] is what particles and lens flares ask.

mod mesh;
mod obstacle;
mod ray_query;
mod scene;
mod surface;
mod tree;
mod walking;

use bevy_app::prelude::*;
use bevy_ecs::prelude::*;
use bevy_transform::TransformSystems;
pub use mesh::{Walkmesh, WalkmeshFace, WalkmeshHit};
pub use obstacle::Obstacle;
pub use ray_query::{CustomRayQuery, RayHit, RayPurpose, RayQuery};
pub use scene::Walkmeshes;
pub(crate) use scene::place_walkmeshes;
pub use surface::{SurfaceFlags, SurfaceMaterial, SurfaceTable};
pub use walking::Walked;

use crate::spawn::NodesPlaced;

/// Keeps [`Walkmeshes`] up to date, and adds K1's [`SurfaceTable`] unless the app has its own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WalkmeshPlugin;

impl Plugin for WalkmeshPlugin {
    fn build(&self, app: &mut App) {
        // Bevy does not register the rows of a map, and a saved table needs them.
        app.register_type::<(String, SurfaceFlags)>()
            .init_resource::<SurfaceTable>()
            .init_resource::<scene::Placements>()
            .add_observer(|_: On<NodesPlaced>, mut commands: Commands| {
                commands.run_system_cached(scene::place_walkmeshes);
            })
            .add_systems(
                PostUpdate,
                scene::place_walkmeshes.after(TransformSystems::Propagate),
            );
    }
}
