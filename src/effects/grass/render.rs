//! Draws each patch of grass with one instanced call in Bevy's transparent phase.

use std::sync::Arc;

use bevy_app::App;
use bevy_asset::{AssetId, AssetServer, Handle, embedded_asset, load_embedded_asset};
use bevy_camera::visibility::RenderLayers;
use bevy_core_pipeline::core_3d::Transparent3d;
use bevy_ecs::{
    prelude::*,
    query::ROQueryItem,
    system::{SystemParamItem, lifetimeless::SRes},
};
use bevy_image::Image;
use bevy_mesh::VertexBufferLayout;
use bevy_pbr::{
    MeshPipeline, MeshPipelineKey, MeshPipelineSystems, PbrPlugin, SetMeshViewBindGroup,
    ViewKeyCache,
};
use bevy_platform::collections::HashMap;
use bevy_render::{
    Extract, ExtractSchedule, GpuResourceAppExt, Render, RenderApp, RenderStartup, RenderSystems,
    render_asset::RenderAssets,
    render_phase::{
        DrawFunctions, RenderCommand, RenderCommandResult, SetItemPipeline, TrackedRenderPass,
        ViewSortedRenderPhases,
    },
    render_resource::{
        BindGroup, BindGroupEntries, BindGroupLayoutDescriptor, BindGroupLayoutEntries, Buffer,
        BufferInitDescriptor, BufferUsages, DynamicUniformBuffer, PipelineCache,
        RenderPipelineDescriptor, SamplerBindingType, ShaderStages, SpecializedRenderPipeline,
        SpecializedRenderPipelines, TextureSampleType, VertexFormat, VertexStepMode,
        binding_types::{sampler, texture_2d, uniform_buffer},
    },
    renderer::{RenderDevice, RenderQueue},
    texture::{FallbackImage, GpuImage},
    view::ExtractedView,
};
use bevy_shader::Shader;

use super::{
    gather::{GrassFrame, PatchUniform},
    lawn::Tuft,
};
use crate::{
    effects::{
        quad_pass::{self, quad_pipeline},
        shared::load_shader_libraries,
    },
    material::DrawStage,
};

/// Does nothing in an app that does not render.
pub(super) fn finish(app: &mut App) {
    if app.get_sub_app(RenderApp).is_none() || !app.is_plugin_added::<PbrPlugin>() {
        return;
    }
    load_shader_libraries(app);
    embedded_asset!(app, "grass.wgsl");
    quad_pass::register::<DrawGrass>(app.sub_app_mut(RenderApp), DrawStage::Grass)
        .init_resource::<GrassFrame>()
        .init_gpu_resource::<GpuGrass>()
        .init_gpu_resource::<SpecializedRenderPipelines<GrassPipeline>>()
        .add_systems(RenderStartup, init_pipeline.after(MeshPipelineSystems))
        .add_systems(ExtractSchedule, extract)
        .add_systems(
            Render,
            (upload, queue).chain().in_set(RenderSystems::QueueMeshes),
        );
}

#[derive(Resource)]
struct GrassPipeline {
    meshes: MeshPipeline,
    shader: Handle<Shader>,
    layout: BindGroupLayoutDescriptor,
}

fn init_pipeline(mut commands: Commands, meshes: Res<MeshPipeline>, server: Res<AssetServer>) {
    let texture = || texture_2d(TextureSampleType::Float { filterable: true });
    let filter = || sampler(SamplerBindingType::Filtering);
    let entries = BindGroupLayoutEntries::sequential(
        ShaderStages::VERTEX_FRAGMENT,
        (
            uniform_buffer::<PatchUniform>(true),
            texture(),
            filter(),
            texture(),
            filter(),
        ),
    );
    commands.insert_resource(GrassPipeline {
        meshes: meshes.clone(),
        shader: load_embedded_asset!(server.as_ref(), "grass.wgsl"),
        layout: BindGroupLayoutDescriptor::new("mdl_grass", &entries),
    });
}

impl SpecializedRenderPipeline for GrassPipeline {
    type Key = MeshPipelineKey;

    fn specialize(&self, view: Self::Key) -> RenderPipelineDescriptor {
        use VertexFormat::{Float32, Float32x2, Float32x3};
        let mut descriptor = quad_pipeline(&self.meshes, view, "mdl_grass", &self.shader, &[]);
        let fields = [Float32x3, Float32, Float32x2, Float32x2, Float32, Float32];
        let tufts = VertexBufferLayout::from_vertex_formats(VertexStepMode::Instance, fields);
        descriptor.vertex.buffers = vec![tufts];
        descriptor.layout.push(self.layout.clone());
        descriptor.primitive.cull_mode = None;
        if let Some(depth) = &mut descriptor.depth_stencil {
            depth.depth_write_enabled = Some(true);
        }
        descriptor
    }
}

#[derive(Resource, Default)]
struct GpuGrass {
    /// By the address of the tufts, which the entry keeps from being reused.
    buffers: HashMap<usize, (Arc<[Tuft]>, Buffer)>,
    uniforms: DynamicUniformBuffer<PatchUniform>,
    /// For each of the frame's patches, if its texture is on the GPU.
    patches: Vec<Option<GpuPatch>>,
    /// The index of a patch, by view and by key in its phase.
    draws: HashMap<(Entity, Entity), usize>,
}

