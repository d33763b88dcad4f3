//! Draws each emitter with one instanced call in Bevy's transparent phase.
//!
//! All quads of a frame share one buffer. A camera gets a sorted copy of those that need one.

mod order;
mod pipeline;

use std::ops::Range;

use bevy_app::App;
use bevy_asset::{AssetId, embedded_asset};
use bevy_camera::visibility::RenderLayers;
use bevy_core_pipeline::core_3d::Transparent3d;
use bevy_ecs::{
    prelude::*,
    query::ROQueryItem,
    system::{SystemParamItem, lifetimeless::SRes},
};
use bevy_image::Image;
use bevy_pbr::{MeshPipelineSystems, PbrPlugin, SetMeshViewBindGroup, ViewKeyCache};
use bevy_platform::collections::HashMap;
use bevy_render::{
    Extract, ExtractSchedule, GpuResourceAppExt, Render, RenderApp, RenderStartup, RenderSystems,
    render_asset::RenderAssets,
    render_phase::{
        DrawFunctions, RenderCommand, RenderCommandResult, SetItemPipeline, TrackedRenderPass,
        ViewSortedRenderPhases,
    },
    render_resource::{
        BindGroup, BindGroupEntries, BufferUsages, PipelineCache, RawBufferVec, SamplerId,
        SpecializedRenderPipelines, TextureViewId,
    },
    renderer::{RenderDevice, RenderQueue},
    texture::GpuImage,
    view::ExtractedView,
};
use glam::Vec3;

use super::quads::Quad;
use crate::{
    effects::{ParticleBlend, quad_pass, shared::load_shader_libraries},
    material::DrawStage,
};
use order::{Layer, QuadSorter};
use pipeline::{ParticlePipeline, ParticlePipelineKey};

/// What is to be drawn this frame. The main world fills it and the render world gets a copy.
#[derive(Resource, Default)]
pub(super) struct ParticleFrame {
    pub quads: Vec<Quad>,
    pub batches: Vec<Batch>,
}

/// The quads of one emitter.
#[derive(Clone)]
pub(super) struct Batch {
    pub model: Entity,
    pub quads: Range<usize>,
    pub center: Vec3,
    pub texture: Option<AssetId<Image>>,
    pub blend: ParticleBlend,
    pub two_sided: bool,
    pub render_order: u16,
    pub layers: RenderLayers,
}

/// Does nothing in an app that does not render.
pub(super) fn finish(app: &mut App) {
    if app.get_sub_app(RenderApp).is_none() || !app.is_plugin_added::<PbrPlugin>() {
        return;
    }
    load_shader_libraries(app);
    embedded_asset!(app, "particles.wgsl");
    quad_pass::register::<DrawParticles>(app.sub_app_mut(RenderApp), DrawStage::Emitter)
        .init_gpu_resource::<GpuParticles>()
        .init_gpu_resource::<SpecializedRenderPipelines<ParticlePipeline>>()
        .add_systems(
            RenderStartup,
            pipeline::init_pipeline.after(MeshPipelineSystems),
        )
        .add_systems(ExtractSchedule, extract)
        .add_systems(
            Render,
            (
                (bind_textures, queue)
                    .chain()
                    .in_set(RenderSystems::QueueMeshes),
                upload.in_set(RenderSystems::PrepareResources),
            ),
        );
}

#[derive(Resource)]
struct GpuParticles {
    quads: RawBufferVec<Quad>,
    batches: Vec<Batch>,
    textures: HashMap<AssetId<Image>, BoundTexture>,
    /// By view and by key in its phase.
    draws: HashMap<(Entity, Entity), Draw>,
}

impl Default for GpuParticles {
    fn default() -> Self {
        Self {
            quads: RawBufferVec::new(BufferUsages::VERTEX),
            batches: Vec::new(),
            textures: HashMap::new(),
            draws: HashMap::new(),
        }
    }
}

struct BoundTexture {
    source: (TextureViewId, SamplerId),
    bind_group: BindGroup,
}

struct Draw {
    quads: Range<usize>,
    texture: Option<BindGroup>,
}

fn extract(frame: Extract<Res<ParticleFrame>>, gpu: Option<ResMut<GpuParticles>>) {
    if let Some(mut gpu) = gpu {
        gpu.quads.values_mut().clone_from(&frame.quads);
        gpu.batches.clone_from(&frame.batches);
    }
}

