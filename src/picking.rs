//! A backend for Bevy's picking, which needs the feature `picking`. See [`MdlPickingPlugin`].

use bevy_app::{App, Plugin, PreUpdate};
use bevy_camera::{Camera, Camera3d, visibility::RenderLayers};
use bevy_ecs::prelude::*;
use bevy_picking::{
    Pickable, PickingSystems,
    backend::{HitData, PointerHits, ray::RayMap},
};

use crate::{
    AttachedTo,
    material::Scenery,
    posed::{MdlHit, PosedModels},
    walkmesh::{WalkmeshHit, Walkmeshes},
};

/// A room's floor may be drawn this many metres above its walkmesh.
const FLOOR_GAP: f32 = 0.3;

/// Lets pointers hit models where their pose has put them, and the floors of walkmeshes.
///
/// A hit on a model goes to its root, with an [`MdlHit`] as its extra data. A hit on a walkable floor
/// goes to the entity with the walkmesh, with a [`WalkmeshHit`]. Both then bubble up, as from a weapon
/// to its wielder or from a room to its module. `Pickable::IGNORE` on a root also covers what is
/// attached to it.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_mdl::{gameplay::MdlHit, prelude::*};
/// fn setup(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn(MdlRoot(assets.load("guard.mdl"))).observe(|click: On<Pointer<Click>>, names: Query<&Name>| {
///         if let Some(hit) = click.hit.extra_as::<MdlHit>() {
///             info!("clicked on {:?}", names.get(hit.node));
///         }
///     });
/// }
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MdlPickingPlugin;

impl Plugin for MdlPickingPlugin {
    fn build(&self, app: &mut App) {
        let pick = pick.run_if(resource_exists::<RayMap>);
        app.add_systems(PreUpdate, pick.in_set(PickingSystems::Backend));
    }
}

fn pick(
    rays: Res<RayMap>,
    cameras: Query<(&Camera, Option<&RenderLayers>), With<Camera3d>>,
    posed: PosedModels,
    walkmeshes: Walkmeshes,
    layers: Query<&RenderLayers>,
    pickables: Query<&Pickable>,
    attachments: Query<&AttachedTo>,
    rooms: Query<(), With<Scenery>>,
    mut output: MessageWriter<PointerHits>,
) {
    for (id, &ray) in rays.iter() {
        let Ok((camera, seen)) = cameras.get(id.camera) else {
            continue;
        };
        let can_pick = |entity: Entity| {
            let hosts = std::iter::once(entity).chain(attachments.iter_ancestors(entity));
            let is_ignored = pickables.iter_many(hosts).next() == Some(&Pickable::IGNORE);
            !is_ignored
                && seen
                    .unwrap_or_default()
                    .intersects(layers.get(entity).unwrap_or_default())
        };
        let floor = walkmeshes.pick(|it| can_pick(it) && posed.is_visible(it, None), ray);
        // The floor that is drawn must not hide the floor that is walked on.
        let is_floor = |hit: &MdlHit| {
            rooms.contains(hit.root)
                && hit.normal.y > 0.5
                && floor.is_some_and(|(_, floor)| (hit.point.y - floor.point.y).abs() < FLOOR_GAP)
        };
        let models = posed
            .cast_ray(ray, can_pick)
            .into_iter()
            .filter(|hit| !is_floor(hit));
        let models = models.map(|hit| {
            let (point, normal) = (Some(hit.point), Some(*hit.normal));
            (
                hit.root,
                HitData::new_with_extra(id.camera, hit.distance, point, normal, hit),
            )
        });
        let floor = floor.map(|(entity, hit): (_, WalkmeshHit)| {
            let (point, normal) = (Some(hit.point), Some(*hit.normal));
            (
                entity,
                HitData::new_with_extra(id.camera, hit.distance, point, normal, hit),
            )
        });
        let picks = Vec::from_iter(models.chain(floor));
        if !picks.is_empty() {
            output.write(PointerHits::new(id.pointer, picks, camera.order as f32));
        }
    }
}
