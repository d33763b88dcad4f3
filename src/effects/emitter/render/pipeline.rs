//! The render pipeline of `particles.wgsl`.

use bevy_asset::{AssetServer, Handle, load_embedded_asset};
use bevy_ecs::prelude::*;
use bevy_mesh::VertexBufferLayout;
use bevy_pbr::{MeshPipeline, MeshPipelineKey};
use bevy_render::render_resource::{
    BindGroupLayoutDescriptor, BindGroupLayoutEntries, Face, RenderPipelineDescriptor,
    SamplerBindingType, ShaderStages, SpecializedRenderPipeline, TextureSampleType, VertexFormat,
    VertexStepMode,
    binding_types::{sampler, texture_2d},
};
use bevy_shader::Shader;

use crate::effects::{ParticleBlend, quad_pass::quad_pipeline};

#[derive(Resource)]
pub(super) struct ParticlePipeline {
    meshes: MeshPipeline,
    shader: Handle<Shader>,
    pub texture_layout: BindGroupLayoutDescriptor,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ParticlePipelineKey {
    pub view: MeshPipelineKey,
    pub blend: ParticleBlend,
    pub two_sided: bool,
    pub textured: bool,
}

pub(super) fn init_pipeline(
    mut commands: Commands,
    meshes: Res<MeshPipeline>,
    server: Res<AssetServer>,
) {
    let entries = BindGroupLayoutEntries::sequential(
        ShaderStages::FRAGMENT,
        (
            texture_2d(TextureSampleType::Float { filterable: true }),
            sampler(SamplerBindingType::Filtering),
        ),
    );
    commands.insert_resource(ParticlePipeline {
        meshes: meshes.clone(),
        shader: load_embedded_asset!(server.as_ref(), "particles.wgsl"),
        texture_layout: BindGroupLayoutDescriptor::new("mdl_particle_texture", &entries),
    });
}

/// The fields of a [`Quad`](super::Quad).
fn quad_layout() -> VertexBufferLayout {
    use VertexFormat::{Float32, Float32x2, Float32x3, Float32x4, Uint16x4, Uint32};
    let fields = [
        Float32x4, Float32x3, Float32, Float32x3, Float32, Float32x3, Float32, Float32x3, Uint32,
        Float32x2, Uint16x4,
    ];
    VertexBufferLayout::from_vertex_formats(VertexStepMode::Instance, fields)
}

impl SpecializedRenderPipeline for ParticlePipeline {
    type Key = ParticlePipelineKey;

    fn specialize(&self, key: Self::Key) -> RenderPipelineDescriptor {
        let switches = [
            ("TEXTURED", key.textured),
            ("ADDITIVE", key.blend == ParticleBlend::Add),
            (
                "OIT_ENABLED",
                key.view.contains(MeshPipelineKey::OIT_ENABLED),
            ),
            ("CUTOUT", key.blend == ParticleBlend::Cutout),
        ];
        let mut descriptor = quad_pipeline(
            &self.meshes,
            key.view,
            "mdl_particles",
            &self.shader,
            &switches,
        );
        descriptor.vertex.buffers = vec![quad_layout()];
        descriptor
            .layout
            .extend(key.textured.then(|| self.texture_layout.clone()));
        let mirrored = key.view.contains(MeshPipelineKey::INVERT_CULLING);
        descriptor.primitive.cull_mode =
            (!key.two_sided).then_some(if mirrored { Face::Front } else { Face::Back });
        descriptor
    }
}
