//! A head plays what its body plays.

use bevy_ecs::prelude::*;

use super::{
    MdlAnimator, MdlPlayback, bind,
    playback::{Binding, Hold, Origin},
};
use crate::{MdlInstance, spawn::Hosts};

/// On the root of a model that plays what its host plays while it is attached, as a head does.
#[derive(Component, Clone)]
pub(crate) struct FollowsHost;

pub(super) fn follow_hosts(
    followers: Query<(Entity, &MdlInstance), With<FollowsHost>>,
    hosts: Hosts,
    mut animators: Query<&mut MdlAnimator>,
) {
    for (entity, instance) in &followers {
        let pair = hosts
            .of(entity)
            .and_then(|host| animators.get_many_mut([entity, host]).ok());
        if let Some([mut follower, host]) = pair {
            if follower.bound_to.is_some() {
                mirror(&mut follower, &host.playbacks, instance);
            }
        } else if let Ok(mut follower) = animators.get_mut(entity)
            && follower.playbacks.iter().any(MdlPlayback::is_mirror)
        {
            mirror(&mut follower, &[], instance);
        }
    }
}

fn mirror(follower: &mut MdlAnimator, leaders: &[MdlPlayback], instance: &MdlInstance) {
    let mut count = 0;
    for (leader, leading) in leaders
        .iter()
        .filter_map(|leader| Some((leader, leader.binding.as_ref()?)))
    {
        // Mirrors lie below the follower's own playbacks, in the host's order.
        let is_its_mirror = |playback: &MdlPlayback| {
            playback.origin == Origin::Host(leader.id)
                && playback.name == leader.name
                && playback.source == leader.source
        };
        let index = follower
            .playbacks
            .iter()
            .position(is_its_mirror)
            .unwrap_or_else(|| {
                follower.push(&leader.name, Origin::Host(leader.id)).source = leader.source.clone();
                follower.playbacks.len() - 1
            });
        follower.playbacks[count..=index].rotate_right(1);
        copy_state(&mut follower.playbacks[count], leader, leading, instance);
        count += 1;
    }
    let mut index = 0;
    follower.playbacks.retain(|playback| {
        index += 1;
        index <= count || !playback.is_mirror()
    });
}

fn copy_state(
    mirror: &mut MdlPlayback,
    leader: &MdlPlayback,
    leading: &Binding,
    instance: &MdlInstance,
) {
    // Some heads have their own version of a clip. A cutscene's clip is played as it is.
    let binding = mirror.binding.get_or_insert_with(|| {
        let own = leader
            .source
            .is_none()
            .then(|| bind::find(instance.chain(), &leader.name));
        own.flatten()
            .unwrap_or_else(|| Binding::new(leading.model.clone(), leading.index))
    });
    let is_borrowed = !instance
        .chain()
        .any(|model| std::sync::Arc::ptr_eq(model, &binding.model));
    if is_borrowed && !std::sync::Arc::ptr_eq(&binding.model, &leading.model) {
        *binding = Binding::new(leading.model.clone(), leading.index);
    }
    binding.presence = leading.presence;
    if matches!(leading.hold, Hold::NotTaken) && leader.influence() == 1.0 {
        binding.hold = Hold::NotTaken;
    }
    mirror.time = leader.time;
    mirror.weight = leader.weight;
    mirror.blend = leader.blend;
    mirror.overlay = Some(leader.is_overlay());
}
