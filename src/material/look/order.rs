//! KotOR's order of drawing, with the app's own transparent items fitted into it.

use std::cmp::Ordering;

use bevy_app::SubApp;
use bevy_asset::AssetId;
use bevy_camera::{primitives::Aabb, visibility::ViewVisibility};
use bevy_core_pipeline::core_3d::{Transparent3d, TransparentSortingInfo3d};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_image::Image;
use bevy_math::{
    Affine3A, Dir3A, Vec3,
    bounding::{Aabb3d, RayCast3d},
};
use bevy_platform::collections::HashMap;
use bevy_render::{
    Extract, ExtractSchedule, Render, RenderSystems,
    render_phase::{DrawFunctionId, ViewSortedRenderPhases, sort_phase_system},
    sync_world::MainEntityHashMap,
    view::ExtractedView,
};
use bevy_transform::components::GlobalTransform;

use super::{GameLook, key::LookViews};
use crate::{
    asset::MdlSurface,
    material::assign::Worn,
    model::{Opacity, Tier},
    spawn::PartOf,
};

/// The most places at which the app's items interrupt the models'. Each costs two full-screen passes.
const MOST_BREAKS: usize = 4;

pub(super) fn plugin(app: &mut SubApp) {
    app.init_resource::<Ranks>()
        .init_resource::<DrawStages>()
        .add_systems(ExtractSchedule, extract_ranks)
        .add_systems(
            Render,
            (sort.after(sort_phase_system::<Transparent3d>)).in_set(RenderSystems::PhaseSort),
        );
}

/// The steps in which the game draws. As a component, it is that of a mesh without a surface.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DrawStage {
    Background,
    Room,
    Grass,
    Object,
    Emitter,
    Blade,
    Flare,
}

/// In the render world: the stage of each effect that draws without a mesh.
#[derive(Resource, Default)]
pub(crate) struct DrawStages(pub HashMap<DrawFunctionId, DrawStage>);

/// On the root of a room's model, or on that root's parent.
#[derive(Component, Clone, Copy, Default)]
pub(crate) struct Scenery;

/// What decides when one item is drawn, besides its distance.
#[derive(Clone, Copy)]
struct Rank {
    group: Group,
    writes_depth: bool,
}

#[derive(Clone, Copy)]
enum Group {
    Room {
        mean_alpha: f32,
        texture: Option<AssetId<Image>>,
        bounds: Option<(Aabb, Affine3A)>,
    },
    Object {
        root: Entity,
        origin: Vec3,
    },
    /// Its items are drawn from far to near.
    Other(DrawStage),
}

impl Rank {
    fn of(stage: DrawStage) -> Self {
        Self {
            group: Group::Other(stage),
            writes_depth: false,
        }
    }

    fn stage(&self) -> DrawStage {
        match self.group {
            Group::Room { .. } => DrawStage::Room,
            Group::Object { .. } => DrawStage::Object,
            Group::Other(stage) => stage,
        }
    }
}

#[derive(Resource, Default)]
struct Ranks(MainEntityHashMap<Rank>);

#[derive(SystemParam)]
struct Owners<'w, 's> {
    parts: Query<'w, 's, &'static PartOf>,
    parents: Query<'w, 's, &'static ChildOf>,
    scenery: Query<'w, 's, (), With<Scenery>>,
    places: Query<'w, 's, &'static GlobalTransform>,
}

impl Owners<'_, '_> {
    fn parent(&self, entity: Entity) -> Option<Entity> {
        self.parents.get(entity).ok().map(ChildOf::parent)
    }

    fn is_room(&self, root: Entity) -> bool {
        let mut marked = self
            .scenery
            .iter_many([root].into_iter().chain(self.parent(root)));
        marked.next().is_some()
    }

    /// A model and all that is attached to it are one object. A room's props are not the room's.
    fn object(&self, mut root: Entity) -> Option<Group> {
        while let Some(host) = self.parent(root).and_then(|it| self.parts.get(it).ok())
            && !self.is_room(host.root)
        {
            root = host.root;
        }
        let origin = self.places.get(root).ok()?.translation();
        Some(Group::Object { root, origin })
    }
}

fn extract_ranks(
    mut ranks: ResMut<Ranks>,
    cameras: Extract<Query<(), With<GameLook>>>,
    staged: Extract<Query<(Entity, &DrawStage)>>,
    meshes: Extract<
        Query<(
            Entity,
            (&Worn, &ViewVisibility),
            &MdlSurface,
            (Option<&PartOf>, Option<&Aabb>, &GlobalTransform),
        )>,
    >,
    owners: Extract<Owners>,
) {
    ranks.0.clear();
    if cameras.is_empty() {
        return;
    }
    (ranks.0).extend((staged.iter()).map(|(entity, &stage)| (entity.into(), Rank::of(stage))));
    for (entity, (worn, seen), surface, (part, bounds, place)) in &meshes {
        if !(worn.is_transparent && seen.get()) {
            continue;
        }
        let (texture, root) = (&surface.get().texture, part.map_or(entity, PartOf::root));
        let alone = Group::Other(DrawStage::Object);
        let group = match (surface.get().tier, owners.is_room(root)) {
            (Tier::Background, _) => Group::Other(DrawStage::Background),
            (Tier::Blade, _) => Group::Other(DrawStage::Blade),
            (Tier::Fixed, true) => Group::Room {
                mean_alpha: texture.mean_alpha.unwrap_or(1.0),
                texture: texture.image().map(Into::into),
                bounds: bounds.map(|bounds| (*bounds, place.affine())),
            },
            (Tier::Moving, true) => alone,
            (Tier::Fixed | Tier::Moving, false) => owners.object(root).unwrap_or(alone),
        };
        let is_thin = matches!(texture.opacity, Opacity::Additive | Opacity::Uniform(_));
        let writes_depth = !(is_thin || texture.decal);
        ranks.0.insert(
            entity.into(),
            Rank {
                group,
                writes_depth,
            },
        );
    }
}

