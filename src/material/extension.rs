//! The one extension of `StandardMaterial`. See [`MdlMaterial`].

use bevy_asset::{Asset, AssetPath, Handle, embedded_path};
use bevy_ecs::system::{SystemParamItem, lifetimeless::SRes};
use bevy_image::Image;
use bevy_math::{Vec2, Vec3};
use bevy_mesh::{Mesh, MeshVertexBufferLayoutRef};
use bevy_pbr::{
    ExtendedMaterial, MATERIAL_BIND_GROUP_INDEX, MaterialExtension, MaterialExtensionKey,
    MaterialExtensionPipeline, MeshPipelineKey, StandardMaterial,
};
use bevy_reflect::Reflect;
use bevy_render::{
    render_asset::RenderAssets,
    render_resource::{
        AsBindGroup, AsBindGroupError, BindGroupLayout, BindGroupLayoutEntry, CompareFunction,
        RenderPipelineDescriptor, SpecializedMeshPipelineError, UnpreparedBindGroup,
    },
    renderer::RenderDevice,
    storage::GpuShaderBuffer,
    texture::{FallbackImage, GpuImage},
};
use bevy_shader::ShaderRef;

use super::{flat_cube::has_spare_binding, follow_look, stages::GpuStages};

/// Lifts a decal off the surface under it, in steps of the depth buffer.
const DECAL_BIAS: i32 = 256;
/// The same, in pixels of the decal's slope.
const DECAL_SLOPE_BIAS: f32 = 1.0;

/// The material of the surfaces that a `StandardMaterial` cannot express.
///
/// Of the base material it uses the base colour (which tints direct light) and its texture, the
/// emissive colour, the normal map, the UV transform, and the settings for blending, culling and
/// fog. The occlusion texture holds the lightmap, and the metallic-roughness texture holds a flat
/// reflection map, since some devices have no binding to spare. The stages of a Quake 3 shader
/// take the base colour, emissive, metallic-roughness and occlusion textures, in that order.
pub type MdlMaterial = ExtendedMaterial<StandardMaterial, MdlMaterialExtension>;

/// What an [`MdlMaterial`] adds to its base.
#[derive(Asset, Clone, Debug, Default, Reflect)]
#[reflect(opaque, Clone, Debug)]
pub struct MdlMaterialExtension {
    pub(super) features: Features,
    /// Linear.
    pub(super) ambient: Vec3,
    /// Texels with less alpha are not drawn.
    pub(super) alpha_threshold: f32,
    pub(super) chrome_scale: Vec2,
    pub(super) jitter: f32,
    pub(super) jitter_phase: f32,
    pub(super) script: GpuStages,
    #[dependency]
    pub(super) cube_map: Option<Handle<Image>>,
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
        const BACKGROUND = 1 << 8;
        const STAGES = 1 << 9;
        const ADDS = 1 << 10;
    }
}

/// The features that need a pipeline of their own. The shader branches on the others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PipelineKey(Features);

#[derive(AsBindGroup)]
struct Bindings {
    #[uniform(100)]
    ambient: Vec3,
    #[uniform(100)]
    features: u32,
    #[uniform(100)]
    chrome_scale: Vec2,
    #[uniform(100)]
    jitter: f32,
    #[uniform(100)]
    jitter_phase: f32,
    #[uniform(100)]
    alpha_threshold: f32,
    #[uniform(100)]
    script: GpuStages,
    #[texture(101, dimension = "cube")]
    cube_map: Option<Handle<Image>>,
}

/// The binding of [`Bindings::cube_map`].
const CUBE_BINDING: u32 = 101;

/// The cube map is left out on a device that has no room for it.
impl AsBindGroup for MdlMaterialExtension {
    type Data = PipelineKey;
    type Param = (
        SRes<RenderAssets<GpuImage>>,
        SRes<FallbackImage>,
        SRes<RenderAssets<GpuShaderBuffer>>,
    );

