//! When in the frame each part of the work is done.

use bevy_app::{AnimationSystems, App, Plugin, PostUpdate};
use bevy_asset::AssetEventSystems;
use bevy_camera::{CameraUpdateSystems, visibility::VisibilitySystems};
use bevy_ecs::prelude::*;
use bevy_light::SimulationLightSystems;
use bevy_transform::TransformSystems;

/// The stages of a frame, all in `PostUpdate` and in this order. Order your systems against them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MdlSystems {
    /// Builds models that have loaded or changed, and seats attachments.
    Spawn,
    /// Advances each [`MdlAnimator`](crate::MdlAnimator) and triggers its events. Bevy's
    /// `AnimationSystems` follow.
    Animate,
    /// Finishes the pose that the clips gave. Transforms are propagated after this.
    AdjustPose,
    /// Gives meshes their materials, and applies animated colours and fades.
    Materials,
    /// Steps dangly meshes, particles, trails and lights, with this frame's `GlobalTransform`s.
    Simulate,
    /// Turns the simulations into what is drawn this frame.
    Draw,
}

pub(crate) fn configure(app: &mut App) {
    use MdlSystems::*;
    app.configure_sets(
        PostUpdate,
        (
            (Spawn, Animate).chain().before(AnimationSystems),
            AdjustPose
                .after(AnimationSystems)
                .before(TransformSystems::Propagate),
            Materials.after(AdjustPose).before(Simulate),
            Simulate
                .after(TransformSystems::Propagate)
                .after(CameraUpdateSystems),
            // Bevy must see this frame's meshes, materials, visibility and lights.
            Draw.after(Simulate)
                .before(AssetEventSystems)
                .before(VisibilitySystems::VisibilityPropagate)
                .before(SimulationLightSystems::UpdateBounds),
        ),
    );
}

/// Builds one of Bevy's plugins if the app, like a server's, has come this far without it.
/// Adding it any earlier would clash with a user who adds it later.
pub(crate) fn supply<P: Plugin + Default>(app: &mut App) {
    if !app.is_plugin_added::<P>() {
        P::default().build(app);
    }
}
