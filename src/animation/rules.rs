//! What a game's tables say about which animations loop or are overlays.

use bevy_ecs::prelude::*;

/// What a game says of one animation. False leaves it as its model has it.
#[derive(Clone, Copy, Default)]
pub(crate) struct PlaybackRule {
    pub loops: bool,
    pub is_overlay: bool,
}

/// On a root: gives the rule for an animation's name, which is in lower case.
#[derive(Component)]
pub(crate) struct PlaybackRules(pub Box<dyn Fn(&str) -> PlaybackRule + Send + Sync>);
