//! Weapons play along with their wielder's animations, and hide during some.

use bevy_camera::visibility::Visibility;
use bevy_ecs::prelude::*;

use super::{Looks, Part, Worn};
use crate::{AttachedTo, MdlAnimator, MdlInstance};

/// The wielder's animation that a weapon has last answered, and whether that hid it.
#[derive(Component, Default)]
pub(super) struct Answered {
    animation: String,
    hides: bool,
}

pub(super) fn follow_wielders(
    mut commands: Commands,
    mut weapons: Query<(
        Entity,
        &Worn,
        &AttachedTo,
        &MdlInstance,
        &mut MdlAnimator,
        &mut Visibility,
        Option<&Answered>,
    )>,
    wielders: Query<(&MdlAnimator, &Looks), Without<Worn>>,
) {
    for (entity, Worn(part), attached, instance, mut animator, mut visibility, answered) in
        &mut weapons
    {
        let (Part::RightHand | Part::LeftHand, Ok((leader, looks))) =
            (part, wielders.get(attached.host()))
        else {
            continue;
        };
        let name = leader.base().map_or("", |base| base.name());
        if answered.is_some_and(|it| it.animation.eq_ignore_ascii_case(name)) {
            continue;
        }
        let animation = name.to_ascii_lowercase();
        if instance.animation(name).is_some() {
            animator.start(name);
        }
        let row = looks.0.dress.motion.playbacks.get(&animation);
        let hides = row.is_some_and(|row| row.hides_weapons);
        // Only a change is written, so that the app can hide a weapon for reasons of its own.
        if hides != answered.is_some_and(|it| it.hides) {
            *visibility = if hides {
                Visibility::Hidden
            } else {
                Visibility::Inherited
            };
        }
        commands
            .entity(entity)
            .try_insert(Answered { animation, hides });
    }
}
