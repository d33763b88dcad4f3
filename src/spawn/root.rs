//! The component that asks for a model.

use bevy_app::App;
use bevy_asset::{AsAssetId, AssetId, Handle};
use bevy_camera::visibility::{InheritedVisibility, ViewVisibility, Visibility};
use bevy_ecs::{prelude::*, template::FromTemplate};
use bevy_reflect::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform, TransformTreeChanged};
use bevy_world_serialization::WorldAsset;

use crate::Mdl;

/// Spawns a model below this entity, once it has loaded. The model is Y up, faces -Z and is in metres.
///
/// Change the handle to swap the model. The entity also gets an [`MdlInstance`](super::MdlInstance)
/// to find nodes with, and an [`MdlAnimator`](crate::MdlAnimator) with its `AnimationPlayer`.
#[derive(Component, FromTemplate, Clone, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[require(Transform, Visibility)]
pub struct MdlRoot(pub Handle<Mdl>);

impl AsAssetId for MdlRoot {
    type Asset = Mdl;

    fn as_asset_id(&self) -> AssetId<Mdl> {
        self.0.id()
    }
}

/// Triggered on an [`MdlRoot`] when its nodes, inherited animations and referenced models are all
/// there, and again after each swap or hot reload.
#[derive(Clone, Copy, Debug, EntityEvent, Reflect)]
#[reflect(Event, Clone, Debug)]
#[non_exhaustive]
pub struct MdlReady {
    /// The entity with the [`MdlRoot`].
    pub entity: Entity,
}

/// A scene of one [`MdlRoot`], so that scenes get all that a root gets, from the same code.
pub(crate) fn scene(model: Handle<Mdl>) -> WorldAsset {
    let mut world = World::new();
    world.spawn(MdlRoot(model));
    WorldAsset::new(world)
}

/// Bevy copies a scene by reflection, also in an app without `reflect_auto_register`.
pub(super) fn register_scene_types(app: &mut App) {
    app.register_type::<(MdlRoot, Transform, GlobalTransform, TransformTreeChanged)>()
        .register_type::<(Visibility, InheritedVisibility, ViewVisibility)>();
}
