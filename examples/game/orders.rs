//! Clicks become orders, which the player carries out.

use bevy::prelude::*;
use bevy_mdl::{
    kotor::{Creature, Door, DoorState, Gait, Placeable, PlaceableState},
    prelude::*,
    walkmesh::{WalkmeshHit, Walkmeshes},
};

use crate::player::Player;

const RADIUS: f32 = 0.35;
/// How near to a thing the player goes to use it.
const REACH: f32 = 1.3;

/// The corners still to go to, the last one first, and what to use at the end.
#[derive(Component)]
struct Order {
    path: Vec<Vec3>,
    target: Option<Entity>,
}

/// The player has reached this.
#[derive(EntityEvent)]
struct Reached(Entity);

pub fn plugin(app: &mut App) {
    app.add_systems(Update, carry_out).add_observer(act);
}

pub fn give(
    click: On<Pointer<Click>>,
    mut commands: Commands,
    player: Single<(Entity, &Transform), With<Player>>,
    things: Query<(Entity, &Transform), Or<(With<Door>, With<Placeable>, With<Creature>)>>,
    parents: Query<&ChildOf>,
    walkmeshes: Walkmeshes,
) {
    let (player, feet) = (player.0, player.1.translation);
    let clicked = click.original_event_target();
    // A head or a weapon stands for its creature.
    let thing = things
        .iter_many([clicked].into_iter().chain(parents.iter_ancestors(clicked)))
        .next();
    let path = match (click.hit.extra_as::<WalkmeshHit>(), thing) {
        (Some(floor), _) => walkmeshes.find_path(feet, floor.point, RADIUS),
        (None, Some((_, place))) => {
            let beside = place.translation.move_towards(feet, REACH);
            walkmeshes.find_path(feet, beside, RADIUS)
        }
        (None, None) => return,
    };
    let Some(mut path) = path else {
        return info!("there is no way there");
    };
    path.reverse();
    let target = thing.map(|(thing, _)| thing);
    commands.entity(player).insert(Order { path, target });
}

fn carry_out(
    mut commands: Commands,
    player: Single<(Entity, &mut Order, &mut Transform, &Gait, &mut MdlAnimator)>,
    walkmeshes: Walkmeshes,
    time: Res<Time>,
) {
    let (player, mut order, mut place, gait, mut animator) = player.into_inner();
    let Some(&corner) = order.path.last() else {
        gait.animate(&mut animator, 0.0);
        commands.entity(player).remove::<Order>();
        return order
            .target
            .into_iter()
            .for_each(|it| commands.trigger(Reached(it)));
    };
    let (way, stride) = (
        (corner - place.translation).with_y(0.0),
        gait.walk_speed() * time.delta_secs(),
    );
    let walked = walkmeshes.walk(place.translation, way.clamp_length_max(stride), RADIUS);
    let next = walked.map_or(place.translation, |walked| walked.position);
    // A door may have closed since the path was found.
    if way.length() <= stride || next.distance(place.translation) < 0.1 * stride {
        order.path.pop();
    }
    place.translation = next;
    if let Ok(direction) = Dir3::new(way) {
        let facing = Transform::IDENTITY.looking_to(direction, Vec3::Y).rotation;
        place
            .rotation
            .smooth_nudge(&facing, 12.0, time.delta_secs());
    }
    gait.animate(&mut animator, gait.walk_speed());
}

fn act(
    reached: On<Reached>,
    player: Single<(&mut Transform, &mut MdlAnimator, &MdlInstance), With<Player>>,
    mut things: Query<
        (&Transform, &Name, Option<&mut Door>, Option<&mut Placeable>),
        Without<Player>,
    >,
) {
    let (mut place, mut animator, body) = player.into_inner();
    let Ok((thing, name, door, placeable)) = things.get_mut(reached.0) else {
        return;
    };
    let level = thing.translation.with_y(place.translation.y);
    place.look_at(level, Vec3::Y);
    info!("reached {name}");
    if let Some(mut door) = door {
        let is_closed = door.state == DoorState::Closed;
        door.state = if is_closed {
            DoorState::Open
        } else {
            DoorState::Closed
        };
    } else if let Some(mut placeable) = placeable {
        let is_open = placeable.state == PlaceableState::Open;
        placeable.state = if is_open {
            PlaceableState::Closed
        } else {
            PlaceableState::Open
        };
    } else if let Some(blow) = ["swing", "g2a1", "g8a1"]
        .iter()
        .find(|it| body.animation(it).is_some())
    {
        animator.play_once(blow);
    }
}