fn bind_textures(
    mut gpu: ResMut<GpuParticles>,
    images: Res<RenderAssets<GpuImage>>,
    pipeline: Res<ParticlePipeline>,
    cache: Res<PipelineCache>,
    device: Res<RenderDevice>,
) {
    let GpuParticles {
        textures, batches, ..
    } = &mut *gpu;
    let source = |image: &GpuImage| (image.texture_view.id(), image.sampler.id());
    textures.retain(|&id, bound| images.get(id).map(source) == Some(bound.source));
    for batch in batches {
        let Some((id, image)) = batch.texture.and_then(|id| Some((id, images.get(id)?))) else {
            continue;
        };
        if image.texture.depth_or_array_layers() > 1 {
            // A cube map or an array cannot be bound as a sprite.
            batch.texture = None;
            continue;
        }
        textures.entry(id).or_insert_with(|| BoundTexture {
            source: source(image),
            bind_group: device.create_bind_group(
                "mdl_particle_texture",
                &cache.get_bind_group_layout(&pipeline.texture_layout),
                &BindGroupEntries::sequential((&image.texture_view, &image.sampler)),
            ),
        });
    }
}

fn queue(
    mut gpu: ResMut<GpuParticles>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
    mut pipelines: ResMut<SpecializedRenderPipelines<ParticlePipeline>>,
    pipeline: Res<ParticlePipeline>,
    cache: Res<PipelineCache>,
    view_keys: Res<ViewKeyCache>,
    draw_functions: Res<DrawFunctions<Transparent3d>>,
    views: Query<(Entity, &ExtractedView, Option<&RenderLayers>)>,
    mut layers: Local<Vec<Layer>>,
    mut sorter: Local<QuadSorter>,
) {
    let GpuParticles {
        quads,
        batches,
        textures,
        draws,
    } = &mut *gpu;
    let draw_function = draw_functions.read().id::<DrawParticles>();
    draws.clear();
    for (view_entity, view, view_layers) in &views {
        let id = &view.retained_view_entity;
        let (Some(phase), Some(&view_key)) = (phases.get_mut(id), view_keys.get(id)) else {
            continue;
        };
        let rangefinder = view.rangefinder3d();
        let shown =
            |(_, batch): &(usize, &Batch)| batch.layers.intersects(view_layers.unwrap_or_default());
        layers.clear();
        layers.extend(
            batches
                .iter()
                .enumerate()
                .filter(shown)
                .map(|(index, batch)| Layer {
                    batch: index,
                    model: batch.model,
                    render_order: batch.render_order,
                    additive: batch.blend == ParticleBlend::Add,
                    depth: rangefinder.distance(&batch.center),
                }),
        );
        order::stack(&mut layers);

        for layer in &layers {
            let batch = &batches[layer.batch];
            let texture = match batch.texture.map(|id| textures.get(&id)) {
                // It has yet to reach the GPU.
                Some(None) => continue,
                bound => bound.flatten().map(|bound| bound.bind_group.clone()),
            };
            let mut range = batch.quads.clone();
            if !layer.additive && range.len() > 1 {
                range = sorter.append(quads.values_mut(), range, |quad| {
                    rangefinder.distance(&quad.position)
                });
            }
            let key = ParticlePipelineKey {
                view: view_key,
                blend: batch.blend,
                two_sided: batch.two_sided,
                textured: texture.is_some(),
            };
            let pipeline = pipelines.specialize(&cache, &pipeline, key);
            let key = quad_pass::add(phase, view, layer.depth, pipeline, draw_function);
            draws.insert(
                (view_entity, key),
                Draw {
                    quads: range,
                    texture,
                },
            );
        }
    }
}

fn upload(mut gpu: ResMut<GpuParticles>, device: Res<RenderDevice>, queue: Res<RenderQueue>) {
    // Growing in doublings spares a new buffer for each new record count.
    let room = gpu.quads.len().next_power_of_two();
    gpu.quads.reserve(room, &device);
    gpu.quads.write_buffer(&device, &queue);
}

type DrawParticles = (SetItemPipeline, SetMeshViewBindGroup<0>, DrawQuads);

struct DrawQuads;

impl RenderCommand<Transparent3d> for DrawQuads {
    type Param = SRes<GpuParticles>;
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
        let (Some(draw), Some(buffer)) = (
            gpu.draws.get(&(view, item.entity.1.id())),
            gpu.quads.buffer(),
        ) else {
            return RenderCommandResult::Skip;
        };
        if let Some(texture) = &draw.texture {
            pass.set_bind_group(1, texture, &[]);
        }
        let offset = (draw.quads.start * size_of::<Quad>()) as u64;
        pass.set_vertex_buffer(0, buffer.slice(offset..));
        pass.draw(0..4, 0..draw.quads.len() as u32);
        RenderCommandResult::Success
    }
}
