//! Code shared by the effects that draw instanced quads in Bevy's transparent phase, with no mesh.

use std::sync::Arc;

use bevy_app::SubApp;
use bevy_asset::Handle;
use bevy_core_pipeline::core_3d::{Transparent3d, TransparentSortingInfo3d};
use bevy_ecs::{prelude::*, system::ReadOnlySystemParam};
use bevy_mesh::{MeshVertexBufferLayout, MeshVertexBufferLayoutRef, VertexBufferLayout};
use bevy_pbr::{MeshPipeline, MeshPipelineKey};
use bevy_render::{
    render_phase::{
        AddRenderCommand, DrawFunctionId, DrawFunctions, PhaseItemExtraIndex, RenderCommand,
        SortedRenderPhase,
    },
    render_resource::{
        CachedRenderPipelineId, PrimitiveTopology, RenderPipelineDescriptor,
        SpecializedMeshPipeline,
    },
    view::ExtractedView,
};
use bevy_shader::Shader;

use crate::material::{DrawStage, DrawStages, follow_look};

/// Adds a draw command, and says when the game draws it.
pub(super) fn register<C>(app: &mut SubApp, stage: DrawStage) -> &mut SubApp
where
    C: RenderCommand<Transparent3d, Param: ReadOnlySystemParam> + Send + Sync + 'static,
{
    let world = app.add_render_command::<Transparent3d, C>().world_mut();
    let id = world
        .resource::<DrawFunctions<Transparent3d>>()
        .read()
        .id::<C>();
    world
        .get_resource_or_init::<DrawStages>()
        .0
        .insert(id, stage);
    app
}

/// A pipeline for premultiplied triangle strips, with the view's bindings as its only group and no
/// vertex buffer yet. The `switches` that are on become shader defs.
pub(super) fn quad_pipeline(
    meshes: &MeshPipeline,
    view: MeshPipelineKey,
    label: &'static str,
    shader: &Handle<Shader>,
    switches: &[(&str, bool)],
) -> RenderPipelineDescriptor {
    // Starting from a mesh's pipeline gets everything about the view right: its bindings, target,
    // multisampling, fog and tone mapping.
    let key = view
        | MeshPipelineKey::BLEND_PREMULTIPLIED_ALPHA
        | MeshPipelineKey::from_primitive_topology_and_strip_index(
            PrimitiveTopology::TriangleStrip,
            None,
        );
    let no_vertices = MeshVertexBufferLayout::new(Vec::new(), VertexBufferLayout::default());
    let mut descriptor = meshes
        .specialize(key, &MeshVertexBufferLayoutRef(Arc::new(no_vertices)))
        .expect("no vertex attribute is asked for, so none can be missing");
    let on = switches.iter().filter(|(_, is_on)| *is_on);
    (descriptor.vertex.shader_defs).extend(on.map(|&(name, _)| name.into()));
    if let Some(fragment) = &mut descriptor.fragment {
        fragment.shader = shader.clone();
        (fragment.shader_defs).clone_from(&descriptor.vertex.shader_defs);
    }
    descriptor.label = Some(label.into());
    descriptor.vertex.shader = shader.clone();
    descriptor.layout.truncate(1);
    follow_look(&mut descriptor, key);
    descriptor
}

/// Adds a draw to a phase for this frame. `depth` is Bevy's sort key.
///
/// Returns the main entity of the item, which is made up: the effect's own may have a mesh in that
/// phase too. No world has so many entities that these are in use.
pub(super) fn add(
    phase: &mut SortedRenderPhase<Transparent3d>,
    view: &ExtractedView,
    depth: f32,
    pipeline: CachedRenderPipelineId,
    draw_function: DrawFunctionId,
) -> Entity {
    let index = Entity::PLACEHOLDER.index_u32() - 1 - phase.transient_items.len() as u32;
    let key = Entity::from_raw_u32(index).unwrap_or(Entity::PLACEHOLDER);
    phase.add_transient(Transparent3d {
        // The eye is at depth 0, so the bias is the whole depth.
        sorting_info: TransparentSortingInfo3d::Sorted {
            mesh_center: view.world_from_view.translation(),
            depth_bias: depth,
        },
        distance: depth,
        pipeline,
        entity: (Entity::PLACEHOLDER, key.into()),
        draw_function,
        batch_range: 0..1,
        extra_index: PhaseItemExtraIndex::None,
        indexed: false,
    });
    key
}
