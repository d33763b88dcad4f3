//! The canvas: a copy of a camera's picture in display values, on which models are blended.

use bevy_app::SubApp;
use bevy_asset::{AssetServer, Handle, load_embedded_asset};
use bevy_core_pipeline::FullscreenShader;
use bevy_ecs::prelude::*;
use bevy_image::ToExtents;
use bevy_render::{
    GpuResourceAppExt, Render, RenderStartup, RenderSystems,
    camera::ExtractedCamera,
    render_resource::{
        BindGroupEntries, BindGroupLayoutDescriptor, BindGroupLayoutEntries,
        CachedRenderPipelineId, FragmentState, MultisampleState, PipelineCache,
        RenderPassColorAttachment, RenderPassDescriptor, RenderPipeline, RenderPipelineDescriptor,
        ShaderStages, SpecializedRenderPipeline, SpecializedRenderPipelines, TextureDescriptor,
        TextureDimension, TextureFormat, TextureSampleType, TextureUsages, TextureView,
        binding_types::texture_2d,
    },
    renderer::{RenderContext, RenderDevice},
    texture::{ColorAttachment, TextureCache},
    view::{Msaa, ViewTarget},
};
use bevy_shader::Shader;

use super::key::LookViews;

/// The games' own: it clamps after every draw.
pub(super) const CANVAS_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

pub(super) fn plugin(app: &mut SubApp) {
    app.init_gpu_resource::<SpecializedRenderPipelines<Converter>>()
        .add_systems(RenderStartup, init_converter)
        .add_systems(
            Render,
            prepare_canvases.in_set(RenderSystems::PrepareResources),
        );
}

#[derive(Resource)]
struct Converter {
    fullscreen: FullscreenShader,
    shader: Handle<Shader>,
    layout: BindGroupLayoutDescriptor,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Conversion {
    Encode,
    /// Into a picture of this format.
    Decode(TextureFormat),
}

fn init_converter(
    mut commands: Commands,
    fullscreen: Res<FullscreenShader>,
    server: Res<AssetServer>,
) {
    let texture = || texture_2d(TextureSampleType::Float { filterable: false });
    let entries =
        BindGroupLayoutEntries::sequential(ShaderStages::FRAGMENT, (texture(), texture()));
    commands.insert_resource(Converter {
        fullscreen: fullscreen.clone(),
        shader: load_embedded_asset!(server.as_ref(), "convert.wgsl"),
        layout: BindGroupLayoutDescriptor::new("mdl_convert", &entries),
    });
}

impl SpecializedRenderPipeline for Converter {
    type Key = (Conversion, Msaa);

    fn specialize(&self, (conversion, msaa): Self::Key) -> RenderPipelineDescriptor {
        let (entry_point, format) = match conversion {
            Conversion::Encode => ("encode", CANVAS_FORMAT),
            Conversion::Decode(format) => ("decode", format),
        };
        RenderPipelineDescriptor {
            label: Some("mdl_convert".into()),
            layout: vec![self.layout.clone()],
            vertex: self.fullscreen.to_vertex_state(),
            fragment: Some(FragmentState {
                shader: self.shader.clone(),
                entry_point: Some(entry_point.into()),
                targets: vec![Some(format.into())],
                ..Default::default()
            }),
            multisample: MultisampleState {
                count: msaa.samples(),
                ..Default::default()
            },
            ..Default::default()
        }
    }
}

/// On a camera that has the look.
#[derive(Component)]
pub(super) struct Canvas {
    pub attachment: ColorAttachment,
    layout: BindGroupLayoutDescriptor,
    encode: CachedRenderPipelineId,
    decode: CachedRenderPipelineId,
}

fn prepare_canvases(
    mut commands: Commands,
    views: Res<LookViews>,
    cameras: Query<(Entity, &ExtractedCamera, &ViewTarget, &Msaa)>,
    stale: Query<Entity, With<Canvas>>,
    converter: Res<Converter>,
    mut pipelines: ResMut<SpecializedRenderPipelines<Converter>>,
    cache: Res<PipelineCache>,
    mut textures: ResMut<TextureCache>,
    device: Res<RenderDevice>,
) {
    for camera in stale.iter().filter(|it| !views.cameras.contains(it)) {
        commands.entity(camera).remove::<Canvas>();
    }
    for (entity, camera, target, &msaa) in cameras.iter_many(&views.cameras) {
        let Some(size) = camera.physical_target_size else {
            continue;
        };
        let mut texture = |sample_count, usage| {
            let descriptor = TextureDescriptor {
                label: Some("mdl_canvas"),
                size: size.to_extents(),
                mip_level_count: 1,
                sample_count,
                dimension: TextureDimension::D2,
                format: CANVAS_FORMAT,
                usage: TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
            };
            textures.get(&device, descriptor)
        };
        let resolved = texture(1, TextureUsages::TEXTURE_BINDING);
        let samples = (msaa != Msaa::Off).then(|| texture(msaa.samples(), TextureUsages::empty()));
        let mut pipeline =
            |conversion| pipelines.specialize(&cache, &converter, (conversion, msaa));
        commands.entity(entity).insert(Canvas {
            attachment: ColorAttachment::new(resolved, samples, None, None),
            layout: converter.layout.clone(),
            encode: pipeline(Conversion::Encode),
            decode: pipeline(Conversion::Decode(target.main_texture_format())),
        });
    }
}

impl Canvas {
    /// Copies the picture to the canvas, calls `draw`, and copies the canvas back. It does nothing
    /// while its shaders compile.
    pub fn paint(
        &self,
        target: &ViewTarget,
        cache: &PipelineCache,
        context: &mut RenderContext,
        draw: impl FnOnce(&mut RenderContext),
    ) {
        let [Some(encode), Some(decode)] =
            [self.encode, self.decode].map(|id| cache.get_render_pipeline(id))
        else {
            return;
        };
        let layout = cache.get_bind_group_layout(&self.layout);
        let convert = |context: &mut RenderContext,
                       pipeline: &RenderPipeline,
                       [picture, canvas]: [&TextureView; 2],
                       into: RenderPassColorAttachment| {
            let entries = BindGroupEntries::sequential((picture, canvas));
            let sources = (context.render_device()).create_bind_group(None, &layout, &entries);
            let mut pass = (context.command_encoder()).begin_render_pass(&RenderPassDescriptor {
                label: Some("mdl_convert"),
                color_attachments: &[Some(into)],
                ..Default::default()
            });
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &sources, &[]);
            pass.draw(0..3, 0..1);
        };
        let picture = target.post_process_write().source;
        let mut canvas = self.attachment.get_attachment();
        canvas.resolve_target = None;
        convert(context, encode, [picture, picture], canvas);
        draw(context);
        let sources = [picture, &self.attachment.texture.default_view];
        // With MSAA this fills the samples too, which later passes draw on.
        convert(context, decode, sources, target.get_color_attachment());
    }
}
