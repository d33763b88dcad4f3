//! Turning requested names into animations, and starting those that start by themselves.

use std::sync::Arc;

use bevy_asset::{AssetServer, Assets};
use bevy_ecs::prelude::*;

use super::{
    FollowsHost, MdlAnimationSettings, MdlAnimator, MdlPlayback, PlaybackRules,
    graph::Driven,
    playback::{Binding, Origin},
};
use crate::{
    Mdl, MdlInstance,
    asset::Prototype,
    model::Autoplay,
    spawn::{Hosts, Warnings, nearest_names},
};

/// Each costs every node a visit in every frame.
const MOST_AUTOMATIC_OVERLAYS: usize = 32;

pub(super) fn bind_requests(
    mut animators: Query<(&mut MdlAnimator, Option<&MdlInstance>, Driven, Entity)>,
    followers: Query<(), With<FollowsHost>>,
    rules: Query<&PlaybackRules>,
    hosts: Hosts,
    assets: Res<Assets<Mdl>>,
    server: Res<AssetServer>,
    settings: Res<MdlAnimationSettings>,
    mut warnings: ResMut<Warnings>,
) {
    for (mut animator, instance, driven, entity) in &mut animators {
        let instance = instance.filter(|_| driven.by_animator());
        let build = instance.map(|instance| instance.axes);
        let is_new_build = animator.bound_to != build;
        if is_new_build {
            unbind(&mut animator, build);
        }
        let Some(instance) = instance else {
            continue;
        };
        let is_outdated = |playback: &MdlPlayback| {
            playback.binding.is_none() || has_stale_source(playback, &assets)
        };
        let context = Context {
            instance,
            rules: rules.get(entity).ok(),
            assets: &assets,
            server: &server,
            settings: &settings,
        };
        if animator.playbacks.iter().any(is_outdated) {
            context.bind_all(&mut animator, &mut warnings);
        }
        if settings.autoplay && !(followers.contains(entity) && hosts.of(entity).is_some()) {
            for (name, overlay) in due_by_themselves(&animator, instance, is_new_build) {
                animator.push(name, Origin::Automatic).set_overlay(overlay);
                context.bind_all(&mut animator, &mut warnings);
            }
        }
    }
}

/// What was asked for goes on in the new model, from the same time. The rest starts afresh.
fn unbind(animator: &mut MdlAnimator, build: Option<Entity>) {
    animator.bound_to = build;
    animator.playbacks.retain(|playback| {
        matches!(playback.origin, Origin::Requested | Origin::Lips) && !playback.stopping
    });
    for playback in &mut animator.playbacks {
        playback.binding = None;
    }
}

fn due_by_themselves<'a>(
    animator: &MdlAnimator,
    instance: &'a MdlInstance,
    is_new_build: bool,
) -> Vec<(&'a str, bool)> {
    let of_kind = |model: &'a Arc<Prototype>, kind| {
        let animations = model
            .autoplaying
            .iter()
            .map(|&index| &model.animations[index]);
        animations
            .filter(move |animation| animation.autoplay == kind)
            .map(|animation| animation.name())
    };
    let mut due = Vec::new();
    if is_new_build {
        let loops =
            of_kind(&instance.model, Autoplay::Always).filter(|name| animator.get(name).is_none());
        due.extend(loops.take(MOST_AUTOMATIC_OVERLAYS).map(|name| (name, true)));
    }
    if animator.base().is_none() {
        due.extend(
            instance
                .chain()
                .find_map(|model| of_kind(model, Autoplay::WhenIdle).next())
                .map(|name| (name, false)),
        );
    }
    due
}

/// Whether the other model that it plays from has been reloaded.
fn has_stale_source(playback: &MdlPlayback, assets: &Assets<Mdl>) -> bool {
    let source = playback
        .source
        .as_ref()
        .and_then(|source| assets.get(source));
    source
        .zip(playback.binding.as_ref())
        .is_some_and(|(source, binding)| {
            !source.chain().any(|link| Arc::ptr_eq(link, &binding.model))
        })
}

