//! The description of hair, cloth and leaves. See [`Dangly`].

use std::sync::Arc;

use bevy_ecs::prelude::*;
use bevy_reflect::prelude::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Makes the vertices of this entity's `Mesh3d` trail behind it and sway in the
/// [`Wind`](crate::effects::Wind).
///
/// Each vertex is a damped spring tied to its place in the mesh. Any mesh that is kept in the main
/// world will do. Remove the component to make the mesh rigid.
#[derive(Component, Clone, Debug, Reflect, Serialize, Deserialize)]
#[reflect(Component, Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
#[type_path = "bevy_mdl::asset::dangly"]
pub struct Dangly {
    /// The furthest that a vertex strays, in the units of the mesh.
    pub displacement: f32,
    /// The strength of the springs. Hair and cloth have 0.5 to 3.
    pub tightness: f32,
    /// The damping, under the name that files give it. Hair and cloth have 1 to 8.
    pub period: f32,
    /// For each vertex, from 0 to 255. Both ends pin it; in between, larger is stiffer and moves less.
    #[serde(serialize_with = "save_list", deserialize_with = "load_list")]
    pub constraints: Arc<[f32]>,
}

impl Dangly {
    /// Cloth with the given [`constraints`](Self::constraints).
    pub fn new(constraints: impl Into<Arc<[f32]>>) -> Self {
        Self {
            displacement: 0.1,
            tightness: 1.0,
            period: 3.0,
            constraints: constraints.into(),
        }
    }
}

fn save_list<S: Serializer>(list: &[f32], serializer: S) -> Result<S::Ok, S::Error> {
    list.serialize(serializer)
}

fn load_list<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<[f32]>, D::Error> {
    Vec::deserialize(deserializer).map(Arc::from)
}
