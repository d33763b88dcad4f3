//! Draws one sprite of a flare over everything else.

use bevy_asset::{Asset, AssetPath, Handle, embedded_path};
use bevy_color::ColorToComponents;
use bevy_image::Image;
use bevy_material::AlphaMode;
use bevy_mesh::MeshVertexBufferLayoutRef;
use bevy_pbr::{Material, MaterialPipeline, MaterialPipelineKey, MeshPipelineKey};
use bevy_reflect::TypePath;
use bevy_render::render_resource::{
    AsBindGroup, CompareFunction, RenderPipelineDescriptor, SpecializedMeshPipelineError,
};
use bevy_shader::ShaderRef;
use glam::{Vec2, Vec3};

use super::layout::Sprite;
use crate::{asset::to_linear, material::follow_look};

/// Sorts a sprite in front of any transparent mesh.
const DRAWN_LAST: f32 = 1e9;

#[derive(Asset, AsBindGroup, Clone, PartialEq, TypePath)]
pub(super) struct FlareMaterial {
    #[uniform(0)]
    center: Vec2,
    #[uniform(0)]
    half_size: Vec2,
    #[uniform(0)]
    color: Vec3,
    #[uniform(0)]
    is_disc: u32,
    #[texture(1)]
    #[sampler(2)]
    texture: Option<Handle<Image>>,
}

impl FlareMaterial {
    pub fn new(sprite: Sprite, texture: Option<Handle<Image>>) -> Self {
        Self {
            center: sprite.center,
            half_size: sprite.half_size,
            color: to_linear(sprite.color).to_vec3(),
            is_disc: texture.is_none().into(),
            texture,
        }
    }
}

impl Material for FlareMaterial {
    fn vertex_shader() -> ShaderRef {
        let path = AssetPath::from_path_buf(embedded_path!("flare.wgsl"));
        path.with_source("embedded").into()
    }

    fn fragment_shader() -> ShaderRef {
        Self::vertex_shader()
    }

    fn alpha_mode(&self) -> AlphaMode {
        AlphaMode::Add
    }

    fn depth_bias(&self) -> f32 {
        DRAWN_LAST
    }

    fn enable_prepass() -> bool {
        false
    }

    fn enable_shadows() -> bool {
        false
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        if key.mesh_key.contains(MeshPipelineKey::OIT_ENABLED)
            && let Some(fragment) = &mut descriptor.fragment
        {
            fragment.shader_defs.push("OIT_ENABLED".into());
        }
        follow_look(descriptor, key.mesh_key);
        descriptor.primitive.cull_mode = None;
        if let Some(depth) = &mut descriptor.depth_stencil {
            depth.depth_compare = Some(CompareFunction::Always);
        }
        Ok(())
    }
}
