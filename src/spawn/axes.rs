//! Converting a model's axes exactly once, wherever it hangs.

use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_transform::components::Transform;

use super::{AttachedTo, MdlInstance, PartOf};

/// Finds the model that an entity hangs in.
#[derive(SystemParam)]
pub(crate) struct Hosts<'w, 's> {
    parents: Query<'w, 's, &'static ChildOf>,
    parts: Query<'w, 's, &'static PartOf>,
}

impl Hosts<'_, '_> {
    /// The root of the nearest node above `entity`.
    pub fn of(&self, entity: Entity) -> Option<Entity> {
        self.parents
            .iter_ancestors(entity)
            .find_map(|ancestor| Some(self.parts.get(ancestor).ok()?.root))
    }
}

/// Below another model's node the space is that game's already, so a model there converts only
/// from its own game's axes to those.
pub(super) fn align_axes(
    moved: Query<
        Entity,
        (
            With<MdlInstance>,
            Or<(Changed<ChildOf>, Added<MdlInstance>)>,
        ),
    >,
    moved_holders: Query<Entity, (With<AttachedTo>, Without<MdlInstance>, Changed<ChildOf>)>,
    mut orphaned: RemovedComponents<ChildOf>,
    children: Query<&Children>,
    instances: Query<&MdlInstance>,
    hosts: Hosts,
    mut transforms: Query<&mut Transform>,
) {
    let holders = moved_holders.iter().chain(orphaned.read());
    let held =
        holders.flat_map(|holder| std::iter::once(holder).chain(children.iter_descendants(holder)));
    for entity in moved.iter().chain(held) {
        let Ok(instance) = instances.get(entity) else {
            continue;
        };
        let host = hosts.of(entity).and_then(|root| instances.get(root).ok());
        let own = instance.model.axes;
        let axes = match host.map(|host| host.model.axes) {
            None => own,
            Some(host) if host == own => Transform::IDENTITY,
            Some(host) => Transform::from_rotation(host.rotation.inverse() * own.rotation)
                .with_scale(own.scale / host.scale),
        };
        if let Ok(mut transform) = transforms.get_mut(instance.axes) {
            transform.set_if_neq(axes);
        }
    }
}
