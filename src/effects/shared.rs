//! Small things that several effects need.

use bevy_app::App;
use bevy_shader::load_shader_library;

use crate::material::load_look_library;

/// Loads what the shaders of effects import.
pub(super) fn load_shader_libraries(app: &mut App) {
    load_look_library(app);
    load_shader_library!(app, "oit.wgsl");
}

/// Moves a level towards 1 or 0, at a rate that covers the whole way in `duration` seconds.
/// Without a level to start from, it is there at once.
pub(super) fn approach(level: Option<f32>, on: bool, seconds: f32, duration: f32) -> f32 {
    let goal = f32::from(on);
    match level {
        Some(level) if duration > 0.0 => {
            let most = seconds / duration;
            goal.clamp(level - most, level + most)
        }
        _ => goal,
    }
}