    fn label() -> &'static str {
        "MdlMaterialExtension"
    }

    fn bind_group_data(&self) -> PipelineKey {
        let keyed = Features::LIGHTMAP
            | Features::BLEND_WRITES_DEPTH
            | Features::DECAL
            | Features::BACKGROUND
            | Features::STAGES;
        PipelineKey(self.features & keyed)
    }

    fn unprepared_bind_group(
        &self,
        layout: &BindGroupLayout,
        device: &RenderDevice,
        param: &mut SystemParamItem<Self::Param>,
        force_no_bindless: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        let bindings = Bindings {
            ambient: self.ambient,
            features: self.features.bits(),
            chrome_scale: self.chrome_scale,
            jitter: self.jitter,
            jitter_phase: self.jitter_phase,
            alpha_threshold: self.alpha_threshold,
            script: self.script,
            cube_map: self.cube_map.clone(),
        };
        let mut group = bindings.unprepared_bind_group(layout, device, param, force_no_bindless)?;
        (group.bindings)
            .retain(|(binding, _)| *binding != CUBE_BINDING || has_spare_binding(device));
        Ok(group)
    }

    fn bind_group_layout_entries(
        device: &RenderDevice,
        force_no_bindless: bool,
    ) -> Vec<BindGroupLayoutEntry> {
        let mut entries = Bindings::bind_group_layout_entries(device, force_no_bindless);
        entries.retain(|entry| entry.binding != CUBE_BINDING || has_spare_binding(device));
        entries
    }
}

fn embedded(path: std::path::PathBuf) -> ShaderRef {
    AssetPath::from_path_buf(path)
        .with_source("embedded")
        .into()
}

/// A prepass would put a background at its true depth.
fn write_nothing(descriptor: &mut RenderPipelineDescriptor) {
    if let Some(depth) = &mut descriptor.depth_stencil {
        depth.depth_compare = Some(CompareFunction::Never);
    }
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
        let features = key.bind_group_data.0;
        // Prepasses and shadows are the base material's.
        if descriptor
            .vertex
            .shader_defs
            .contains(&"PREPASS_PIPELINE".into())
        {
            if features.contains(Features::BACKGROUND) {
                write_nothing(descriptor);
            }
            return Ok(());
        }
        if features.contains(Features::BACKGROUND) {
            descriptor.vertex.shader_defs.push("BACKGROUND".into());
        }
        if features.contains(Features::STAGES) {
            let fragment = descriptor.fragment.as_mut().map(|it| &mut it.shader_defs);
            for defs in fragment
                .into_iter()
                .chain([&mut descriptor.vertex.shader_defs])
            {
                defs.push("STAGES".into());
            }
        }
        let has_look = follow_look(descriptor, key.mesh_key);
        let bindings = descriptor.layout.get(MATERIAL_BIND_GROUP_INDEX);
        let binds_cube = bindings.is_some_and(|group| {
            let mut entries = group.entries.iter();
            entries.any(|entry| entry.binding == CUBE_BINDING)
        });
        if let Some(fragment) = &mut descriptor.fragment {
            if binds_cube {
                fragment.shader_defs.push("CUBE_BINDING".into());
            }
            // Bevy's own name, which makes its lights obey `affects_lightmapped_mesh_diffuse`.
            if features.contains(Features::LIGHTMAP) && layout.0.contains(Mesh::ATTRIBUTE_UV_1) {
                fragment.shader_defs.push("LIGHTMAP".into());
                // A lightmap takes the place of that light. Also, Bevy's shader for both does not
                // compile on a device without binding arrays.
                let environment_map = "ENVIRONMENT_MAP".into();
                fragment.shader_defs.retain(|def| *def != environment_map);
            }
            let transparent = MeshPipelineKey::MAY_DISCARD | MeshPipelineKey::BLEND_RESERVED_BITS;
            if key.mesh_key.intersects(transparent) {
                fragment.shader_defs.push("TRANSPARENT".into());
            }
        }
        if let Some(depth) = &mut descriptor.depth_stencil {
            let sorts_fragments = !has_look && key.mesh_key.contains(MeshPipelineKey::OIT_ENABLED);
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
