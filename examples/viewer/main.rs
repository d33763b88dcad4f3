//! Shows and inspects a model, on the desktop or in a browser. Without a path it shows the showcase.
//!
//! ```sh
//! cargo run --example viewer -- [PATH] [--animation NAME] [--attach NODE=PATH]...
//! ```

mod arguments;
mod camera;
mod catalog;
#[cfg(not(target_family = "wasm"))]
#[path = "../common/mod.rs"]
mod common;
mod export;
mod inbox;
mod kotor;
mod overlays;
#[cfg_attr(not(target_family = "wasm"), path = "desktop.rs")]
#[cfg_attr(target_family = "wasm", path = "web.rs")]
mod platform;
mod problems;
#[cfg(not(target_family = "wasm"))]
mod screenshot;
mod shelf;
mod showcase;
mod subject;
mod ui;
#[cfg(not(target_family = "wasm"))]
mod windowless;

use bevy::prelude::*;

use crate::arguments::Arguments;

fn main() -> AppExit {
    let mut app = App::new();
    app.insert_resource(ClearColor(Color::srgb(0.07, 0.08, 0.1)))
        .add_plugins((inbox::plugin, shelf::plugin));
    platform::run(app)
}

/// All that draws the model. A screenshot needs no more.
fn scene(app: &mut App) {
    app.add_plugins((
        camera::plugin,
        kotor::plugin,
        overlays::plugin,
        problems::plugin,
        showcase::plugin,
        subject::plugin,
    ));
}

/// What a window adds.
fn controls(app: &mut App) {
    app.add_plugins((
        camera::controls,
        catalog::plugin,
        export::plugin,
        ui::plugin,
    ));
}
