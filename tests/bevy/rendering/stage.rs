//! Draws into a small image, with no window, and reads the pixels back. See [`on_stage`].

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{LazyLock, mpsc},
};

use bevy::{
    app::{PanicHandlerPlugin, PluginsState, TerminalCtrlCHandlerPlugin},
    camera::{RenderTarget, ScalingMode},
    core_pipeline::tonemapping::{DebandDither, Tonemapping},
    log::LogPlugin,
    prelude::*,
    render::{
        RenderApp, RenderPlugin,
        gpu_readback::{Readback, ReadbackComplete},
        render_resource::{
            CachedPipeline, CachedPipelineState, PipelineCache, PipelineDescriptor, TextureFormat,
            TextureUsages,
        },
        settings::{WgpuLimits, WgpuSettings, WgpuSettingsPriority},
    },
};
use bevy_mdl::{MdlPlugins, material::MdlMaterialSettings};

use crate::{
    support::{MemorySource, TestApp},
    windowless::without_window,
};

/// The width and height of the picture. Rows of this many pixels are read back without padding.
const SIDE: u32 = 64;
/// What is waited for has failed if it takes more frames than this.
const PATIENCE: usize = 3_000;
/// A change takes this many frames to reach the renderer and to ask for its pipelines.
const QUIET_FRAMES: usize = 3;

/// Runs a test on an empty stage: black, unlit, with time stopped at 0.
///
/// The camera is at z = 5 and looks along -Z. It is orthographic, shows x and y from -1 to 1, and
/// does no tone mapping. Tests take turns on one app, since each shader takes seconds to compile.
/// Entities are cleared between them; put back any resource that [`Stage::reset`] does not.
pub fn on_stage(test: impl FnOnce(&mut Stage) + Send + 'static) {
    type Job = (
        Box<dyn FnOnce(&mut Stage) + Send>,
        mpsc::Sender<std::thread::Result<()>>,
    );
    static JOBS: LazyLock<mpsc::Sender<Job>> = LazyLock::new(|| {
        let (sender, jobs) = mpsc::channel::<Job>();
        std::thread::spawn(|| {
            let mut stage = None;
            for (test, outcome) in jobs {
                let result = catch_unwind(AssertUnwindSafe(|| {
                    let stage = stage.get_or_insert_with(|| Stage::new(Device::Native));
                    stage.reset();
                    test(stage);
                }));
                if stage.as_ref().is_some_and(|stage| stage.is_broken) {
                    stage = None;
                }
                outcome.send(result).unwrap();
            }
        });
        sender
    });
    let (sender, outcome) = mpsc::channel();
    JOBS.send((Box::new(test), sender)).unwrap();
    if let Err(panic) = outcome.recv().unwrap() {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        panic!(
            "{}",
            text.or(panic.downcast_ref::<&str>().copied())
                .unwrap_or("panic")
        );
    }
}

/// What a stage draws with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Device {
    Native,
    /// The same, but as in a game a mesh is not drawn until its shader is ready.
    CompilingInBackground,
    /// This machine's device with no optional features, held to the web's limits.
    WebGpu,
    WebGl2,
}

impl Device {
    fn plugin(self) -> RenderPlugin {
        let mut settings = WgpuSettings::default();
        if let Self::WebGpu | Self::WebGl2 = self {
            settings.priority = WgpuSettingsPriority::WebGPU;
            settings.limits = match self {
                Self::WebGl2 => WgpuLimits::downlevel_webgl2_defaults(),
                _ => WgpuLimits::defaults(),
            };
        }
        RenderPlugin {
            render_creation: settings.into(),
            synchronous_pipeline_compilation: self != Self::CompilingInBackground,
            ..default()
        }
    }
}

pub struct Stage {
    pub app: TestApp,
    pub camera: Entity,
    target: Handle<Image>,
    /// Each test has a folder of its own.
    folder: usize,
    /// A frame began and did not end well.
    is_broken: bool,
}

#[derive(Component)]
struct Pixels(Vec<u8>);

impl Stage {
    /// A stage that no other test shares.
    pub fn new(device: Device) -> Self {
        let mut app = App::new();
        let source = MemorySource::mount(&mut app);
        let plugins = DefaultPlugins
            .set(AssetPlugin {
                watch_for_changes_override: Some(false),
                ..default()
            })
            .set(device.plugin())
            .disable::<LogPlugin>()
            .disable::<PanicHandlerPlugin>()
            .disable::<TerminalCtrlCHandlerPlugin>();
        app.add_plugins((without_window(plugins), MdlPlugins));
        while app.plugins_state() == PluginsState::Adding {
            std::thread::yield_now();
        }
        let mut app = TestApp::start(app, source);

        let mut target = Image::new_target_texture(SIDE, SIDE, TextureFormat::Rgba8UnormSrgb, None);
        target.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        let target = app.world_mut().add_asset(target);
        let mut stage = Self {
            app,
            camera: Entity::PLACEHOLDER,
            target,
            folder: 0,
            is_broken: false,
        };
        stage.reset();
        stage
    }

    /// Empties the stage.
    pub fn reset(&mut self) {
        self.folder += 1;
        let world = self.app.world_mut();
        let mut roots = world.query_filtered::<Entity, (With<Transform>, Without<ChildOf>)>();
        for root in roots.iter(world).collect::<Vec<_>>() {
            // It may have gone with another.
            let _ = world.try_despawn(root);
        }
        world.insert_resource(ClearColor(Color::BLACK));
        world.insert_resource(GlobalAmbientLight::NONE);
        world.insert_resource(MdlMaterialSettings::default());
        world.insert_resource(Time::<Virtual>::default());
        let projection = OrthographicProjection {
            scaling_mode: ScalingMode::Fixed {
                width: 2.0,
                height: 2.0,
            },
            far: 100.0,
            ..OrthographicProjection::default_3d()
        };
        let camera = (
            Camera3d::default(),
            RenderTarget::from(self.target.clone()),
            Projection::from(projection),
            Transform::from_xyz(0.0, 0.0, 5.0),
            (Tonemapping::None, DebandDither::Disabled, Msaa::Off),
        );
        self.camera = world.spawn(camera).id();
    }

