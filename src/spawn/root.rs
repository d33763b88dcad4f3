//! The component that asks for a model.

use bevy_asset::{AsAssetId, AssetId, Handle};
use bevy_camera::visibility::Visibility;
use bevy_ecs::{prelude::*, template::FromTemplate};
use bevy_reflect::prelude::*;
use bevy_transform::components::Transform;

use crate::Mdl;

/// Spawns a model below this entity, once it has loaded. The model is Y up, faces -Z and is in metres.
///
/// Change the handle to swap the model. The entity also gets an [`MdlInstance`](super::MdlInstance)
/// to find nodes with, and an [`MdlAnimator`](crate::MdlAnimator) with its `AnimationPlayer`.
#[derive(Component, FromTemplate, Clone, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[require(Transform, Visibility)]
#[component(on_insert = super::lifecycle::build_at_once)]
pub struct MdlRoot(pub Handle<Mdl>);

impl AsAssetId for MdlRoot {
    type Asset = Mdl;

    fn as_asset_id(&self) -> AssetId<Mdl> {
        self.0.id()
    }
}