struct GpuPatch {
    tufts: Buffer,
    count: u32,
    bindings: BindGroup,
    offset: u32,
}

fn extract(main: Extract<Res<GrassFrame>>, mut frame: ResMut<GrassFrame>) {
    frame.0.clone_from(&main.0);
}

fn upload(
    frame: Res<GrassFrame>,
    mut gpu: ResMut<GpuGrass>,
    images: Res<RenderAssets<GpuImage>>,
    fallback: Res<FallbackImage>,
    pipeline: Res<GrassPipeline>,
    cache: Res<PipelineCache>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let GpuGrass {
        buffers,
        uniforms,
        patches,
        ..
    } = &mut *gpu;
    buffers.retain(|_, (tufts, _)| Arc::strong_count(tufts) > 1);
    patches.clear();
    if frame.0.is_empty() {
        return;
    }
    uniforms.clear();
    let offsets = Vec::from_iter(frame.0.iter().map(|patch| uniforms.push(&patch.uniform)));
    uniforms.write_buffer(&device, &queue);

    // A cube map or an array cannot be bound as a picture.
    let flat = |id: AssetId<Image>| {
        (images.get(id)).filter(|image| image.texture.depth_or_array_layers() == 1)
    };
    let mut groups = HashMap::new();
    patches.extend(frame.0.iter().zip(offsets).map(|(patch, offset)| {
        let (texture, binding) = (flat(patch.texture)?, uniforms.binding()?);
        let lightmap = patch.lightmap.and_then(flat).unwrap_or(&fallback.d2);
        let bindings = groups
            .entry((patch.texture, patch.lightmap))
            .or_insert_with(|| {
                let entries = BindGroupEntries::sequential((
                    binding,
                    &texture.texture_view,
                    &texture.sampler,
                    &lightmap.texture_view,
                    &lightmap.sampler,
                ));
                let layout = cache.get_bind_group_layout(&pipeline.layout);
                device.create_bind_group("mdl_grass", &layout, &entries)
            });
        let (_, tufts) = buffers
            .entry(patch.tufts.as_ptr().addr())
            .or_insert_with(|| {
                let buffer = device.create_buffer_with_data(&BufferInitDescriptor {
                    label: Some("mdl_grass"),
                    contents: bytemuck::cast_slice(&patch.tufts),
                    usage: BufferUsages::VERTEX,
                });
                (patch.tufts.clone(), buffer)
            });
        Some(GpuPatch {
            tufts: tufts.clone(),
            count: patch.tufts.len() as u32,
            bindings: bindings.clone(),
            offset,
        })
    }));
}

fn queue(
    frame: Res<GrassFrame>,
    mut gpu: ResMut<GpuGrass>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
    mut pipelines: ResMut<SpecializedRenderPipelines<GrassPipeline>>,
    pipeline: Res<GrassPipeline>,
    cache: Res<PipelineCache>,
    view_keys: Res<ViewKeyCache>,
    draw_functions: Res<DrawFunctions<Transparent3d>>,
    views: Query<(Entity, &ExtractedView, Option<&RenderLayers>)>,
) {
    let draw_function = draw_functions.read().id::<DrawGrass>();
    gpu.draws.clear();
    for (view_entity, view, layers) in &views {
        let id = &view.retained_view_entity;
        let (Some(phase), Some(&view_key)) = (phases.get_mut(id), view_keys.get(id)) else {
            continue;
        };
        let rangefinder = view.rangefinder3d();
        for (index, patch) in frame.0.iter().enumerate() {
            if patch.layers.intersects(layers.unwrap_or_default()) {
                let pipeline = pipelines.specialize(&cache, &pipeline, view_key);
                let depth = rangefinder.distance(&patch.center) - BEFORE_OBJECTS;
                let key = quad_pass::add(phase, view, depth, pipeline, draw_function);
                gpu.draws.insert((view_entity, key), index);
            }
        }
    }
}

/// Sorts grass this many metres further away. It writes depth, so it still covers what stands in it.
const BEFORE_OBJECTS: f32 = 16.0;

type DrawGrass = (SetItemPipeline, SetMeshViewBindGroup<0>, DrawTufts);

struct DrawTufts;

impl RenderCommand<Transparent3d> for DrawTufts {
    type Param = SRes<GpuGrass>;
    type ViewQuery = Entity;
    type ItemQuery = ();

    fn render<'w>(
        item: &Transparent3d,
        view: ROQueryItem<'w, '_, Self::ViewQuery>,
        _: Option<()>,
        gpu: SystemParamItem<'w, '_, Self::Param>,
        pass: &mut TrackedRenderPass<'w>,
    ) -> RenderCommandResult {
        let gpu = gpu.into_inner();
        let index = gpu.draws.get(&(view, item.entity.1.id()));
        let Some(patch) = index.and_then(|&index| gpu.patches.get(index)?.as_ref()) else {
            return RenderCommandResult::Skip;
        };
        pass.set_bind_group(1, &patch.bindings, &[patch.offset]);
        pass.set_vertex_buffer(0, patch.tufts.slice(..));
        pass.draw(0..4, 0..patch.count);
        RenderCommandResult::Success
    }
}
