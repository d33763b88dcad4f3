//! Drawing one picture without a window.

use std::{io::Cursor, path::Path, sync::mpsc, time::Duration};

use bevy::{
    app::{PluginGroupBuilder, PluginsState},
    asset::LoadState,
    camera::RenderTarget,
    prelude::*,
    render::{
        RenderApp, RenderPlugin,
        render_resource::{PipelineCache, TextureFormat},
        view::screenshot::{Screenshot, ScreenshotCaptured},
    },
    time::TimeUpdateStrategy,
};
use bevy_mdl::prelude::*;

use crate::{
    camera::Frame,
    platform::write_whole,
    problems::{self, Problems},
    subject::OnShow,
    windowless::without_window,
};

const STEPS_PER_SECOND: f32 = 60.0;
/// Frames without a pipeline left to compile, after which the picture is taken to be whole.
const QUIET_FRAMES: u32 = 3;
const MOST_FRAMES: u32 = 600;

pub fn plugins(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    without_window(plugins).set(RenderPlugin {
        synchronous_pipeline_compilation: true,
        ..default()
    })
}

pub fn take(mut app: App, file: &Path, seconds: f32, size: UVec2) -> AppExit {
    match draw(&mut app, seconds, size).and_then(|picture| save(picture, file)) {
        Ok(()) => AppExit::Success,
        Err(error) => {
            eprintln!("error: {error}");
            AppExit::error()
        }
    }
}

fn draw(app: &mut App, seconds: f32, size: UVec2) -> Result<Image, String> {
    while app.plugins_state() == PluginsState::Adding {
        bevy::tasks::tick_global_task_pools_on_main_thread();
    }
    app.finish();
    app.cleanup();
    step(app, 0.0);
    // Some effects run only while they are seen, so the camera looks on, but at a cheap size.
    set_target(app, (size / 16).max(UVec2::ONE));
    while !has_loaded(app.world_mut())? {
        std::thread::sleep(Duration::from_millis(5));
        step(app, 0.0);
    }
    step(app, 0.0);
    if let Some(notice) = app.world().resource::<Problems>().notices.first() {
        return Err(notice.text.clone());
    }
    for _ in 0..(seconds * STEPS_PER_SECOND).round() as u32 {
        step(app, STEPS_PER_SECOND.recip());
    }

    let target = set_target(app, size);
    step(app, 0.0);
    app.world_mut().trigger(Frame);
    let mut quiet = 0;
    for _ in 0..MOST_FRAMES {
        step(app, 0.0);
        let pipelines = app.sub_app(RenderApp).world().resource::<PipelineCache>();
        quiet = if pipelines.waiting_pipelines().next().is_none() {
            quiet + 1
        } else {
            0
        };
        if quiet == QUIET_FRAMES {
            break;
        }
    }

    let (sender, pictures) = mpsc::channel();
    let send = move |captured: On<ScreenshotCaptured>| _ = sender.send(captured.image.clone());
    app.world_mut()
        .spawn(Screenshot::image(target))
        .observe(send);
    let picture = (0..MOST_FRAMES).find_map(|_| {
        step(app, 0.0);
        pictures.try_recv().ok()
    });
    picture.ok_or("the renderer gave no picture".into())
}

fn step(app: &mut App, seconds: f32) {
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f32(
        seconds,
    )))
    .update();
}

fn set_target(app: &mut App, size: UVec2) -> Handle<Image> {
    let world = app.world_mut();
    let image = world.add_asset(Image::new_target_texture(
        size.x,
        size.y,
        TextureFormat::Rgba8UnormSrgb,
        None,
    ));
    let mut cameras =
        world.query_filtered::<(&mut RenderTarget, &mut Projection), With<Camera3d>>();
    for (mut target, mut projection) in cameras.iter_mut(world) {
        *target = image.clone().into();
        // Bevy measures a target again only when the projection changes.
        projection.set_changed();
    }
    image
}

/// Whether every model that was asked for is ready. One that failed is an error.
fn has_loaded(world: &mut World) -> Result<bool, String> {
    let server = world.resource::<AssetServer>().clone();
    let mut models = world
        .query_filtered::<(&MdlRoot, Option<&MdlInstance>), Or<(With<OnShow>, With<AttachedTo>)>>();
    models.iter(world).try_fold(true, |all, (root, instance)| {
        match server.load_state(&root.0) {
            LoadState::Failed(error) => Err(problems::describe(&error)),
            _ => Ok(all && instance.is_some_and(MdlInstance::is_ready)),
        }
    })
}

fn save(picture: Image, file: &Path) -> Result<(), String> {
    let write = || -> Result<(), Box<dyn std::error::Error>> {
        let (format, mut bytes) = (
            image::ImageFormat::from_path(file)?,
            Cursor::new(Vec::new()),
        );
        picture
            .try_into_dynamic()?
            .to_rgb8()
            .write_to(&mut bytes, format)?;
        Ok(write_whole(file, bytes.get_ref())?)
    };
    write().map_err(|error| format!("{}: {error}", file.display()))
}