    /// Puts a file into this test's folder.
    pub fn file(&mut self, name: &str, content: impl AsRef<[u8]>) -> &mut Self {
        let path = self.path(name);
        self.app.file(&path, content);
        self
    }

    /// The asset path of one of this test's files.
    pub fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.folder)
    }

    /// Loads one of this test's files, and waits for it.
    pub fn load<A: Asset>(&mut self, name: &str) -> Handle<A> {
        let path = self.path(name);
        self.app.try_load(&path).unwrap()
    }

    /// Spawns one of this test's models at the origin, and waits until it is ready.
    pub fn spawn_model(&mut self, name: &str) -> Entity {
        let path = self.path(name);
        self.app.spawn(&path)
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.app.world_mut().spawn(bundle).id()
    }

    pub fn entity(&mut self, entity: Entity) -> EntityWorldMut<'_> {
        self.app.world_mut().entity_mut(entity)
    }

    /// Lets time pass, in equal steps of at most 0.1 s.
    pub fn advance(&mut self, seconds: f32) {
        let steps = (seconds / 0.1).ceil();
        (0..steps as usize).for_each(|_| self.app.step(seconds / steps));
    }

    /// Draws the scene, once its shaders are ready. No time passes.
    pub fn shot(&mut self) -> Shot {
        let mut quiet = 0;
        self.wait_until("pipelines compile", |stage| {
            quiet = if stage.pipelines_are_ready() {
                quiet + 1
            } else {
                0
            };
            quiet > QUIET_FRAMES
        });
        self.next_frame()
    }

    /// Draws the very next frame, whatever is ready.
    pub fn next_frame(&mut self) -> Shot {
        let reader = self.spawn(Readback::texture(self.target.clone()));
        self.entity(reader)
            .observe(|read: On<ReadbackComplete>, mut commands: Commands| {
                commands
                    .entity(read.entity)
                    .insert_if_new(Pixels(read.data.clone()));
            });
        self.wait_until("pixels arrive", |stage| {
            stage.entity(reader).contains::<Pixels>()
        });
        let pixels = self.entity(reader).take::<Pixels>().unwrap();
        self.entity(reader).despawn();
        Shot(
            pixels
                .0
                .as_chunks()
                .0
                .iter()
                .map(|&[red, green, blue, _]| [red, green, blue])
                .collect(),
        )
    }

    fn pipelines_are_ready(&self) -> bool {
        let cache = self
            .app
            .sub_app(RenderApp)
            .world()
            .resource::<PipelineCache>();
        // Without storage buffers, Bevy still queues a compute pipeline, and gives it no shader.
        let lacks_shader = |pipeline: &CachedPipeline| {
            matches!(&pipeline.descriptor, PipelineDescriptor::ComputePipelineDescriptor(it)
                if it.shader == Handle::default())
        };
        let hopeless = cache.pipelines().filter(|it| lacks_shader(it)).count();
        cache.waiting_pipelines().count() <= hopeless
            && cache.pipelines().all(|pipeline| match &pipeline.state {
                _ if lacks_shader(pipeline) => true,
                CachedPipelineState::Err(error) => panic!("a shader is faulty: {error}"),
                state => matches!(state, CachedPipelineState::Ok(_)),
            })
    }

    fn update(&mut self) {
        self.is_broken = true;
        self.app.update();
        assert_eq!(self.app.should_exit(), None, "the renderer failed");
        self.is_broken = false;
    }

    fn wait_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        for _ in 0..PATIENCE {
            if is_done(self) {
                return;
            }
            self.update();
            std::thread::yield_now();
        }
        let cache = self
            .app
            .sub_app(RenderApp)
            .world()
            .resource::<PipelineCache>();
        let unready = cache
            .pipelines()
            .filter(|it| !matches!(it.state, CachedPipelineState::Ok(_)));
        let unready = Vec::from_iter(unready.map(|it| match &it.descriptor {
            PipelineDescriptor::RenderPipelineDescriptor(it) => &it.label,
            PipelineDescriptor::ComputePipelineDescriptor(it) => &it.label,
        }));
        panic!("gave up waiting until {what}; these pipelines are not ready: {unready:?}");
    }
}

/// A picture of the stage, in display (sRGB) values.
#[derive(PartialEq)]
pub struct Shot(Vec<[u8; 3]>);

impl Shot {
    /// How far a channel may be from the value worked out for it.
    const TOLERANCE: u8 = 3;

    /// The pixel at a point: x to the right and y up, each from -1 to 1.
    pub fn at(&self, x: f32, y: f32) -> [u8; 3] {
        let index = |along: f32| (((along + 1.0) / 2.0 * SIDE as f32) as u32).min(SIDE - 1);
        self.0[(index(-y) * SIDE + index(x)) as usize]
    }

    /// Every pixel, row by row from the top.
    pub fn pixels(&self) -> &[[u8; 3]] {
        &self.0
    }

    #[track_caller]
    pub fn expect(&self, x: f32, y: f32, expected: [u8; 3]) -> &Self {
        let found = self.at(x, y);
        let is_near =
            (0..3).all(|channel| found[channel].abs_diff(expected[channel]) <= Self::TOLERANCE);
        let caller = std::panic::Location::caller();
        assert!(
            is_near,
            "at ({x}, {y}): expected {expected:?}, found {found:?} ({caller})"
        );
        self
    }
}
