//! When in the frame each part of the work is done.

use bevy_app::{AnimationSystems, App, Plugin, PostUpdate};
use bevy_asset::{Asset, AssetEvent, AssetId, AssetMut, Assets, Handle};
use bevy_camera::visibility::VisibilitySystems;
use bevy_ecs::{
    prelude::*,
    schedule::{ScheduleLabel, SingleThreadedExecutor},
    system::SystemParam,
};
use bevy_light::SimulationLightSystems;
use bevy_mesh::mark_3d_meshes_as_changed_if_their_assets_changed;
use bevy_transform::TransformSystems;

/// The stages of a frame, all in `PostUpdate` and in this order. Order your systems against them.
///
/// They fit between Bevy's own system sets, and add no order among those.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MdlSystems {
    /// Builds models that have loaded or changed, seats attachments, and triggers
    /// [`MdlReady`](crate::MdlReady).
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

/// Chooses what each mesh shows. It runs in [`MdlSystems::Materials`], and also just before
/// [`MdlReady`](crate::MdlReady) is triggered, so that observers find the materials in place.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Dress;

/// The stages of [`Dress`], in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DressSystems {
    Surfaces,
    Materials,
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
            Simulate.after(TransformSystems::Propagate),
            // Bevy must see this frame's meshes, materials, visibility and lights.
            Draw.after(Simulate)
                .before(mark_3d_meshes_as_changed_if_their_assets_changed)
                .before(VisibilitySystems::CalculateBounds)
                .before(VisibilitySystems::VisibilityPropagate)
                .before(SimulationLightSystems::UpdateBounds),
        ),
    );
    add_inner_schedule(app, Dress);
    let dress = |world: &mut World| world.run_schedule(Dress);
    app.configure_sets(
        Dress,
        (DressSystems::Surfaces, DressSystems::Materials).chain(),
    )
    .add_systems(PostUpdate, dress.in_set(Materials));
}

/// Adds a schedule that a system runs. Its few small systems are not worth handing to threads.
pub(crate) fn add_inner_schedule(app: &mut App, label: impl ScheduleLabel) {
    app.edit_schedule(label, |schedule| {
        schedule.set_executor(SingleThreadedExecutor::new());
    });
}

/// Builds one of Bevy's plugins if the app, like a server's, has come this far without it.
/// Adding it any earlier would clash with a user who adds it later.
pub(crate) fn supply<P: Plugin + Default>(app: &mut App) {
    if !app.is_plugin_added::<P>() {
        P::default().build(app);
    }
}

/// Changes assets late in the frame, and still has them drawn in it.
///
/// The renderer learns of changes from asset events, which Bevy sends in `AssetEventSystems`.
/// Running before that set would force it to follow transform propagation in every app. So this
/// sends an event itself.
#[derive(SystemParam)]
pub(crate) struct LateAssets<'w, A: Asset> {
    assets: ResMut<'w, Assets<A>>,
    events: MessageWriter<'w, AssetEvent<A>>,
}

impl<A: Asset> LateAssets<'_, A> {
    pub fn get(&self, id: impl Into<AssetId<A>>) -> Option<&A> {
        self.assets.get(id)
    }

    pub fn get_mut(&mut self, id: impl Into<AssetId<A>>) -> Option<&mut A> {
        let id = id.into();
        let asset = self.assets.get_mut(id).map(AssetMut::into_inner)?;
        self.events.write(AssetEvent::Modified { id });
        Some(asset)
    }

    /// For an asset that changes in many frames running. The event that Bevy would send a frame later
    /// is left out, so `AssetChanged` does not match.
    pub fn rewrite(&mut self, id: impl Into<AssetId<A>>) -> Option<&mut A> {
        let id = id.into();
        let asset = self.assets.get_mut_untracked(id)?;
        self.events.write(AssetEvent::Modified { id });
        Some(asset)
    }

    pub fn add(&mut self, asset: A) -> Handle<A> {
        let handle = self.reserve_handle();
        self.insert(&handle, asset);
        handle
    }

    pub fn reserve_handle(&self) -> Handle<A> {
        self.assets.reserve_handle()
    }

    pub fn insert(&mut self, handle: &Handle<A>, asset: A) {
        // It fails only for an id whose handles are all gone.
        let _ = self.assets.insert(handle, asset);
        // If Bevy's `Added` comes a frame later, a `Modified` with it frees the first upload.
        self.get_mut(handle);
    }
}
