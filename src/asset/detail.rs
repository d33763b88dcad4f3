//! The levels of detail of a mesh.

use std::sync::Arc;

use bevy_asset::Handle;
use bevy_ecs::prelude::*;
use bevy_mesh::Mesh;
use bevy_reflect::prelude::*;

/// On a mesh entity: meshes that fit its skin and material, nearest first. Each comes with the
/// distance, in the entity's own units, from which it is drawn.
#[derive(Component, Clone, Reflect)]
#[reflect(opaque, Component, Clone)]
pub(crate) struct DetailLevels(pub Arc<[(f32, Handle<Mesh>)]>);
