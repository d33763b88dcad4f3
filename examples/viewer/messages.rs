//! Shows logged warnings and errors on screen.

use std::{
    fmt::Debug,
    sync::{Arc, Mutex},
};

use bevy::{
    log::{
        BoxedLayer, Level,
        tracing::{Event, Subscriber, field::Field},
        tracing_subscriber::{Layer, layer::Context},
    },
    prelude::*,
};

use crate::{list::label, subject::Open};

const MOST_LINES: usize = 6;

#[derive(Resource, Clone, Default)]
struct Logged(Arc<Mutex<Vec<(Level, String)>>>);

#[derive(Component)]
struct Lines;

impl<S: Subscriber> Layer<S> for Logged {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let (level, target) = (*event.metadata().level(), event.metadata().target());
        if level <= Level::WARN
            && (target.starts_with("bevy_mdl") || target.starts_with("bevy_asset"))
        {
            event.record(&mut |field: &Field, value: &dyn Debug| {
                if field.name() == "message" {
                    self.0.lock().unwrap().push((level, format!("{value:?}")));
                }
            });
        }
    }
}

pub fn layer(app: &mut App) -> Option<BoxedLayer> {
    Some(
        app.world_mut()
            .get_resource_or_init::<Logged>()
            .clone()
            .boxed(),
    )
}

pub fn plugin(app: &mut App) {
    let place = Node {
        position_type: PositionType::Absolute,
        left: px(240),
        right: px(8),
        bottom: px(40),
        flex_direction: FlexDirection::Column,
        ..default()
    };
    app.world_mut().spawn((Lines, place));
    app.add_systems(Update, show)
        .add_observer(|_: On<Open>, logged: Res<Logged>| logged.0.lock().unwrap().clear());
}

fn show(
    mut commands: Commands,
    lines: Single<Entity, With<Lines>>,
    logged: Res<Logged>,
    mut shown: Local<usize>,
) {
    let logged = logged.0.lock().unwrap().clone();
    if std::mem::replace(&mut *shown, logged.len()) == logged.len() {
        return;
    }
    let hidden = logged.len().saturating_sub(MOST_LINES);
    commands
        .entity(*lines)
        .despawn_children()
        .with_children(|lines| {
            if hidden > 0 {
                lines.spawn(label(
                    format!("{hidden} more in the terminal"),
                    Color::WHITE,
                ));
            }
            for (level, text) in &logged[hidden..] {
                let color = if *level == Level::ERROR {
                    Color::srgb(1.0, 0.4, 0.4)
                } else {
                    Color::srgb(1.0, 0.8, 0.35)
                };
                lines.spawn(label(text, color));
            }
        });
}
