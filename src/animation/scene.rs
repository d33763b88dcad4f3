//! Letting an animator beside a `WorldAssetRoot` drive the model in that scene.

use bevy_app::App;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_world_serialization::WorldAssetRoot;

use super::MdlAnimator;
use crate::{
    MdlRoot,
    spawn::{SceneContent, Scenes, Warnings, refresh_when_enabled},
};

pub(super) fn plugin(app: &mut App) {
    refresh_when_enabled::<MdlAnimator>(app);
}

type SceneHost = (With<WorldAssetRoot>, Without<MdlRoot>);

/// Copies the scene's animator to the model, if either is new or the app has changed the former.
pub(super) fn pass_requests_in(
    hosts: Query<(Entity, Ref<MdlAnimator>), SceneHost>,
    mut models: Query<&mut MdlAnimator, (With<MdlRoot>, Allow<Disabled>)>,
    scenes: Scenes,
    mut warnings: ResMut<Warnings>,
) {
    for (host, animator) in &hosts {
        match scenes.content(host) {
            Some(SceneContent::Model(root)) => {
                if let Ok(mut inner) = models.get_mut(root)
                    && (animator.is_changed() || inner.is_added())
                {
                    inner.clone_from(&animator);
                }
            }
            Some(SceneContent::Other) => warnings.once(format!(
                "the MdlAnimator on {host} does nothing, because its scene holds no MdlRoot"
            )),
            _ => {}
        }
    }
}

/// Copies the model's animator back, so that the app reads the truth from either.
pub(super) fn pass_state_out(
    mut hosts: Query<(Entity, &mut MdlAnimator), SceneHost>,
    models: Query<&MdlAnimator, With<MdlRoot>>,
    scenes: Scenes,
) {
    for (host, mut animator) in &mut hosts {
        if let Some(SceneContent::Model(root)) = scenes.content(host)
            && let Ok(inner) = models.get(root)
        {
            animator.bypass_change_detection().clone_from(inner);
        }
    }
}
