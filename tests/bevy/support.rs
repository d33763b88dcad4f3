//! An app without a window, whose assets are in memory and whose clock the test moves.

use std::{
    path::{Path, PathBuf},
    process::Command,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use bevy::{
    app::Plugins,
    asset::{
        AssetLoadError, LoadState,
        io::{
            AssetSourceBuilder, AssetSourceEvent, AssetSourceId, AssetWatcher,
            memory::{Dir, MemoryAssetReader},
        },
    },
    camera::CameraPlugin,
    mesh::MeshPlugin,
    prelude::*,
    time::TimeUpdateStrategy,
};
use bevy_mdl::{FileRole, prelude::*};

/// Only stops a test that would never end.
const PATIENCE: Duration = Duration::from_secs(120);

type Notify = Box<dyn Fn(AssetSourceEvent) + Send>;

/// Files in memory, as the default asset source of an app.
#[derive(Clone, Default)]
pub struct MemorySource {
    files: Dir,
    notify: Arc<Mutex<Option<Notify>>>,
}

struct Watcher;

impl AssetWatcher for Watcher {}

impl MemorySource {
    /// Call before adding `AssetPlugin`.
    pub fn mount(app: &mut App) -> Self {
        crate::logs::record();
        let source = Self::default();
        let (root, notify) = (source.files.clone(), source.notify.clone());
        let builder =
            AssetSourceBuilder::new(move || Box::new(MemoryAssetReader { root: root.clone() }))
                .with_watcher(move |sender| {
                    *notify.lock().unwrap() =
                        Some(Box::new(move |event| sender.try_send(event).unwrap()));
                    Some(Box::new(Watcher))
                });
        app.register_asset_source(AssetSourceId::Default, builder);
        source
    }
}

#[derive(Deref, DerefMut)]
pub struct TestApp {
    #[deref]
    pub app: App,
    pub source: MemorySource,
}

impl TestApp {
    /// A server's plugins and `MdlPlugins`.
    pub fn new() -> Self {
        Self::with(MdlPlugins)
    }

    /// A server's plugins and these.
    pub fn with<M>(plugins: impl Plugins<M>) -> Self {
        let mut app = App::new();
        let source = MemorySource::mount(&mut app);
        let assets = AssetPlugin {
            watch_for_changes_override: Some(true),
            ..default()
        };
        app.add_plugins((MinimalPlugins, assets))
            .add_plugins(plugins);
        Self::start(app, source)
    }

    /// A server's plugins, Bevy's that work out what is visible, `MdlPlugins`, and these.
    pub fn seeing<M>(plugins: impl Plugins<M>) -> Self {
        Self::with((
            MeshPlugin,
            CameraPlugin,
            TransformPlugin,
            MdlPlugins,
            plugins,
        ))
    }

    /// Takes over an app that has all its plugins. Time stands still except in [`Self::step`].
    pub fn start(mut app: App, source: MemorySource) -> Self {
        app.finish();
        app.cleanup();
        app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
        app.world_mut()
            .resource_mut::<Time<Virtual>>()
            .set_max_delta(Duration::from_secs(3600));
        app.update();
        Self { app, source }
    }

    /// Adds or replaces a file.
    pub fn file(&mut self, path: &str, content: impl AsRef<[u8]>) -> &mut Self {
        self.source
            .files
            .insert_asset(Path::new(path), content.as_ref().to_vec());
        self
    }

    /// Adds a file without copying its content.
    pub fn static_file(&mut self, path: &str, content: &'static [u8]) {
        self.source.files.insert_asset(Path::new(path), content);
    }

    /// Adds the files of the project's `assets/` folder.
    pub fn own_assets(&mut self) -> &mut Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
        for path in files_below(&root) {
            let name = path.strip_prefix(&root).unwrap();
            (self.source.files).insert_asset(name, std::fs::read(&path).unwrap());
        }
        self
    }

    /// Adds the `.meta` file of the file at `path`.
    pub fn meta(&mut self, path: &str, content: &str) -> &mut Self {
        self.source.files.insert_meta_text(Path::new(path), content);
        self
    }

    /// Replaces a file and tells the asset server, which reloads in the background.
    pub fn edit(&mut self, path: &str, content: impl AsRef<[u8]>) {
        self.file(path, content);
        self.source.notify.lock().unwrap().as_ref().unwrap()(AssetSourceEvent::ModifiedAsset(
            path.into(),
        ));
    }

    pub fn server(&self) -> AssetServer {
        self.world().resource::<AssetServer>().clone()
    }

    /// Runs frames of no duration until `done`.
    #[track_caller]
    pub fn until(&mut self, mut done: impl FnMut(&mut World) -> bool) {
        let start = Instant::now();
        loop {
            self.update();
            if done(self.world_mut()) {
                return;
            }
            assert!(
                start.elapsed() < PATIENCE,
                "what the test waits for never came"
            );
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Loads an asset and, unless that fails, all that it depends on.
    #[track_caller]
    pub fn try_load<A: Asset>(&mut self, path: &str) -> Result<Handle<A>, Arc<AssetLoadError>> {
        self.wait_for(self.server().load(path.to_owned()))
    }

    /// Waits for an asset and, unless it fails, for all that it depends on.
    #[track_caller]
    pub fn wait_for<A: Asset>(
        &mut self,
        handle: Handle<A>,
    ) -> Result<Handle<A>, Arc<AssetLoadError>> {
        let server = self.server();
        self.until(|_| {
            let all = server.recursive_dependency_load_state(&handle);
            all.is_loaded() || all.is_failed()
        });
        match server.load_state(&handle) {
            LoadState::Failed(error) => Err(error),
            _ => Ok(handle),
        }
    }

    #[track_caller]
    pub fn load(&mut self, path: &str) -> Handle<Mdl> {
        self.try_load(path)
            .unwrap_or_else(|error| panic!("{error}"))
    }

    #[track_caller]
    pub fn asset<A: Asset>(&self, handle: &Handle<A>) -> &A {
        self.world()
            .resource::<Assets<A>>()
            .get(handle)
            .expect("the asset is loaded")
    }

    /// Loads and spawns a model, and waits until it is ready.
    #[track_caller]
    pub fn spawn(&mut self, path: &str) -> Entity {
        self.spawn_with(path, ())
    }

    #[track_caller]
    pub fn spawn_with(&mut self, path: &str, bundle: impl Bundle) -> Entity {
        let model = self.load(path);
        let root = self.world_mut().spawn((MdlRoot(model), bundle)).id();
        self.until_ready(root);
        root
    }

    #[track_caller]
    pub fn until_ready(&mut self, root: Entity) {
        self.until(|world| {
            world
                .get::<MdlInstance>(root)
                .is_some_and(MdlInstance::is_ready)
        });
    }

    /// Runs one frame of this many seconds.
    pub fn step(&mut self, seconds: f32) {
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f32(
            seconds,
        )));
        self.update();
        self.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::ZERO));
    }

    /// Changes the animator, and runs the frame that shows the beginning of what it starts.
    pub fn animate(&mut self, root: Entity, change: impl FnOnce(&mut MdlAnimator)) {
        change(&mut self.world_mut().get_mut(root).unwrap());
        self.update();
    }

    #[track_caller]
    pub fn get<C: Component>(&self, entity: Entity) -> &C {
        self.world()
            .get(entity)
            .unwrap_or_else(|| panic!("{entity} has no {}", std::any::type_name::<C>()))
    }

    #[track_caller]
    pub fn node(&self, root: Entity, name: &str) -> Entity {
        self.get::<MdlInstance>(root)
            .node(name)
            .unwrap_or_else(|| panic!("no node is named {name}"))
    }

    /// Where a node is, in Bevy's world.
    #[track_caller]
    pub fn position(&self, root: Entity, name: &str) -> Vec3 {
        self.get::<GlobalTransform>(self.node(root, name))
            .translation()
    }
}

