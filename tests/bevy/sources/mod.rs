//! The loader among Bevy's asset sources, paths, modes and other loaders.

mod dependencies;
mod failures;
mod neighbours;
mod paths;
mod processed;
mod scenes;
mod web;

use std::path::Path;

use bevy::prelude::*;
use bevy_mdl::prelude::*;
use tempfile::TempDir;

use crate::{models::*, support::*};

/// A TGA of one pixel.
pub fn tga([red, green, blue]: [u8; 3]) -> Vec<u8> {
    let header = [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 24, 0];
    [&header[..], &[blue, green, red]].concat()
}

pub const RED: [u8; 3] = [255, 0, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];

/// A triangle with a texture.
fn textured(supermodel: &str, texture: &str) -> String {
    model(
        supermodel,
        &triangle("face", "root", &format!("bitmap {texture}")),
    )
}

/// A model with an animation called `run`, and a texture of its own.
fn runner(supermodel: &str, texture: &str) -> String {
    let mesh = triangle("face", "root", &format!("bitmap {texture}"));
    model(
        supermodel,
        &(mesh + &animation("run", &slide("face", "root", "0 0 0", "1 0 0"))),
    )
}

fn layout(rooms: &[&str]) -> String {
    let lines: String = rooms.iter().map(|room| format!("{room} 0 0 0\n")).collect();
    format!(
        "beginlayout\nroomcount {}\n{lines}donelayout\n",
        rooms.len()
    )
}

pub fn first_pixel(app: &TestApp, image: &Handle<Image>) -> [u8; 3] {
    *app.asset(image)
        .data
        .as_ref()
        .unwrap()
        .first_chunk()
        .unwrap()
}

/// The colour of the texture of a model's first mesh.
fn colour(app: &TestApp, model: &Handle<Mdl>) -> Option<[u8; 3]> {
    let material = app.asset(app.asset(model).meshes()[0].material());
    Some(first_pixel(app, material.base_color_texture.as_ref()?))
}

/// A folder on disk, with the asset folder `assets` in it.
struct Disk(TempDir);

impl Disk {
    fn new() -> Self {
        let disk = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(disk.path("assets")).unwrap();
        disk
    }

    fn path(&self, below: &str) -> String {
        self.0.path().join(below).to_str().unwrap().to_owned()
    }

    fn file(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(path);
        std::fs::create_dir_all(Path::new(&path).parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    fn compiled(&self, stem: &str, text: &str) -> &Self {
        let (mdl, mdx) = compile(text);
        self.file(&format!("{stem}.mdl"), mdl)
            .file(&format!("{stem}.mdx"), mdx)
    }

    /// A server's plugins, reading from this folder.
    fn server(&self, assets: AssetPlugin) -> App {
        crate::logs::record();
        let mut app = App::new();
        let assets = AssetPlugin {
            file_path: self.path("assets"),
            processed_file_path: self.path("processed"),
            watch_for_changes_override: Some(false),
            ..assets
        };
        app.add_plugins((MinimalPlugins, assets));
        app
    }
}

fn start<M>(mut app: App, plugins: impl bevy::app::Plugins<M>) -> TestApp {
    app.add_plugins(plugins);
    TestApp::start(app, MemorySource::default())
}
