//! A bar that shows the time of the animation, and scrubs it.

use bevy::{prelude::*, ui::RelativeCursorPosition};
use bevy_mdl::prelude::*;

use crate::{
    list::{ACCENT, PANEL, label},
    subject::Subject,
};

#[derive(Component)]
struct Bar;

#[derive(Component)]
struct Progress;

#[derive(Component)]
struct Caption;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_systems(Update, (scrub, show).chain());
}

fn spawn(mut commands: Commands) {
    let place = Node {
        position_type: PositionType::Absolute,
        left: px(8),
        right: px(8),
        bottom: px(8),
        height: px(24),
        align_items: AlignItems::Center,
        justify_content: JustifyContent::Center,
        ..default()
    };
    let progress = Node {
        position_type: PositionType::Absolute,
        left: px(0),
        height: percent(100),
        ..default()
    };
    commands.spawn((
        (
            Bar,
            place,
            BackgroundColor(PANEL),
            Interaction::None,
            RelativeCursorPosition::default(),
        ),
        children![
            (Progress, progress, BackgroundColor(ACCENT.with_alpha(0.35))),
            (Caption, label("", Color::WHITE))
        ],
    ));
}

/// The base animation, or without one the top overlay.
fn shown(animator: &MdlAnimator) -> Option<(String, f32, f32)> {
    let playback = animator.base().or(animator.playbacks().next_back())?;
    Some((
        playback.name().to_owned(),
        playback.time(),
        playback.animation()?.length(),
    ))
}

fn scrub(
    bar: Single<(&Interaction, &RelativeCursorPosition), With<Bar>>,
    mut animator: Single<&mut MdlAnimator, With<Subject>>,
    keys: Res<ButtonInput<KeyCode>>,
) {
    if keys.just_pressed(KeyCode::Space) {
        if animator.is_paused() {
            animator.resume()
        } else {
            animator.pause()
        }
    }
    if let (
        Interaction::Pressed,
        RelativeCursorPosition {
            normalized: Some(cursor),
            ..
        },
    ) = *bar
        && let Some((name, _, length)) = shown(&animator)
    {
        animator.pause();
        if let Some(playback) = animator.get_mut(&name) {
            playback.seek((cursor.x + 0.5).clamp(0.0, 1.0) * length);
        }
    }
}

fn show(
    animator: Option<Single<&MdlAnimator, With<Subject>>>,
    mut progress: Single<&mut Node, With<Progress>>,
    mut caption: Single<&mut Text, With<Caption>>,
) {
    let (text, share) = match animator
        .and_then(|animator| Some((shown(&animator)?, animator.is_paused())))
    {
        Some(((name, time, length), is_paused)) => {
            let space = if is_paused { "plays" } else { "pauses" };
            let share = if length > 0.0 {
                (time / length).min(1.0)
            } else {
                1.0
            };
            (
                format!("{name}  {time:.2} / {length:.2} s   Drag here to scrub; Space {space}."),
                share,
            )
        }
        None => (
            "Drop a model here. Drag to orbit, right-drag to pan, wheel to zoom; in a layout, WASD flies.".into(),
            0.0,
        ),
    };
    progress.width = percent(100.0 * share);
    caption.set_if_neq(Text(text));
}
