//! An area's fog, ambient light and wind, and giving them to a camera.

use bevy_camera::{Camera, ClearColorConfig};
use bevy_color::Color;
use bevy_ecs::prelude::*;
use bevy_light::AmbientLight;
use bevy_pbr::{DistanceFog, FogFalloff};
use bevy_reflect::prelude::*;

use crate::{
    effects::{MdlLightSettings, Wind, white_luminance},
    format::kotor::module::{AreaSettings, WindPower},
};

/// On the root of a module that has fog. It thickens evenly with the distance from the eye.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AreaFog {
    /// The metres at which it starts.
    pub near: f32,
    /// The metres at which it hides everything.
    pub far: f32,
    /// Also that of the background.
    pub color: Color,
}

/// On the root of a module: the ambient light on all that has no lightmap. White shows a texture at
/// full brightness.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub struct AreaAmbientLight(pub Color);

/// On the root of a module: the [`power`](Wind::power) of its wind, which is 0, 1 or 2.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub struct AreaWind(pub f32);

/// On a camera: takes the fog, the background colour and the ambient light of the module on this
/// entity. The world has one [`Wind`], which takes the module's power too.
///
/// When the component or the module goes, the camera and the wind get back what they had.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, PartialEq)]
pub struct UseAtmosphere(#[entities] pub Entity);

pub(super) fn add(root: &mut EntityCommands, settings: &AreaSettings) {
    let color = |[red, green, blue]: [u8; 3]| Color::srgb_u8(red, green, blue);
    let wind = match settings.wind {
        WindPower::Still => 0.0,
        WindPower::Light => 1.0,
        WindPower::Strong => 2.0,
    };
    root.try_insert_if_new((AreaAmbientLight(color(settings.ambient)), AreaWind(wind)));
    if let Some(fog) = settings.fog {
        let (near, far, color) = (fog.near, fog.far, color(fog.color));
        root.try_insert_if_new(AreaFog { near, far, color });
    }
}

/// What a camera has been given, and what it had before.
#[derive(Component, Clone)]
pub(super) struct Applied {
    given: (Option<AreaFog>, AreaAmbientLight, f32),
    own: (Option<DistanceFog>, Option<AmbientLight>, ClearColorConfig),
}

pub(super) fn apply(
    mut commands: Commands,
    mut cameras: Query<
        (
            Entity,
            &mut Camera,
            Option<&UseAtmosphere>,
            Option<&Applied>,
            (Option<&DistanceFog>, Option<&AmbientLight>),
        ),
        Or<(With<UseAtmosphere>, With<Applied>)>,
    >,
    areas: Query<(Option<&AreaFog>, &AreaAmbientLight, Option<&AreaWind>)>,
    lights: Option<Res<MdlLightSettings>>,
    wind: Option<ResMut<Wind>>,
    mut own_wind: Local<Option<f32>>,
) {
    let brightness = lights.map_or(1.0, |it| it.brightness) * white_luminance();
    let mut power = None;
    for (entity, mut camera, wanted, applied, (fog, ambient)) in &mut cameras {
        let area = wanted.and_then(|wanted| areas.get(wanted.0).ok());
        power = power.or(area.and_then(|(.., wind)| wind.filter(|_| camera.is_active)));
        let given = area.map(|(fog, ambient, _)| (fog.copied(), *ambient, brightness));
        if given == applied.map(|it| it.given) {
            continue;
        }
        let own = applied.map_or_else(
            || (fog.cloned(), ambient.cloned(), camera.clear_color),
            |it| it.own.clone(),
        );
        let mut entity = commands.entity(entity);
        entity.try_remove::<(DistanceFog, AmbientLight, Applied)>();
        let (fog, ambient, background) = match given {
            Some(given) => {
                entity.try_insert(Applied { given, own });
                for_camera(given)
            }
            None => own,
        };
        camera.clear_color = background;
        if let Some(fog) = fog {
            entity.try_insert(fog);
        }
        if let Some(ambient) = ambient {
            entity.try_insert(ambient);
        }
    }
    if let Some(mut wind) = wind {
        let wanted = match power {
            Some(&AreaWind(power)) => {
                own_wind.get_or_insert(wind.power);
                power
            }
            None => own_wind.take().unwrap_or(wind.power),
        };
        if wind.power != wanted {
            wind.power = wanted;
        }
    }
}

fn for_camera(
    (fog, AreaAmbientLight(color), brightness): (Option<AreaFog>, AreaAmbientLight, f32),
) -> (Option<DistanceFog>, Option<AmbientLight>, ClearColorConfig) {
    let ambient = AmbientLight {
        color,
        brightness,
        affects_lightmapped_meshes: false,
    };
    let background = fog.map_or(Color::BLACK, |fog| fog.color);
    let fog = fog.map(|AreaFog { near, far, color }| DistanceFog {
        color,
        // Bevy divides by the difference.
        falloff: FogFalloff::Linear {
            start: near,
            end: far.max(near + 0.01),
        },
        ..DistanceFog::default()
    });
    (fog, Some(ambient), background.into())
}
