//! Passing a root's `RenderLayers` down to all that its model draws.

use bevy_app::App;
use bevy_camera::visibility::RenderLayers;
use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use bevy_reflect::prelude::*;

use super::{Helper, MdlInstance};
use crate::schedule::{Dress, DressSystems};

pub(super) fn plugin(app: &mut App) {
    app.register_type::<PassedLayers>()
        .add_observer(pass_to_new_helper)
        .add_systems(Dress, pass_layers_down.in_set(DressSystems::Surfaces));
}

/// The layers that this entity was given from above. If it has others, the app chose them.
#[derive(Component, Clone, Reflect)]
#[reflect(Component, Clone)]
struct PassedLayers(RenderLayers);

/// Gives an entity these layers for as long as they are those of its model.
pub(crate) fn pass_layers(entity: &mut EntityCommands, layers: &RenderLayers) {
    entity.try_insert((PassedLayers(layers.clone()), layers.clone()));
}

fn pass_layers_down(
    mut commands: Commands,
    changed: Query<
        Entity,
        (
            With<RenderLayers>,
            Or<(Changed<RenderLayers>, Changed<MdlInstance>)>,
            Allow<Disabled>,
        ),
    >,
    mut removed: RemovedComponents<RenderLayers>,
    sources: Query<(Option<&MdlInstance>, Option<&Children>), Allow<Disabled>>,
    layers: Query<(Option<&RenderLayers>, Option<&PassedLayers>), Allow<Disabled>>,
    helpers: Query<(), (With<Helper>, Allow<Disabled>)>,
) {
    let own_layers = |entity| layers.get(entity).ok().and_then(|(own, _)| own.cloned());
    let mut pending: Vec<_> = (changed.iter().chain(removed.read()))
        .map(|entity| (entity, own_layers(entity)))
        .collect();
    while let Some((source, wanted)) = pending.pop() {
        let Ok((instance, children)) = sources.get(source) else {
            continue;
        };
        let parts = instance
            .into_iter()
            .flat_map(|it| it.nodes.iter().chain(&it.meshes).chain(&it.references));
        let own_helpers = (children.into_iter().flatten()).filter(|&&it| helpers.contains(it));
        for &entity in parts.chain(own_helpers) {
            let Ok((current, passed)) = layers.get(entity) else {
                continue;
            };
            if current != passed.map(|passed| &passed.0) || current == wanted.as_ref() {
                continue;
            }
            let mut target = commands.entity(entity);
            match &wanted {
                Some(wanted) => pass_layers(&mut target, wanted),
                None => _ = target.try_remove::<(PassedLayers, RenderLayers)>(),
            }
            pending.push((entity, wanted.clone()));
        }
    }
}

/// Effects spawn their helpers after [`pass_layers_down`] has run.
fn pass_to_new_helper(
    added: On<Add, Helper>,
    mut commands: Commands,
    parents: Query<&ChildOf, Without<RenderLayers>>,
    layers: Query<&RenderLayers>,
) {
    let parent = parents.get(added.entity);
    if let Ok(layers) = parent.and_then(|child_of| layers.get(child_of.parent())) {
        pass_layers(&mut commands.entity(added.entity), layers);
    }
}
