//! The command line. In a browser, the query of the page's address takes its place.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy_mdl::{MdlBody, MdlSkin};
use clap::Parser;

use crate::{kotor, overlays::Overlay};

/// Shows a model of KotOR, GoldSrc, Source, Quake or Enemy Territory, or a KotOR layout, template or module.
#[derive(Parser, Resource, Clone)]
pub struct Arguments {
    /// The file to show, or a folder or archive to choose from. You can also drop one on the window.
    /// Without it, the showcase opens.
    pub path: Option<PathBuf>,
    /// The animation to play.
    #[arg(long, value_name = "NAME")]
    pub animation: Option<String>,
    /// An animation to play on top of it.
    #[arg(long, value_name = "NAME")]
    pub overlay: Vec<String>,
    /// A model to attach to a node.
    #[arg(long, value_name = "NODE=PATH", value_parser = pair::<PathBuf>)]
    pub attach: Vec<(String, PathBuf)>,
    /// Saves a picture of the model and exits. It needs no display.
    #[arg(long, value_name = "OUT.png")]
    pub screenshot: Option<PathBuf>,
    /// The seconds to let pass before the picture, in steps of 1/60.
    #[arg(
        long,
        value_name = "SECONDS",
        default_value_t = 0.0,
        requires = "screenshot"
    )]
    pub time: f32,
    /// The size of the picture.
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "1024x768", value_parser = size)]
    pub size: UVec2,
    /// Where the camera stands, in metres. By default it is in front of the model.
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub eye: Option<Vec3>,
    /// What the camera looks at. By default it is the middle of the model.
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub look_at: Option<Vec3>,
    /// Blends light, as a Bevy camera does without `GameLook`.
    #[arg(long)]
    pub linear: bool,
    /// The choice to show of a body group, by the group's name or index. Both count from 0.
    #[arg(long, value_name = "GROUP=CHOICE", value_parser = pair::<usize>)]
    body: Vec<(String, usize)>,
    /// The skin to wear, counted from 0.
    #[arg(long, value_name = "INDEX", default_value_t = 0)]
    skin: usize,
    /// What to draw over the model.
    #[arg(long, value_name = "WHAT", value_delimiter = ',')]
    pub show: Vec<Overlay>,
    #[command(flatten)]
    pub acting: kotor::Acting,
    #[cfg(not(target_family = "wasm"))]
    #[command(flatten)]
    pub game: crate::common::game::Game,
}

impl Arguments {
    pub fn variants(&self) -> (MdlBody, MdlSkin) {
        let mut body = MdlBody::default();
        for (group, choice) in &self.body {
            match group.parse::<usize>() {
                Ok(index) => body.set(index, *choice),
                Err(_) => body.set(group.as_str(), *choice),
            }
        }
        (body, MdlSkin(self.skin))
    }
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
