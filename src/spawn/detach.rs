//! Letting go of an attachment, so that it stays where it is in the world.

use bevy_app::App;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_transform::prelude::*;

use super::{
    AttachedTo, Hosts, MdlInstance, MdlRoot,
    attach::{Parking, Seated},
};

/// Two transforms that differ by less are the same, but for rounding.
const TOLERANCE: f32 = 1e-3;

pub(super) fn plugin(app: &mut App) {
    app.add_observer(leave_seat)
        .add_observer(stay_in_place)
        .add_observer(take_up_again);
}

/// The `Transform` that an entity had on its node, and the one that it was given when dropped.
#[derive(Component)]
struct Dropped {
    on_node: Transform,
    in_world: Transform,
}

/// An attachment that is changed or removed leaves its node. A parent that the app chose stays.
fn leave_seat(
    discarded: On<Discard, AttachedTo>,
    mut commands: Commands,
    attached: Query<(&ChildOf, Option<&Seated>), Allow<Disabled>>,
    parkings: Query<(), With<Parking>>,
) {
    let has_our_parent = attached.get(discarded.entity).is_ok_and(|(of, seat)| {
        seat.is_some_and(|seat| seat.0 == of.parent()) || parkings.contains(of.parent())
    });
    let mut entity = commands.entity(discarded.entity);
    entity.try_remove::<Seated>();
    if has_our_parent {
        entity.try_remove::<ChildOf>();
    }
}

fn stay_in_place(
    removed: On<Remove, AttachedTo>,
    mut commands: Commands,
    mut attached: Query<(&mut Transform, &GlobalTransform, &ChildOf, &Seated), Allow<Disabled>>,
    places: Query<&GlobalTransform, Allow<Disabled>>,
    children: Query<&Children, Allow<Disabled>>,
    roots: Query<(), (With<MdlRoot>, Allow<Disabled>)>,
    instances: Query<&MdlInstance, Allow<Disabled>>,
    hosts: Hosts,
) {
    let entity = removed.entity;
    let Ok((mut transform, place, child_of, &Seated(node))) = attached.get_mut(entity) else {
        return;
    };
    // Otherwise the app has just given it a parent or a place of its own.
    let is_where_it_was_drawn = child_of.parent() == node
        && places.get(node).is_ok_and(|&node| {
            let now = (node * *transform).affine();
            now.abs_diff_eq(place.affine(), TOLERANCE)
        });
    if !is_where_it_was_drawn {
        return;
    }
    // Its models will convert their own axes from now on, which the host did for them.
    let mut held = std::iter::once(entity).chain(children.iter_descendants(entity));
    let host = hosts.of(entity).and_then(|host| instances.get(host).ok());
    let mut affine = place.affine();
    if let Some(host) = host.filter(|_| held.any(|it| roots.contains(it))) {
        affine *= host.model.axes.compute_affine().inverse();
    }
    let in_world = GlobalTransform::from(affine).compute_transform();
    if in_world.is_finite() {
        let on_node = std::mem::replace(&mut *transform, in_world);
        commands
            .entity(entity)
            .try_insert(Dropped { on_node, in_world });
    }
}

/// What is attached again gets its old offset back, unless the app has moved it since.
fn take_up_again(
    added: On<Add, AttachedTo>,
    mut commands: Commands,
    mut dropped: Query<(&Dropped, &mut Transform), Allow<Disabled>>,
) {
    if let Ok((dropped, mut transform)) = dropped.get_mut(added.entity) {
        if *transform == dropped.in_world {
            *transform = dropped.on_node;
        }
        commands.entity(added.entity).try_remove::<Dropped>();
    }
}
