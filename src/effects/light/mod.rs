//! The lights of models as Bevy's lights, within a budget. See [`MdlLight`].

mod budget;
mod component;
mod falloff;
mod lamps;
mod volume;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_camera::{Camera, Camera3d, visibility::InheritedVisibility};
use bevy_ecs::{prelude::*, system::SystemParam};
use bevy_light::{EnvironmentMapLight, IrradianceVolume, SimulationLightSystems};
use bevy_reflect::prelude::*;
use bevy_render::{renderer::RenderDevice, settings::WgpuFeatures};
use bevy_time::Time;
use bevy_transform::components::GlobalTransform;
use glam::Vec3;

pub use self::component::{FlareElement, LensFlare, MdlLight};
pub(crate) use self::falloff::white_luminance;
use self::{
    budget::{Candidate, Kind, Rank, Volumes},
    falloff::Source,
    volume::Grid,
};
use super::{placement::mean_scale, shared::approach};
use crate::{
    MdlSystems, PartOf, asset::AnimatedProperties, material::Fades, model::Property, spawn::Helper,
};

/// Makes each [`MdlLight`] shine.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MdlLightPlugin;

impl Plugin for MdlLightPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<MdlLightSettings>()
            .register_required_components::<MdlLight, LightState>()
            .add_observer(lamps::remove_lamp)
            .add_systems(
                PostUpdate,
                (
                    choose_lights.in_set(MdlSystems::Simulate),
                    lamps::update_lamps
                        .in_set(MdlSystems::Draw)
                        .before(SimulationLightSystems::UpdateDirectionalLightCascades),
                ),
            );
    }
}

/// Settings of the [`MdlLightPlugin`].
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Clone, Debug, Default)]
#[non_exhaustive]
pub struct MdlLightSettings {
    /// Multiplies every light. At 1, a camera with the default `Exposure` shows what the game does.
    pub brightness: f32,
    /// The most lights that shine at once, besides those that are fading out.
    pub max_lights: usize,
    /// The most lights that cast shadows.
    pub max_shadows: usize,
    /// The seconds in which a light fades as it enters or leaves the budget.
    pub fade_seconds: f32,
    /// From this radius up, a light that covers its model is a `DirectionalLight`.
    pub sun_radius: f32,
}

impl Default for MdlLightSettings {
    fn default() -> Self {
        Self {
            brightness: 1.0,
            max_lights: 64,
            max_shadows: 1,
            fade_seconds: 0.5,
            sun_radius: 100.0,
        }
    }
}

#[derive(Component, Default)]
#[require(lamps::Lamp)]
struct LightState {
    /// `None` until it is first ranked, so that a new light does not fade in.
    fade: Option<f32>,
    shine: Option<Shine>,
}

/// What a light gives in this frame.
#[derive(Clone, Copy, PartialEq)]
struct Shine {
    source: Source,
    kind: Kind,
    casts_shadows: bool,
    affects_lightmapped_meshes: bool,
}

/// The light's colour as clips have left it.
pub(super) fn current_color(light: &MdlLight, animated: Option<&AnimatedProperties>) -> Vec3 {
    animated
        .and_then(|it| it.get(Property::LightColor))
        .unwrap_or(light.color)
}

fn current_source(
    light: &MdlLight,
    animated: Option<&AnimatedProperties>,
    transform: &GlobalTransform,
) -> Option<Source> {
    let number = |property, rest| animated.and_then(|it| it.number(property)).unwrap_or(rest);
    Source::new(
        transform.translation(),
        current_color(light, animated) * number(Property::LightMultiplier, light.multiplier),
        number(Property::LightRadius, light.radius) * mean_scale(transform.affine()),
    )
}

/// The light probes of the app and its device.
#[derive(SystemParam)]
struct Probes<'w, 's> {
    environment_maps: Query<'w, 's, (), With<EnvironmentMapLight>>,
    own_volumes: Query<'w, 's, (), (With<IrradianceVolume>, Without<Helper>)>,
    device: Option<Res<'w, RenderDevice>>,
}

