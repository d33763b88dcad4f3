//! Converting a model's axes exactly once, wherever it hangs.

use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_transform::components::Transform;

use super::{MdlInstance, PartOf};

/// Finds the model that an entity hangs in.
#[derive(SystemParam)]
pub(crate) struct Hosts<'w, 's> {
    parents: Query<'w, 's, &'static ChildOf, Allow<Disabled>>,
    parts: Query<'w, 's, &'static PartOf, Allow<Disabled>>,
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
    moved: Query<(), (Changed<ChildOf>, Without<PartOf>, Allow<Disabled>)>,
    mut orphaned: RemovedComponents<ChildOf>,
    instances: Query<(Entity, Ref<MdlInstance>), Allow<Disabled>>,
    hosts: Hosts,
    mut transforms: Query<&mut Transform, Allow<Disabled>>,
) {
    // Any entity may hold a model, and it is cheaper to look up from each model than down from those.
    let any_moved = orphaned.read().count() > 0 || !moved.is_empty();
    for (entity, instance) in &instances {
        if !any_moved && !instance.is_added() {
            continue;
        }
        let host = hosts.of(entity).and_then(|root| instances.get(root).ok());
        let own = instance.model.axes;
        let axes = match host.map(|(_, host)| host.model.axes) {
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