/// Every file in a folder and its subfolders.
pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let expand = |path: PathBuf| match path.is_dir() {
        true => files_below(&path),
        false => vec![path],
    };
    paths.flat_map(expand).collect()
}

#[track_caller]
pub fn assert_near(got: Vec3, wanted: impl Into<Vec3>) {
    let wanted = wanted.into();
    assert!(got.distance(wanted) < 1e-4, "got {got}, wanted {wanted}");
}

/// The text of each of a model's warnings.
pub fn warnings(model: &Mdl) -> Vec<String> {
    model.warnings().iter().map(ToString::to_string).collect()
}

/// The text of the warning about a file that was not found.
pub fn missing(role: FileRole, name: &str) -> String {
    format!("the {role} {name:?} was not found")
}

/// Runs the calling test again in a process of its own, after a shell command such as `ulimit`.
/// Returns true in that process, and false in the first one once the other has passed.
#[track_caller]
pub fn in_own_process(setup: &str) -> bool {
    const IS_OWN: &str = "BEVY_MDL_TEST_HAS_OWN_PROCESS";
    if std::env::var_os(IS_OWN).is_some() {
        return true;
    }
    let program = std::env::current_exe().unwrap();
    let mut command = Command::new(&program);
    if !setup.is_empty() {
        command = Command::new("sh");
        command
            .args(["-c", &format!(r#"{setup} && exec "$0" "$@""#)])
            .arg(program);
    }
    // The harness names each thread after its test.
    let test = std::thread::current().name().unwrap().to_owned();
    command
        .args([&test, "--exact", "--include-ignored"])
        .env(IS_OWN, "1");
    let report = command.output().unwrap().stdout;
    let report = String::from_utf8_lossy(&report);
    assert!(report.contains("ok. 1 passed"), "{report}");
    false
}
