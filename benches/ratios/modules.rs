//! The rows about a whole KotOR module, with its textures, and about an install.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/formats/world/packing.rs"]
mod packing;

use std::{
    fs,
    hint::black_box,
    path::Path,
    time::{Duration, Instant},
};

use bevy::{
    camera::CameraPlugin, gizmos::GizmoPlugin, light::LightPlugin, mesh::MeshPlugin, prelude::*,
};
use bevy_mdl::{format::kotor::archive::Key, install::GameInstall, prelude::*};
use tempfile::TempDir;

use crate::{
    apps,
    measure::{Figures, compare, median, timed},
    models::{Models, bundled_assets},
};

/// Frames start this far apart, as on a display of 125 Hz. A shorter frame is no hitch.
const FRAME: Duration = Duration::from_millis(8);

/// An app with all that Bevy does for a scene short of drawing it, and a module to load from disk.
pub struct Stage {
    pub app: App,
    module: &'static str,
}

impl Stage {
    pub fn new(models: &Models) -> Self {
        let mut app = App::new();
        let module = match &models.corpus {
            Some(corpus) => {
                app.add_plugins(GameInstallPlugin::new(corpus.join("kotor-modules/k1")));
                "kotor://modules/tar_m11aa.mod"
            }
            None => {
                let folder = bundled_assets().to_string_lossy().into_owned();
                let source = bevy::asset::io::AssetSourceBuilder::platform_default(&folder, None);
                app.register_asset_source("own", source);
                "own://showcase/shrine.mod"
            }
        };
        let mut app = apps::with_bevy(app, &default());
        app.add_plugins((
            MeshPlugin,
            CameraPlugin,
            GizmoPlugin,
            LightPlugin,
            MdlPlugins,
        ));
        let mut app = apps::started(app);
        app.world_mut().spawn(Camera3d::default());
        apps::settle(&mut app);
        Self { app, module }
    }

    fn frame(&mut self) -> Duration {
        let time = timed(|| self.app.update());
        std::thread::sleep(FRAME.saturating_sub(time));
        time
    }

    /// Runs frames until the module is ready, and gives the time of each.
    pub fn load(&mut self) -> Vec<Duration> {
        let module = self.app.world().load_asset(self.module);
        let root = self.app.world_mut().spawn(MdlRoot(module)).id();
        let is_ready = |app: &App| app.world().get(root).is_some_and(MdlInstance::is_ready);
        let (start, mut frames) = (Instant::now(), Vec::new());
        while !is_ready(&self.app) {
            assert!(
                start.elapsed().as_secs() < 60,
                "{} does not load",
                self.module
            );
            frames.push(self.frame());
        }
        frames
    }
}

/// The middle of five loads, each in a new app.
fn middle(mut measure: impl FnMut() -> Figures) -> Figures {
    let mut all = Vec::from_iter((0..5).map(|_| measure()));
    all.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    all.swap_remove(2)
}

pub fn hitch(models: &Models) -> Figures {
    middle(|| {
        let mut stage = Stage::new(models);
        let mut loading = stage.load();
        // What starts once the module is there, such as its animations, counts as part of spawning.
        loading.extend((0..10).map(|_| stage.frame()));
        let running = median((0..60).map(|_| stage.frame()).collect());
        let longest = loading.iter().max().unwrap().as_secs_f64() * 1e3;
        Figures::new(longest, running.max(FRAME.as_secs_f64() * 1e3), "ms")
            .noting(format!("it runs at {running:.1} ms a frame"))
    })
}

pub fn load(models: &Models) -> Figures {
    middle(|| {
        let mut stage = Stage::new(models);
        let time = timed(|| stage.load()).as_secs_f64() * 1e3;
        let world = stage.app.world();
        let images = world.resource::<Assets<Image>>().len();
        let meshes = world.resource::<Assets<Mesh>>().len();
        Figures::new(time, 1e3, "ms").noting(format!("{meshes} meshes, {images} images"))
    })
}

/// An install with the real key of KotOR 1, or a made-up one of its size. Its resources are empty.
pub struct LargeInstall {
    pub folder: TempDir,
    pub key_bytes: usize,
    /// The key and the BIFs, which hold only their tables.
    files: Vec<String>,
    resources: usize,
}

impl LargeInstall {
    pub fn new(models: &Models) -> Self {
        let bytes = match &models.corpus {
            Some(corpus) => fs::read(corpus.join("kotor/archives/file1.key")).unwrap(),
            None => {
                let names = Vec::from_iter((0..25_000).map(|it| format!("r{it}.mdl")));
                let resources = Vec::from_iter(names.iter().map(|it| (it.as_str(), &[][..])));
                packing::key(&[("data\\all.bif", &resources)])
            }
        };
        let (key, folder) = (Key::parse(&bytes).unwrap(), TempDir::new().unwrap());
        let mut files = Vec::new();
        let mut write = |path: String, content: &[u8]| {
            let file = folder.path().join(&path);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, content).unwrap();
            files.push(path);
        };
        write("chitin.key".into(), &bytes);
        for (bif, path) in key.bifs.iter().enumerate() {
            let own = key.entries.iter().filter(|entry| entry.bif == bif);
            let count = own.map(|entry| entry.index + 1).max().unwrap_or(0);
            write(
                path.replace('\\', "/"),
                &packing::bif(&vec![("a.mdl", &[][..]); count]),
            );
        }
        Self {
            folder,
            key_bytes: bytes.len(),
            files,
            resources: key.entries.len(),
        }
    }
}

pub fn open_install(models: &Models) -> Figures {
    let install = LargeInstall::new(models);
    let folder: &Path = install.folder.path();
    let open = || assert!(GameInstall::open(folder).unwrap().warnings().is_empty());
    let read = || {
        install
            .files
            .iter()
            .for_each(|it| drop(black_box(fs::read(folder.join(it)).unwrap())))
    };
    compare(15, || timed(open), || timed(read)).noting(format!(
        "{} resources in a key of {} kB",
        install.resources,
        install.key_bytes / 1000
    ))
}
