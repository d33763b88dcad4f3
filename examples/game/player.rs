//! The player's character, its blade and the camera that follows it.

use bevy::{input::common_conditions::input_just_pressed, prelude::*};
use bevy_mdl::{
    Attachments,
    area::AreaViewer,
    effects::Saber,
    kotor::{Creature, EntryPoint, Gait},
    prelude::*,
};

/// Where the camera is, from the player's feet, before it is turned.
const BEHIND: Vec3 = Vec3::new(0.0, 2.6, 3.4);

#[derive(Component)]
pub struct Player;

/// The camera's turn about the player, in radians.
#[derive(Resource, Default)]
struct Yaw(f32);

pub fn plugin(app: &mut App) {
    let ignite = toggle_blades.run_if(input_just_pressed(KeyCode::Space));
    app.init_resource::<Yaw>()
        .add_systems(Update, (ignite, follow));
}

/// Puts the double of one of the module's creatures at its entry point. One with a blade is preferred.
pub fn enter(
    ready: On<MdlReady>,
    mut commands: Commands,
    entry: Single<&Transform, With<EntryPoint>>,
    creatures: Query<(&Creature, &Gait, Option<&Attachments>)>,
    models: Query<&MdlInstance>,
) {
    let best = creatures.iter().max_by_key(|(_, gait, held)| {
        let mut held = models.iter_many(held.iter().flat_map(|it| it.iter()));
        (gait.walk().is_some(), held.any(is_blade))
    });
    // Row 1 of appearance.2da will do for a module without creatures.
    let creature = best.map_or_else(|| Creature::new(1), |(creature, ..)| creature.clone());
    commands
        .spawn((
            Player,
            creature,
            **entry,
            AreaViewer::default(),
            ChildOf(ready.entity),
        ))
        .observe(|mut click: On<Pointer<Click>>, mut commands: Commands| {
            click.propagate(false);
            commands.run_system_cached(toggle_blades);
        });
    commands.insert_resource(Yaw(entry.rotation.to_euler(EulerRot::YXZ).0));
}

fn is_blade(model: &MdlInstance) -> bool {
    model.animation("powerup").is_some()
}

fn toggle_blades(
    mut commands: Commands,
    held: Single<&Attachments, With<Player>>,
    models: Query<(Entity, &MdlInstance, Option<&Saber>)>,
) {
    for (blade, _, state) in models.iter_many(held.iter()).filter(|it| is_blade(it.1)) {
        commands.entity(blade).insert(match state {
            Some(Saber::Ignited) => Saber::Retracted,
            _ => Saber::Ignited,
        });
    }
}

fn follow(
    player: Single<&Transform, With<Player>>,
    mut camera: Single<&mut Transform, (With<Camera3d>, Without<Player>)>,
    mut yaw: ResMut<Yaw>,
    keys: Res<ButtonInput<KeyCode>>,
    time: Res<Time>,
) {
    let turn =
        f32::from(keys.pressed(KeyCode::ArrowLeft)) - f32::from(keys.pressed(KeyCode::ArrowRight));
    yaw.0 += 2.0 * turn * time.delta_secs();
    let eye = player.translation + Quat::from_rotation_y(yaw.0) * BEHIND;
    **camera =
        Transform::from_translation(eye).looking_at(player.translation + Vec3::Y * 1.2, Vec3::Y);
}
