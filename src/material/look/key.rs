//! Telling pipelines that their camera has the [`GameLook`].

use bevy_app::SubApp;
use bevy_core_pipeline::tonemapping::Tonemapping;
use bevy_ecs::{entity::EntityHashSet, prelude::*};
use bevy_mesh::BaseMeshPipelineKey;
use bevy_pbr::{MeshPipelineKey, ViewKeyCache, check_views_need_specialization};
use bevy_platform::collections::HashSet;
use bevy_render::{
    Extract, ExtractSchedule, Render, RenderSystems,
    camera::DirtySpecializations,
    render_resource::{BlendState, RenderPipelineDescriptor},
    sync_world::RenderEntity,
    view::{ExtractedView, RetainedViewEntity},
};

use super::{GameLook, convert::CANVAS_FORMAT};

/// A bit that Bevy does not use. Its key is all that a material learns of a camera.
const GAME_LOOK: MeshPipelineKey = MeshPipelineKey::from_bits_retain(1 << 52);
const _: () = assert!(
    GAME_LOOK.bits() & (MeshPipelineKey::all().bits() | BaseMeshPipelineKey::all().bits()) == 0
);

/// Names the pipelines that draw on the canvas.
const CANVAS_LABEL: &str = "mdl_game_blend";

pub(super) fn plugin(app: &mut SubApp) {
    app.init_resource::<LookViews>()
        .add_systems(ExtractSchedule, extract_cameras)
        .add_systems(
            Render,
            (
                unmark_views.before(check_views_need_specialization),
                mark_views.after(check_views_need_specialization),
            )
                .in_set(RenderSystems::PrepareAssets),
        );
}

/// The cameras that have the look, as entities of the render world.
#[derive(Resource, Default)]
pub(super) struct LookViews {
    pub cameras: EntityHashSet,
    marked: HashSet<RetainedViewEntity>,
}

fn extract_cameras(
    mut views: ResMut<LookViews>,
    cameras: Extract<Query<RenderEntity, With<GameLook>>>,
) {
    views.cameras.clear();
    views.cameras.extend(&cameras);
}

/// Bevy compares each key with its own, and would specialise every mesh again if they differed.
fn unmark_views(
    views: Res<LookViews>,
    mut keys: ResMut<ViewKeyCache>,
    mut tone_mappings: Query<&mut Tonemapping>,
) {
    for view in &views.marked {
        if let Some(key) = keys.get_mut(view) {
            key.remove(GAME_LOOK);
        }
    }
    // This copy is extracted in every frame, so the app's own setting is kept.
    let mut tone_mappings = tone_mappings.iter_many_mut(&views.cameras);
    while let Some(mut tone_mapping) = tone_mappings.fetch_next() {
        *tone_mapping = Tonemapping::None;
    }
}

fn mark_views(
    mut views: ResMut<LookViews>,
    extracted: Query<&ExtractedView>,
    mut keys: ResMut<ViewKeyCache>,
    mut dirty: ResMut<DirtySpecializations>,
) {
    let marked = extracted.iter_many(&views.cameras);
    let marked: HashSet<_> = marked.map(|view| view.retained_view_entity).collect();
    (dirty.views).extend(marked.symmetric_difference(&views.marked));
    for view in &marked {
        if let Some(key) = keys.get_mut(view) {
            key.insert(GAME_LOOK);
        }
    }
    views.marked = marked;
}

/// Adapts a pipeline whose shader uses `bevy_mdl::look`, if its camera has the look.
/// Returns whether it has.
pub(crate) fn follow_look(descriptor: &mut RenderPipelineDescriptor, key: MeshPipelineKey) -> bool {
    let Some(fragment) = (descriptor.fragment.as_mut()).filter(|_| key.contains(GAME_LOOK)) else {
        return false;
    };
    let defs = &mut fragment.shader_defs;
    let unwanted = ["OIT_ENABLED", "PREMULTIPLY_ALPHA", "DEBAND_DITHER"].map(Into::into);
    defs.retain(|def| !unwanted.contains(def));
    defs.push("GAME_LOOK".into());
    let blend = key & MeshPipelineKey::BLEND_RESERVED_BITS;
    if blend == MeshPipelineKey::BLEND_PREMULTIPLIED_ALPHA {
        defs.push("GAME_ADD".into());
    } else if blend == MeshPipelineKey::BLEND_ALPHA {
        defs.push("GAME_BLEND".into());
    } else {
        return true;
    }
    for target in fragment.targets.iter_mut().flatten() {
        target.format = CANVAS_FORMAT;
        target.blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
    }
    descriptor.label = Some(CANVAS_LABEL.into());
    true
}

pub(super) fn draws_on_canvas(descriptor: &RenderPipelineDescriptor) -> bool {
    descriptor.label.as_deref() == Some(CANVAS_LABEL)
}
