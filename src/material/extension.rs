//! The one extension of `StandardMaterial`. See [`MdlMaterial`].

use bevy_asset::{Asset, AssetPath, Handle, embedded_path};
use bevy_image::Image;
use bevy_math::{Vec2, Vec3};
use bevy_mesh::{Mesh, MeshVertexBufferLayoutRef};
use bevy_pbr::{
    ExtendedMaterial, MaterialExtension, MaterialExtensionKey, MaterialExtensionPipeline,
    MeshPipelineKey, StandardMaterial,
};
use bevy_reflect::Reflect;
use bevy_render::{
    render_asset::RenderAssets,
    render_resource::{
        AsBindGroup, AsBindGroupShaderType, RenderPipelineDescriptor, ShaderType,
        SpecializedMeshPipelineError,
    },
    texture::GpuImage,
};
use bevy_shader::ShaderRef;

/// Lifts a decal off the surface under it, in steps of the depth buffer.
const DECAL_BIAS: i32 = 256;
/// The same, in pixels of the decal's slope.
const DECAL_SLOPE_BIAS: f32 = 1.0;

/// The material of the surfaces that a `StandardMaterial` cannot express.
///
/// Of the base material it uses the base colour (which tints direct light) and its texture, the
/// emissive colour, the normal map, the UV transform, and the settings for blending, culling and
/// fog. The occlusion texture holds the lightmap, since some devices have no sampler to spare.
pub type MdlMaterial = ExtendedMaterial<StandardMaterial, MdlMaterialExtension>;

/// What an [`MdlMaterial`] adds to its base.
#[derive(Asset, AsBindGroup, Clone, Debug, Default, Reflect)]
#[reflect(opaque, Clone, Debug)]
#[uniform(100, SurfaceUniform)]
#[bind_group_data(PipelineKey)]
pub struct MdlMaterialExtension {
    pub(super) features: Features,
    /// Linear.
    pub(super) ambient: Vec3,
    /// Texels with less alpha are not drawn.
    pub(super) alpha_threshold: f32,
    pub(super) chrome_scale: Vec2,
    pub(super) jitter: f32,
    pub(super) jitter_phase: f32,
    #[texture(101, dimension = "cube")]
    #[dependency]
    pub(super) cube_map: Option<Handle<Image>>,
    /// Its sampler serves the cube map too.
    #[texture(102)]
    #[sampler(103)]
    #[dependency]
    pub(super) sphere_map: Option<Handle<Image>>,
}

bitflags::bitflags! {
    /// `surface.wgsl` repeats the values that it reads.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(super) struct Features: u32 {
        const ALPHA_IS_OPACITY = 1 << 0;
        const CUBE_MAP = 1 << 1;
        const SPHERE_MAP = 1 << 2;
        const CHROME = 1 << 3;
        const FLAT = 1 << 4;
        const LIGHTMAP = 1 << 5;
        const BLEND_WRITES_DEPTH = 1 << 6;
        const DECAL = 1 << 7;
    }
}

/// The features that need a pipeline of their own. The shader branches on the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PipelineKey(Features);

impl From<&MdlMaterialExtension> for PipelineKey {
    fn from(extension: &MdlMaterialExtension) -> Self {
        let keyed = Features::LIGHTMAP | Features::BLEND_WRITES_DEPTH | Features::DECAL;
        Self(extension.features & keyed)
    }
}

#[derive(ShaderType)]
struct SurfaceUniform {
    ambient: Vec3,
    features: u32,
    chrome_scale: Vec2,
    jitter: f32,
    jitter_phase: f32,
    alpha_threshold: f32,
}

impl AsBindGroupShaderType<SurfaceUniform> for MdlMaterialExtension {
    fn as_bind_group_shader_type(&self, _: &RenderAssets<GpuImage>) -> SurfaceUniform {
        SurfaceUniform {
            ambient: self.ambient,
            features: self.features.bits(),
            chrome_scale: self.chrome_scale,
            jitter: self.jitter,
            jitter_phase: self.jitter_phase,
            alpha_threshold: self.alpha_threshold,
        }
    }
}

fn embedded(path: std::path::PathBuf) -> ShaderRef {
    AssetPath::from_path_buf(path)
        .with_source("embedded")
        .into()
}

impl MaterialExtension for MdlMaterialExtension {
    fn vertex_shader() -> ShaderRef {
        embedded(embedded_path!("vertex.wgsl"))
    }

    fn fragment_shader() -> ShaderRef {
        embedded(embedded_path!("fragment.wgsl"))
    }

    fn specialize(
        _: &MaterialExtensionPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        key: MaterialExtensionKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        // Prepasses and shadows are the base material's.
        if descriptor
            .vertex
            .shader_defs
            .contains(&"PREPASS_PIPELINE".into())
        {
            return Ok(());
        }
        let features = key.bind_group_data.0;
        if let Some(fragment) = &mut descriptor.fragment {
            // Bevy's own name, which makes its lights obey `affects_lightmapped_mesh_diffuse`.
            if features.contains(Features::LIGHTMAP) && layout.0.contains(Mesh::ATTRIBUTE_UV_1) {
                fragment.shader_defs.push("LIGHTMAP".into());
            }
            let transparent = MeshPipelineKey::MAY_DISCARD | MeshPipelineKey::BLEND_RESERVED_BITS;
            if key.mesh_key.intersects(transparent) {
                fragment.shader_defs.push("TRANSPARENT".into());
            }
        }
        if let Some(depth) = &mut descriptor.depth_stencil {
            let sorts_fragments = key.mesh_key.contains(MeshPipelineKey::OIT_ENABLED);
            if features.contains(Features::BLEND_WRITES_DEPTH) && !sorts_fragments {
                depth.depth_write_enabled = Some(true);
            }
            if features.contains(Features::DECAL) {
                depth.bias.constant = DECAL_BIAS;
                depth.bias.slope_scale = DECAL_SLOPE_BIAS;
            }
        }
        Ok(())
    }
}
