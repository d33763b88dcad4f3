//! What the render world does for models' meshes, beyond drawing their materials.

use bevy_app::SubApp;
use bevy_camera::visibility::ViewVisibility;
use bevy_core_pipeline::core_3d::{Transparent3d, TransparentSortingInfo3d};
use bevy_ecs::prelude::*;
use bevy_pbr::{
    DrawMaterial, MeshInputUniform, MeshUniform, RenderMeshInstances,
    SpecializedMaterialPipelineCache, get_mesh_instance_world_from_local,
};
use bevy_render::{
    Extract, ExtractSchedule, Render, RenderSystems,
    batching::gpu_preprocessing::BatchedInstanceBuffers,
    mesh::RenderMesh,
    render_asset::RenderAssets,
    render_phase::{DrawFunctions, ViewSortedRenderPhases},
    render_resource::PipelineCache,
    sync_world::{MainEntity, MainEntityHashSet},
};

use super::assign::Worn;

pub(super) fn plugin(app: &mut SubApp) {
    app.init_resource::<ShownMeshes>()
        .add_systems(ExtractSchedule, extract_meshes)
        .add_systems(
            Render,
            (follow_moving_meshes, await_new_pipelines)
                .after(RenderSystems::Queue)
                .before(RenderSystems::PhaseSort),
        );
}

/// The models' meshes that are in view and need attention.
#[derive(Resource, Default)]
struct ShownMeshes {
    transparent: MainEntityHashSet,
    /// These have just changed to a material that may need another pipeline.
    redressed: Vec<MainEntity>,
}

fn extract_meshes(
    mut shown: ResMut<ShownMeshes>,
    meshes: Extract<Query<(Entity, Ref<Worn>, &ViewVisibility)>>,
) {
    shown.transparent.clear();
    shown.redressed.clear();
    for (entity, worn, _) in meshes.iter().filter(|(.., seen)| seen.get()) {
        if worn.is_transparent {
            shown.transparent.insert(entity.into());
        }
        if worn.is_changed() && !worn.is_added() {
            shown.redressed.push(entity.into());
        }
    }
}

/// Sorts transparent meshes by where they are now. Bevy goes by where they came into view.
///
/// The games' blended surfaces write depth, so one that is drawn too early hides all behind it. That
/// goes for the app's own meshes too, so these follow as well while such a surface shares their view.
fn follow_moving_meshes(
    shown: Res<ShownMeshes>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
    draw_functions: Res<DrawFunctions<Transparent3d>>,
    instances: Res<RenderMeshInstances>,
    meshes: Res<RenderAssets<RenderMesh>>,
    buffers: Option<Res<BatchedInstanceBuffers<MeshUniform, MeshInputUniform>>>,
) {
    if shown.transparent.is_empty() {
        return;
    }
    let draws_mesh = draw_functions.read().get_id::<DrawMaterial>();
    for phase in phases.values_mut() {
        let mut entities = phase.items.keys();
        if !entities.any(|(_, entity)| shown.transparent.contains(entity)) {
            continue;
        }
        for item in phase.items.values_mut() {
            if Some(item.draw_function) == draws_mesh
                && let TransparentSortingInfo3d::Sorted { mesh_center, .. } = &mut item.sorting_info
                && let Some(instance) = instances.render_mesh_queue_data(item.entity.1)
                && let Some(mesh) = meshes.get(instance.mesh_asset_id())
            {
                let place = get_mesh_instance_world_from_local(
                    item.entity.1,
                    instance.current_uniform_index,
                    &instances,
                    buffers.as_deref(),
                );
                *mesh_center = place.transform_point3(mesh.aabb_center);
            }
        }
    }
}

/// Bevy leaves a mesh out while its pipeline compiles, so a model would blink as it begins to fade.
/// This frame waits for the pipeline instead.
fn await_new_pipelines(
    shown: Res<ShownMeshes>,
    pipelines: Res<SpecializedMaterialPipelineCache>,
    mut cache: ResMut<PipelineCache>,
) {
    for entity in &shown.redressed {
        for pipeline in pipelines.values().filter_map(|view| view.get(entity)) {
            cache.block_on_render_pipeline(*pipeline);
        }
    }
}
