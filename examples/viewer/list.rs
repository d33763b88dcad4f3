//! A list of rows to click, which scrolls with the wheel and is filtered by typing over it.

use std::sync::Arc;

use bevy::{
    input::{
        keyboard::{Key, KeyboardInput},
        mouse::AccumulatedMouseScroll,
    },
    prelude::*,
    ui::RelativeCursorPosition,
};

use crate::camera::wheel_lines;

pub const PANEL: Color = Color::srgba(0.0, 0.0, 0.0, 0.85);
pub const ACCENT: Color = Color::srgb(0.35, 0.7, 1.0);
const TEXT: Color = Color::srgb(0.85, 0.85, 0.85);

#[derive(Component)]
#[require(Interaction, RelativeCursorPosition, BackgroundColor(PANEL), Node = column())]
pub struct List {
    title: &'static str,
    height: usize,
    rows: Vec<Row>,
    filter: String,
    scroll: f32,
}

#[derive(Clone)]
pub struct Row {
    label: String,
    is_chosen: bool,
    action: Action,
}

#[derive(Component, Clone)]
struct Action(Arc<dyn Fn(&mut World) + Send + Sync>);

impl Row {
    pub fn new(
        label: impl Into<String>,
        is_chosen: bool,
        action: impl Fn(&mut World) + Send + Sync + 'static,
    ) -> Self {
        Self {
            label: label.into(),
            is_chosen,
            action: Action(Arc::new(action)),
        }
    }
}

impl List {
    pub fn new(title: &'static str, height: usize) -> Self {
        Self {
            title,
            height,
            rows: Vec::new(),
            filter: String::new(),
            scroll: 0.0,
        }
    }

    pub fn set_rows(&mut self, rows: impl IntoIterator<Item = Row>) {
        self.rows = rows.into_iter().collect();
    }

    fn matches(&self) -> impl Iterator<Item = &Row> {
        self.rows
            .iter()
            .filter(|row| row.label.to_lowercase().contains(&self.filter))
    }
}

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (click, scroll_and_filter, show).chain());
}

pub fn label(text: impl Into<String>, color: Color) -> impl Bundle {
    (
        Text::new(text),
        TextFont::from_font_size(13.0),
        TextColor(color),
    )
}

fn column() -> Node {
    Node {
        flex_direction: FlexDirection::Column,
        padding: px(8).into(),
        min_width: px(190),
        ..default()
    }
}

fn click(mut commands: Commands, rows: Query<(&Interaction, &Action), Changed<Interaction>>) {
    for (_, Action(action)) in rows
        .iter()
        .filter(|(interaction, _)| **interaction == Interaction::Pressed)
    {
        let action = action.clone();
        commands.queue(move |world: &mut World| action(world));
    }
}

fn scroll_and_filter(
    mut lists: Query<(&mut List, &RelativeCursorPosition)>,
    mut keys: MessageReader<KeyboardInput>,
    wheel: Res<AccumulatedMouseScroll>,
) {
    let Some((mut list, _)) = lists.iter_mut().find(|(_, cursor)| cursor.cursor_over) else {
        return keys.clear();
    };
    for key in keys.read().filter(|key| key.state.is_pressed()) {
        match &key.logical_key {
            Key::Character(text) => list.filter += &text.to_lowercase(),
            Key::Backspace => _ = list.filter.pop(),
            Key::Escape => list.filter.clear(),
            _ => continue,
        }
        list.scroll = 0.0;
    }
    if wheel.delta.y != 0.0 {
        let last = list.matches().count().saturating_sub(list.height);
        list.scroll = (list.scroll - 3.0 * wheel_lines(&wheel)).clamp(0.0, last as f32);
    }
}

fn show(mut commands: Commands, mut lists: Query<(Entity, &List, &mut Node), Changed<List>>) {
    for (entity, list, mut node) in &mut lists {
        node.display = if list.rows.is_empty() {
            Display::None
        } else {
            Display::Flex
        };
        let count = list.matches().count();
        let heading = match list.filter.as_str() {
            "" if count > list.height => format!("{} ({count}): type to filter", list.title),
            "" => list.title.to_owned(),
            filter => format!("{} ({count}): {filter}_", list.title),
        };
        commands
            .entity(entity)
            .despawn_children()
            .with_children(|panel| {
                panel.spawn((
                    label(heading, Color::WHITE),
                    Node {
                        margin: UiRect::bottom(px(4)),
                        ..default()
                    },
                ));
                let first = (list.scroll as usize).min(count.saturating_sub(list.height));
                for row in list.matches().skip(first).take(list.height) {
                    let color = if row.is_chosen { ACCENT } else { TEXT };
                    panel.spawn((
                        label(format!(" {}", row.label), color),
                        Interaction::None,
                        row.action.clone(),
                    ));
                }
            });
    }
}
