//! Hiding the rooms that cannot be seen from the room that the viewer is in.

use bevy_camera::{Camera, Camera3d, visibility::Visibility};
use bevy_ecs::prelude::*;
use bevy_math::Vec3;
use bevy_reflect::prelude::*;
use bevy_transform::components::{GlobalTransform, Transform};

use super::{Area, Room};
use crate::{MdlInstance, PartOf, walkmesh::Walkmeshes};

/// Marks an entity, such as the player, whose room decides which rooms of an [`Area`] are shown. While no
/// entity has it, the active 3D cameras decide.
///
/// A viewer is in the room whose ground is below it. Every room shows while any viewer is in no
/// room, or in one that the VIS file has no list for.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct AreaViewer {
    /// How far above a room's ground it still is in that room. Default: 10 m.
    pub max_height: f32,
}

impl Default for AreaViewer {
    fn default() -> Self {
        Self { max_height: 10.0 }
    }
}

/// On the root of an [`Area`]: shows every room, wherever the viewer is.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Clone, Debug, Default)]
pub struct NoRoomCulling;

/// The search for ground starts this far above a viewer, whose origin may be at its feet.
const STEP_HEIGHT: f32 = 0.5;

pub(super) fn cull_rooms(
    areas: Query<(Entity, &Area, &MdlInstance, Has<NoRoomCulling>)>,
    viewers: Query<(&GlobalTransform, &AreaViewer)>,
    cameras: Query<(&GlobalTransform, &Camera), With<Camera3d>>,
    mut rooms: Query<(&mut Room, &mut Visibility, &PartOf)>,
    parents: Query<&ChildOf>,
    walkmeshes: Walkmeshes,
    mut seen: Local<Vec<bool>>,
) {
    for (root, area, instance, shows_all) in &areas {
        let node_of = |walkmesh| {
            let ancestors = std::iter::once(walkmesh).chain(parents.iter_ancestors(walkmesh));
            let mut rooms = ancestors.filter_map(|ancestor| rooms.get(ancestor).ok());
            rooms.find_map(|(.., part)| (part.root() == root).then(|| part.node()))
        };
        let node_below = |(transform, viewer): (&GlobalTransform, AreaViewer)| {
            let from = transform.translation() + Vec3::Y * STEP_HEIGHT;
            let is_here = |walkmesh| node_of(walkmesh).is_some();
            let (walkmesh, _) =
                walkmeshes.ground_among(is_here, from, viewer.max_height + STEP_HEIGHT)?;
            node_of(walkmesh)
        };
        let cameras = cameras
            .iter()
            .filter(|(_, camera)| camera.is_active && viewers.is_empty());
        let viewers = (viewers
            .iter()
            .map(|(transform, viewer)| (transform, *viewer)))
        .chain(cameras.map(|(transform, _)| (transform, AreaViewer::default())));

        if shows_all || area.mark_seen(viewers.map(node_below), &mut seen).is_none() {
            seen.clear();
            seen.resize(area.0.seen_from.len(), true);
        }
        for (&entity, &is_seen) in instance.nodes().iter().zip(&*seen) {
            // Only a change is written, so that the app can hide a room for reasons of its own.
            if let Ok((mut room, mut visibility, _)) = rooms.get_mut(entity)
                && room.is_culled == is_seen
            {
                room.is_culled = !is_seen;
                *visibility = if is_seen {
                    Visibility::Inherited
                } else {
                    Visibility::Hidden
                };
            }
        }
    }
}

impl Area {
    /// Marks the rooms seen from those that the viewers are in, or gives `None` to show them all.
    fn mark_seen(
        &self,
        viewers: impl Iterator<Item = Option<usize>>,
        seen: &mut Vec<bool>,
    ) -> Option<()> {
        seen.clear();
        seen.resize(self.0.seen_from.len(), false);
        for node in viewers {
            for &other in self.0.seen_from.get(node?)?.as_deref()? {
                seen[other] = true;
            }
            seen[node?] = true;
        }
        seen.contains(&true).then_some(())
    }
}
