//! The transparent pass of a camera that has the look. It takes the place of Bevy's.
//!
//! The sorted items are drawn in runs: those of models on the canvas, and the app's own directly.

use bevy_app::SubApp;
use bevy_camera::{MainPassResolutionOverride, Viewport};
use bevy_core_pipeline::{
    Core3d, Core3dSystems,
    core_3d::{Transparent3d, main_transparent_pass_3d},
    oit::{
        OrderIndependentTransparencySettings,
        resolve::{OitResolvePipelineId, node::oit_resolve},
    },
};
use bevy_ecs::prelude::*;
use bevy_platform::collections::HashMap;
use bevy_render::{
    Render, RenderSystems,
    camera::ExtractedCamera,
    render_phase::{SortedRenderPhase, ViewSortedRenderPhases},
    render_resource::{PipelineCache, RenderPassColorAttachment, RenderPassDescriptor, StoreOp},
    renderer::{RenderContext, ViewQuery},
    view::{ExtractedView, RetainedViewEntity, ViewDepthTexture, ViewTarget},
};

use super::{convert::Canvas, key::draws_on_canvas};

pub(super) fn plugin(app: &mut SubApp) {
    app.init_resource::<TakenPhases>()
        .add_systems(
            Render,
            (
                (take_phases.after(RenderSystems::Prepare)).before(RenderSystems::Render),
                return_phases.in_set(RenderSystems::Cleanup),
            ),
        )
        .add_systems(
            Core3d,
            (draw.after(main_transparent_pass_3d).before(oit_resolve))
                .in_set(Core3dSystems::MainPass),
        );
}

/// While the frame is drawn, these are out of the reach of Bevy's pass.
#[derive(Resource, Default)]
struct TakenPhases(HashMap<RetainedViewEntity, SortedRenderPhase<Transparent3d>>);

fn take_phases(
    views: Query<&ExtractedView, With<Canvas>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
    mut taken: ResMut<TakenPhases>,
) {
    let ids = views.iter().map(|view| view.retained_view_entity);
    (taken.0).extend(ids.filter_map(|id| phases.remove_entry(&id)));
}

fn return_phases(
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
    mut taken: ResMut<TakenPhases>,
) {
    phases.extend(taken.0.drain());
}

fn draw(
    world: &World,
    view: ViewQuery<(
        &Canvas,
        &ExtractedCamera,
        &ExtractedView,
        &ViewTarget,
        &ViewDepthTexture,
        Option<&MainPassResolutionOverride>,
        Has<OrderIndependentTransparencySettings>,
        Option<&OitResolvePipelineId>,
    )>,
    taken: Res<TakenPhases>,
    cache: Res<PipelineCache>,
    mut context: RenderContext,
) {
    let entity = view.entity();
    let (canvas, camera, view, target, depth, resolution, has_oit, oit_resolver) =
        view.into_inner();
    let Some(phase) = taken.0.get(&view.retained_view_entity) else {
        return;
    };
    // As in Bevy's pass: fragments that are stored and never resolved corrupt the next frame.
    if has_oit && oit_resolver.is_none_or(|it| cache.get_render_pipeline(it.0).is_none()) {
        return;
    }
    let viewport = Viewport::from_viewport_and_override(camera.viewport.as_ref(), resolution);
    let draw_run = |context: &mut RenderContext, into: RenderPassColorAttachment, items| {
        let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
            label: Some("mdl_transparent_pass"),
            color_attachments: &[Some(into)],
            depth_stencil_attachment: Some(depth.get_attachment(StoreOp::Store)),
            ..Default::default()
        });
        if let Some(viewport) = &viewport {
            pass.set_camera_viewport(viewport);
        }
        if let Err(error) = phase.render_range(&mut pass, world, entity, items) {
            tracing::error!("the transparent phase could not be drawn: {error:?}");
        }
    };

    for (is_on_canvas, items) in runs(phase, &cache) {
        if is_on_canvas {
            canvas.paint(target, &cache, &mut context, |context| {
                draw_run(context, canvas.attachment.get_attachment(), items);
            });
        } else {
            draw_run(&mut context, target.get_color_attachment(), items);
        }
    }
    // WebGL2 keeps a viewport until a pass has run without one.
    if cfg!(target_family = "wasm") && viewport.is_some() {
        (context.command_encoder()).begin_render_pass(&RenderPassDescriptor {
            color_attachments: &[Some(target.get_color_attachment())],
            ..Default::default()
        });
    }
}

/// The stretches of items that draw into one picture, and whether that is the canvas.
fn runs(
    phase: &SortedRenderPhase<Transparent3d>,
    cache: &PipelineCache,
) -> Vec<(bool, std::ops::Range<usize>)> {
    let mut runs = Vec::<(_, std::ops::Range<_>)>::new();
    for (index, item) in phase.items.values().enumerate() {
        // An item whose pipeline is not ready draws nothing, so any run will do for it.
        if cache.get_render_pipeline(item.pipeline).is_none() {
            continue;
        }
        let is_on_canvas = draws_on_canvas(cache.get_render_pipeline_descriptor(item.pipeline));
        match runs.last_mut() {
            Some((last, items)) if *last == is_on_canvas => items.end = index + 1,
            _ => runs.push((is_on_canvas, index..index + 1)),
        }
    }
    runs
}
