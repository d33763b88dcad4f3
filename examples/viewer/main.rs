//! Shows a model from anywhere on disk, or the showcase.
//!
//! ```sh
//! cargo run --example viewer -- [PATH] [--animation NAME] [--attach NODE=PATH]...
//! ```

mod camera;
#[path = "../common/mod.rs"]
mod common;
mod kotor;
mod list;
mod messages;
mod panels;
mod screenshot;
mod showcase;
mod skeleton;
mod subject;
mod timeline;
mod variants;
mod windowless;

use std::path::PathBuf;

use bevy::{log::LogPlugin, prelude::*};
use bevy_mdl::prelude::*;
use clap::Parser;

/// Shows a KotOR, GoldSrc or Enemy Territory model, or a KotOR layout, template or module.
#[derive(Parser, Resource, Clone)]
struct Arguments {
    /// The file to show; you can also drop one on the window. Without it, the showcase opens.
    path: Option<PathBuf>,
    /// The animation to play.
    #[arg(long, value_name = "NAME")]
    animation: Option<String>,
    /// An animation to play on top of it.
    #[arg(long, value_name = "NAME")]
    overlay: Vec<String>,
    /// A model to attach to a node.
    #[arg(long, value_name = "NODE=PATH", value_parser = pair::<PathBuf>)]
    attach: Vec<(String, PathBuf)>,
    /// Saves a picture of the model and exits. It needs no display.
    #[arg(long, value_name = "OUT.png")]
    screenshot: Option<PathBuf>,
    /// The seconds to let pass before the picture, in steps of 1/60.
    #[arg(
        long,
        value_name = "SECONDS",
        default_value_t = 0.0,
        requires = "screenshot"
    )]
    time: f32,
    /// The size of the picture.
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "1024x768", value_parser = size)]
    size: UVec2,
    /// Where the camera stands, in metres. By default it is in front of the model.
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    eye: Option<Vec3>,
    /// What the camera looks at. By default it is the middle of the model.
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    look_at: Option<Vec3>,
    /// Blends light, as a Bevy camera does without `GameLook`.
    #[arg(long)]
    linear: bool,
    #[command(flatten)]
    variants: variants::Variants,
    #[command(flatten)]
    acting: kotor::Acting,
    #[command(flatten)]
    game: common::game::Game,
}

fn main() -> AppExit {
    let mut arguments = Arguments::parse();
    let mut app = App::new();
    common::mount_disk(&mut app, arguments.path.as_deref().unwrap_or(".".as_ref()));
    if let Err(error) = arguments.game.mount(&mut app, arguments.path.as_deref()) {
        eprintln!("error: {error}");
        return AppExit::error();
    }

    let bevy = DefaultPlugins
        .set(AssetPlugin {
            file_path: concat!(env!("CARGO_MANIFEST_DIR"), "/assets").into(),
            watch_for_changes_override: Some(arguments.screenshot.is_none()),
            ..default()
        })
        .set(LogPlugin {
            custom_layer: messages::layer,
            ..default()
        });
    let models = MdlPlugins.set(arguments.game.asset_plugin());
    app.insert_resource(arguments.clone())
        .insert_resource(ClearColor(Color::srgb(0.07, 0.08, 0.1)));

    if let Some(file) = &arguments.screenshot {
        app.add_plugins((
            screenshot::plugins(bevy),
            models,
            camera::plugin,
            kotor::plugin,
            subject::plugin,
            showcase::plugin,
        ));
        return screenshot::take(app, file, arguments.time, arguments.size);
    }
    let window = Window {
        title: "bevy_mdl".into(),
        ..default()
    };
    app.add_plugins((
        bevy.set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        }),
        models,
    ))
    .add_plugins((
        camera::plugin,
        camera::controls,
        subject::plugin,
        showcase::plugin,
        skeleton::plugin,
        kotor::plugin,
    ))
    .add_plugins((
        list::plugin,
        messages::plugin,
        panels::plugin,
        timeline::plugin,
        variants::plugin,
    ))
    .run()
}

fn pair<T: std::str::FromStr>(text: &str) -> Result<(String, T), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.to_owned(), value.parse().ok()?)));
    parsed.ok_or("expected a name, `=` and a value")
}

fn size(text: &str) -> Result<UVec2, &'static str> {
    let side = |side: &str| side.parse().ok().filter(|side| (1..=8192).contains(side));
    let parsed = text
        .split_once('x')
        .and_then(|(width, height)| Some(UVec2::new(side(width)?, side(height)?)));
    parsed.ok_or("expected a size such as 800x600")
}

fn point(text: &str) -> Result<Vec3, &'static str> {
    let numbers: Result<Vec<f32>, _> = text.split(',').map(str::parse).collect();
    let parsed = numbers
        .ok()
        .and_then(|numbers| <[f32; 3]>::try_from(numbers).ok());
    parsed
        .map(Vec3::from)
        .filter(|point| point.is_finite())
        .ok_or("expected three numbers such as 0,1.5,-3")
}