/// The first model of a chain that has an animation of this name.
pub(super) fn find<'a>(
    mut chain: impl Iterator<Item = &'a Arc<Prototype>>,
    name: &str,
) -> Option<Binding> {
    chain.find_map(|model| Some(Binding::new(model.clone(), model.animation_index(name)?)))
}

struct Context<'a> {
    instance: &'a MdlInstance,
    rules: Option<&'a PlaybackRules>,
    assets: &'a Assets<Mdl>,
    server: &'a AssetServer,
    settings: &'a MdlAnimationSettings,
}

enum Lookup {
    Found(Binding),
    Loading,
    Failed,
}

impl Context<'_> {
    fn bind_all(&self, animator: &mut MdlAnimator, warnings: &mut Warnings) {
        let was_playing = animator
            .playbacks
            .iter()
            .any(|playback| playback.binding.is_some());
        let leaving = animator
            .playbacks
            .iter()
            .rev()
            .filter(|playback| playback.is_base());
        let leaving = leaving
            .filter_map(MdlPlayback::animation)
            .next()
            .and_then(|base| base.fade_out);

        animator.playbacks.retain_mut(|playback| {
            if playback.binding.is_some() && !has_stale_source(playback, self.assets) {
                return true;
            }
            let mut binding = match self.look_up(playback, warnings) {
                Lookup::Found(binding) => binding,
                Lookup::Loading => return !playback.stopping,
                Lookup::Failed => return false,
            };
            let animation = binding.animation();
            if playback.origin == Origin::Lips {
                playback.name = animation.name.to_string();
            }
            if let Some(rules) = self.rules {
                let rule = rules.0(&animation.name.to_ascii_lowercase());
                playback.looping = playback.looping.or(rule.loops.then_some(true));
                playback.overlay = playback.overlay.or(rule.is_overlay.then_some(true));
            }
            let is_overlay = playback.overlay.unwrap_or(animation.overlay);
            if playback.superseded && !is_overlay {
                return false;
            }
            let from_file = if is_overlay {
                animation.fade_out
            } else {
                leaving
            }
            .unwrap_or(animation.fade_in);
            binding.fade = playback.fade.unwrap_or(if self.settings.cross_fade {
                from_file
            } else {
                0.0
            });
            if was_playing && binding.fade > 0.0 && playback.binding.is_none() {
                binding.presence = 0.0;
            }
            playback.superseded = false;
            playback.binding = Some(binding);
            true
        });
        animator.playbacks.sort_by_key(MdlPlayback::depth);
    }

    fn look_up(&self, playback: &MdlPlayback, warnings: &mut Warnings) -> Lookup {
        let chain: Vec<_> = match &playback.source {
            None => self.instance.chain().collect(),
            Some(source) => match self.assets.get(source) {
                Some(source) => source.chain().collect(),
                // Bevy has logged why.
                None if self.server.load_state(source).is_failed() => return Lookup::Failed,
                None => return Lookup::Loading,
            },
        };
        if playback.origin == Origin::Lips {
            let table = chain.iter().find_map(|&model| {
                let index = model.animations.iter().position(|it| it.is_lip_table)?;
                Some(Binding::new(model.clone(), index))
            });
            if table.is_none() {
                warnings.once(format!("{} has no animation of lip shapes", chain[0].path));
            }
            return table.map_or(Lookup::Failed, Lookup::Found);
        }
        find(chain.iter().copied(), &playback.name).map_or_else(
            || {
                let name = playback.name.to_ascii_lowercase();
                warnings.once_with(
                    format!("{} has no animation {name:?}", chain[0].path),
                    || {
                        let names = chain
                            .iter()
                            .flat_map(|model| model.animation_indices.keys());
                        nearest_names(names.map(|name| &**name), &name)
                    },
                );
                Lookup::Failed
            },
            Lookup::Found,
        )
    }
}
