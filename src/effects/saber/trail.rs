//! Keeps a fan beside each blade, and shows it while the blade swings.

use bevy_camera::visibility::{RenderLayers, Visibility};
use bevy_ecs::prelude::*;
use bevy_light::NotShadowCaster;
use bevy_mesh::{Mesh, Mesh3d};
use bevy_time::Time;
use bevy_transform::components::GlobalTransform;

use super::{SaberSettings, fan, history::History};
use crate::{
    PartOf,
    asset::MdlSurface,
    effects::Blade,
    effects::{placement::Placement, views::Views},
    schedule::LateAssets,
    spawn::{pass_layers, spawn_helper},
};

#[derive(Component, Default)]
pub(super) struct Trail {
    history: History,
    fan: Option<Entity>,
    is_in_view: bool,
    /// Whether the fan's mesh shows the history as it is.
    is_drawn: bool,
}

/// The fan shares the blade's node and surface, so clips, fades and overrides treat the two alike.
pub(super) fn spawn_fans(
    mut commands: Commands,
    mut blades: Query<
        (&mut Trail, &MdlSurface, &ChildOf, &PartOf),
        (With<Blade>, Or<(Added<Blade>, Changed<MdlSurface>)>),
    >,
) {
    for (mut trail, surface, node, &part) in &mut blades {
        let fan = *trail.fan.get_or_insert_with(|| {
            spawn_helper(&mut commands, node.parent(), GlobalTransform::IDENTITY)
                .insert((
                    Name::new("Trail"),
                    part,
                    Visibility::Hidden,
                    NotShadowCaster,
                ))
                .id()
        });
        commands.entity(fan).try_insert(surface.clone());
    }
}

pub(super) fn record_poses(
    time: Res<Time>,
    settings: Res<SaberSettings>,
    mut blades: Query<(Entity, &mut Trail, &GlobalTransform), With<Blade>>,
    mut views: Views,
) {
    let (seconds, is_in_view) = (time.delta_secs(), views.test());
    for (blade, mut trail, transform) in &mut blades {
        trail.is_in_view = is_in_view(blade) || trail.fan.is_some_and(&is_in_view);
        let pose = Placement::new(transform.affine());
        trail.history.record(
            pose,
            seconds,
            settings.trail_seconds,
            settings.teleport_distance,
        );
        trail.is_drawn &= seconds == 0.0;
    }
}

pub(super) fn draw_fans(
    mut commands: Commands,
    settings: Res<SaberSettings>,
    mut meshes: LateAssets<Mesh>,
    mut blades: Query<(&Blade, &mut Trail, &Visibility, Option<&RenderLayers>)>,
    mut fans: Query<(&mut Visibility, Option<&mut Mesh3d>), Without<Blade>>,
) {
    for (blade, trail, blade_visibility, layers) in &mut blades {
        let Trail {
            history,
            fan: Some(fan),
            is_in_view,
            is_drawn,
        } = trail.into_inner()
        else {
            continue;
        };
        let Ok((mut visibility, mesh)) = fans.get_mut(*fan) else {
            continue;
        };
        let is_wanted = settings.simulate_unseen || *is_in_view;
        let Some(now) = history.swinging().filter(|_| is_wanted) else {
            visibility.set_if_neq(Visibility::Hidden);
            continue;
        };
        if visibility.set_if_neq(*blade_visibility)
            && let Some(layers) = layers
        {
            pass_layers(&mut commands.entity(*fan), layers);
        }
        if std::mem::replace(is_drawn, true) {
            continue;
        }
        let built = fan::build(blade, history, now);
        if let Some(mut mesh) = mesh
            && let Some(old) = meshes.rewrite(&mesh.0)
        {
            *old = built;
            // Bevy then measures it anew.
            mesh.set_changed();
            continue;
        }
        commands.entity(*fan).try_insert(Mesh3d(meshes.add(built)));
    }
}

pub(super) fn remove_fan(
    removed: On<Remove, Blade>,
    mut commands: Commands,
    mut trails: Query<&mut Trail>,
) {
    if let Ok(mut trail) = trails.get_mut(removed.entity)
        && let Some(fan) = std::mem::take(&mut *trail).fan
    {
        commands.entity(fan).try_despawn();
    }
}