/// An item of a model, as one camera sees it. Distances grow towards the camera, as Bevy's do.
struct Seen {
    index: usize,
    rank: Rank,
    distance: f32,
    group_distance: f32,
}

impl Seen {
    fn compare(&self, other: &Self) -> Ordering {
        let room = |seen: &Self| match seen.rank.group {
            Group::Room {
                mean_alpha,
                texture,
                ..
            } => (-mean_alpha, texture),
            _ => (0.0, None),
        };
        let object = |seen: &Self| match seen.rank.group {
            Group::Object { root, .. } => Some(root),
            _ => None,
        };
        (self.rank.stage().cmp(&other.rank.stage()))
            .then(room(self).0.total_cmp(&room(other).0))
            .then(room(self).1.cmp(&room(other).1))
            .then(self.group_distance.total_cmp(&other.group_distance))
            .then(object(self).cmp(&object(other)))
            .then(self.distance.total_cmp(&other.distance))
    }

    /// Whether it lies between the eye and one of the app's items.
    fn is_in_front_of(&self, item: &Transparent3d, eye: Vec3) -> bool {
        match (self.rank.group, item.sorting_info) {
            (Group::Other(DrawStage::Background | DrawStage::Grass), _) => false,
            // The centre of a floor or a wall says nothing about that.
            (Group::Room { bounds, .. }, TransparentSortingInfo3d::Sorted { mesh_center, .. }) => {
                bounds.is_some_and(|(bounds, place)| enters(mesh_center, eye, bounds, place))
            }
            _ => self.distance > item.distance,
        }
    }
}

/// Whether a line that starts outside a box meets it.
fn enters(from: Vec3, to: Vec3, bounds: Aabb, place: Affine3A) -> bool {
    let to_local = place.inverse();
    let [from, to] = [from, to].map(|point| to_local.transform_point3a(point.into()));
    Dir3A::new_and_length(to - from).is_ok_and(|(direction, length)| {
        RayCast3d::new(from, direction, length)
            .aabb_intersection_at(&Aabb3d::new(bounds.center, bounds.half_extents))
            .is_some_and(|distance| distance > 0.0)
    })
}

/// How many of the models' items to draw before one of the app's: all that are behind it, but none
/// that would hide it.
fn place_among(models: &[Seen], item: &Transparent3d, eye: Vec3) -> usize {
    let mut place = 0;
    for (index, seen) in models.iter().enumerate() {
        if !seen.is_in_front_of(item, eye) {
            place = index + 1;
        } else if seen.rank.writes_depth {
            break;
        }
    }
    place
}

fn sort(
    views: Res<LookViews>,
    extracted: Query<&ExtractedView>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent3d>>,
    ranks: Res<Ranks>,
    stages: Res<DrawStages>,
) {
    for view in extracted.iter_many(&views.cameras) {
        let Some(phase) = phases.get_mut(&view.retained_view_entity) else {
            continue;
        };
        let (rangefinder, eye) = (view.rangefinder3d(), view.world_from_view.translation());
        let (mut models, mut others) = (Vec::new(), Vec::new());
        for (index, item) in phase.items.values().enumerate() {
            let stage = stages.0.get(&item.draw_function).copied();
            let Some(rank) = stage.map(Rank::of).or(ranks.0.get(&item.entity.1).copied()) else {
                others.push(index);
                continue;
            };
            let distance = item.distance;
            let group_distance = match rank.group {
                Group::Object { origin, .. } => rangefinder.distance(&origin),
                _ => distance,
            };
            models.push(Seen {
                index,
                rank,
                distance,
                group_distance,
            });
        }
        models.sort_by(Seen::compare);

        // The sort is stable, so the app's items at one place keep Bevy's order.
        let (mut latest, mut breaks) = (models.len(), 0);
        for &index in others.iter().rev() {
            let item = &mut phase.items[index];
            if matches!(item.sorting_info, TransparentSortingInfo3d::AlwaysOnTop) {
                continue;
            }
            if breaks < MOST_BREAKS {
                let place = place_among(&models[..latest], item, eye);
                breaks += usize::from(place < latest);
                latest = place;
            }
            item.distance = latest as f32 - 0.5;
        }
        for (place, seen) in models.iter().enumerate() {
            phase.items[seen.index].distance = place as f32;
        }
        phase.sort();
    }
}