impl Probes<'_, '_> {
    fn volumes(&self) -> Volumes {
        /// Bevy wants this many for its material and its probes together.
        const ARRAY_ELEMENTS: u32 = 24;
        let has_arrays = self.device.as_ref().is_none_or(|device| {
            let features = WgpuFeatures::TEXTURE_BINDING_ARRAY
                | WgpuFeatures::SAMPLED_TEXTURE_AND_STORAGE_BUFFER_ARRAY_NON_UNIFORM_INDEXING;
            let limits = device.limits();
            device.features().contains(features)
                && limits.max_binding_array_elements_per_shader_stage >= ARRAY_ELEMENTS
                && limits.max_binding_array_sampler_elements_per_shader_stage >= ARRAY_ELEMENTS
        });
        // Bevy has no volumes on the web, and any volume displaces the diffuse light of environment maps.
        if cfg!(target_arch = "wasm32") || !self.environment_maps.is_empty() {
            Volumes::None
        } else if has_arrays {
            Volumes::Many
        } else if self.own_volumes.is_empty() {
            Volumes::One
        } else {
            Volumes::None
        }
    }
}

fn choose_lights(
    time: Res<Time>,
    settings: Res<MdlLightSettings>,
    fades: Fades,
    cameras: Query<(&Camera, &GlobalTransform), With<Camera3d>>,
    probes: Probes,
    transforms: Query<&GlobalTransform>,
    lights: Query<(
        Entity,
        &MdlLight,
        &GlobalTransform,
        &InheritedVisibility,
        Option<&AnimatedProperties>,
        Option<&PartOf>,
    )>,
    mut states: Query<(&MdlLight, &mut LightState)>,
    (mut viewers, mut candidates): (Local<Vec<Vec3>>, Local<Vec<Candidate>>),
) {
    viewers.clear();
    let active = cameras.iter().filter(|(camera, _)| camera.is_active);
    viewers.extend(active.map(|(_, transform)| transform.translation()));
    let volumes = probes.volumes();

    candidates.clear();
    for (entity, light, transform, visibility, animated, model) in &lights {
        let Ok((_, mut state)) = states.get_mut(entity) else {
            continue;
        };
        state.shine = None;
        let Some(source) = current_source(light, animated, transform) else {
            continue;
        };
        let model = model.and_then(|model| transforms.get(model.root()).ok());
        let origin = model.map_or(Vec3::ZERO, GlobalTransform::translation);
        let covers_model = origin.distance(source.position) < source.radius / 2.0;
        let kind = if light.ambient_only && volumes != Volumes::None {
            Kind::Volume(Grid::around(&source))
        } else if source.radius >= settings.sun_radius && covers_model {
            Kind::Sun(origin)
        } else {
            Kind::Point
        };
        // Bevy has yet to work out the visibility of a new light.
        let hidden = !visibility.get() && state.fade.is_some();
        candidates.push(Candidate {
            entity,
            source,
            kind,
            rank: Rank::new(&source, light.priority, hidden, &viewers),
            casts_shadows: light.casts_shadows && !light.ambient_only,
            chosen: false,
        });
    }
    budget::choose(&mut candidates, volumes, &settings);

    for candidate in &*candidates {
        let Ok((light, mut state)) = states.get_mut(candidate.entity) else {
            continue;
        };
        let from = state.fade.filter(|_| light.fades);
        let fade = approach(
            from,
            candidate.chosen,
            time.delta_secs(),
            settings.fade_seconds,
        );
        let Source {
            position,
            value,
            radius,
        } = candidate.source;
        state.fade = Some(fade);
        if fade > 0.0 {
            let value = value * fade * fades.of(candidate.entity);
            state.shine = Source::new(position, value, radius).map(|source| Shine {
                source,
                kind: candidate.kind,
                casts_shadows: candidate.casts_shadows,
                affects_lightmapped_meshes: light.affects_lightmapped_meshes && !light.ambient_only,
            });
        }
    }
}
