//! Headless apps whose assets are in memory.

use std::{
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use bevy::{
    asset::io::{
        AssetSourceBuilder, AssetSourceId,
        memory::{Dir, MemoryAssetReader, Value},
    },
    gltf::GltfPlugin,
    mesh::MeshPlugin,
    prelude::*,
    time::TimeUpdateStrategy,
    world_serialization::WorldSerializationPlugin,
};
use bevy_mdl::{MdlAssetPlugin, prelude::*};

use crate::measure::timed;

/// The files of an asset source.
pub fn source<'a>(files: impl IntoIterator<Item = (&'a String, &'a Arc<Vec<u8>>)>) -> Dir {
    let root = Dir::default();
    for (path, bytes) in files {
        root.insert_asset(Path::new(path), Value::Vec(bytes.clone()));
    }
    root
}

/// Bevy alone, at 60 frames a second.
pub fn bevy_app(files: &Dir) -> App {
    with_bevy(App::new(), files)
}

/// Adds the plugins of [`bevy_app`] to an app that may have other asset sources.
pub fn with_bevy(mut app: App, files: &Dir) -> App {
    let root = files.clone();
    let reader = move || Box::new(MemoryAssetReader { root: root.clone() }) as _;
    let assets = AssetPlugin {
        watch_for_changes_override: Some(false),
        ..default()
    };
    app.register_asset_source(AssetSourceId::Default, AssetSourceBuilder::new(reader))
        .add_plugins((
            MinimalPlugins,
            assets,
            TransformPlugin,
            AnimationPlugin,
            WorldSerializationPlugin,
        ))
        .insert_resource(TimeUpdateStrategy::ManualDuration(
            Duration::from_secs(1) / 60,
        ));
    app
}

/// The same with all of `MdlPlugins`, loading no textures.
pub fn our_app(files: &Dir) -> App {
    let mut app = bevy_app(files);
    let assets =
        MdlAssetPlugin::default().with_settings(|settings| settings.load_textures = Some(false));
    app.add_plugins(MdlPlugins.set(assets));
    started(app)
}

/// The same with Bevy's loader for glTF.
pub fn gltf_app(files: &Dir) -> App {
    let mut app = bevy_app(files);
    app.add_plugins((MeshPlugin, GltfPlugin::default()))
        .init_asset::<Image>();
    started(app)
}

pub fn started(mut app: App) -> App {
    app.finish();
    app.cleanup();
    app.update();
    app
}

/// Loads models until they and all their parts are in their `Assets`.
pub fn load<'a>(app: &mut App, paths: impl IntoIterator<Item = &'a str>) -> Vec<Handle<Mdl>> {
    try_load(app, paths).unwrap()
}

pub fn try_load<'a, A: Asset>(
    app: &mut App,
    paths: impl IntoIterator<Item = &'a str>,
) -> Result<Vec<Handle<A>>, String> {
    let server = app.world().resource::<AssetServer>().clone();
    let start = Instant::now();
    let handles: Vec<_> = paths
        .into_iter()
        .map(|path| server.load(path.to_owned()))
        .collect();
    for handle in &handles {
        while !server.is_loaded_with_dependencies(handle) {
            let state = server.recursive_dependency_load_state(handle);
            if state.is_failed() {
                return Err(format!("{state:?}"));
            }
            // Looking more often would take a core from the loading threads. This adds at most 3%.
            std::thread::sleep(start.elapsed() / 32);
            // Whole frames would round the time up to a frame, and slow the loading threads.
            bevy::asset::handle_internal_asset_events(app.world_mut());
        }
    }
    Ok(handles)
}

/// The time until models are ready. They are freed afterwards, untimed.
pub fn time_load(app: &mut App, paths: &[&str]) -> Duration {
    time_load_as::<Mdl>(app, paths)
}

pub fn time_load_as<A: Asset>(app: &mut App, paths: &[&str]) -> Duration {
    let mut handles = Vec::new();
    let time = timed(|| handles = try_load::<A>(app, paths.iter().copied()).unwrap());
    drop(handles);
    settle(app);
    time
}

/// Frees what is no longer held. Each frame frees one level of handles.
pub fn settle(app: &mut App) {
    (0..12).for_each(|_| app.update());
}
