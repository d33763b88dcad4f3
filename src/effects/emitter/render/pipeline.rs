//! The render pipeline of `particles.wgsl`.

use std::sync::Arc;

use bevy_asset::{AssetServer, Handle, load_embedded_asset};
use bevy_ecs::prelude::*;
use bevy_mesh::{MeshVertexBufferLayout, MeshVertexBufferLayoutRef, VertexBufferLayout};
use bevy_pbr::{MeshPipeline, MeshPipelineKey};
use bevy_render::render_resource::{
    BindGroupLayoutDescriptor, BindGroupLayoutEntries, Face, PrimitiveTopology,
    RenderPipelineDescriptor, SamplerBindingType, ShaderStages, SpecializedMeshPipeline,
    SpecializedRenderPipeline, TextureSampleType, VertexFormat, VertexStepMode,
    binding_types::{sampler, texture_2d},
};
use bevy_shader::Shader;

use crate::effects::ParticleBlend;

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
        // Starting from a premultiplied mesh's pipeline gets everything about the view right:
        // its bindings, target, multisampling, fog and tone mapping.
        let mesh_key = key.view
            | MeshPipelineKey::BLEND_PREMULTIPLIED_ALPHA
            | MeshPipelineKey::from_primitive_topology_and_strip_index(
                PrimitiveTopology::TriangleStrip,
                None,
            );
        let no_vertices = MeshVertexBufferLayout::new(Vec::new(), VertexBufferLayout::default());
        let mut descriptor = self
            .meshes
            .specialize(mesh_key, &MeshVertexBufferLayoutRef(Arc::new(no_vertices)))
            .expect("no vertex attribute is asked for, so none can be missing");

        let additive = key.blend == ParticleBlend::Add;
        let switches = [
            ("TEXTURED", key.textured),
            ("ADDITIVE", additive),
            (
                "OIT_ENABLED",
                key.view.contains(MeshPipelineKey::OIT_ENABLED),
            ),
            ("CUTOUT", key.blend == ParticleBlend::Cutout),
            (
                "FOGGED",
                !additive && key.view.contains(MeshPipelineKey::DISTANCE_FOG),
            ),
        ];
        let defs = &mut descriptor.vertex.shader_defs;
        defs.extend(
            switches
                .iter()
                .filter(|(_, on)| *on)
                .map(|&(name, _)| name.into()),
        );
        if let Some(fragment) = &mut descriptor.fragment {
            fragment.shader = self.shader.clone();
            fragment.shader_defs.clone_from(defs);
        }
        descriptor.label = Some("mdl_particles".into());
        descriptor.vertex.shader = self.shader.clone();
        descriptor.vertex.buffers = vec![quad_layout()];
        descriptor.layout.truncate(1);
        descriptor
            .layout
            .extend(key.textured.then(|| self.texture_layout.clone()));
        let mirrored = key.view.contains(MeshPipelineKey::INVERT_CULLING);
        descriptor.primitive.cull_mode =
            (!key.two_sided).then_some(if mirrored { Face::Front } else { Face::Back });
        descriptor
    }
}
