//! Lights and their flares.

use bevy_asset::Handle;
use bevy_image::Image;

use crate::{
    asset::Extras,
    effects::{FlareElement, LensFlare, MdlLight},
    format::kotor::Light,
    import::shown_flares,
};

/// The dynamic type of a light that is not baked into its room.
const LIGHTS_ROOMS: u32 = 1;

pub(super) fn add(
    extras: &mut Extras,
    light: &Light,
    sprite: impl Fn(&Option<String>) -> Option<Handle<Image>>,
) {
    // `affects_dynamic` is 0 in every real file, where it cannot mean what it says.
    extras.insert(MdlLight {
        color: light.color,
        radius: light.radius,
        multiplier: light.multiplier,
        priority: light.priority,
        ambient_only: light.ambient_only,
        affects_lightmapped_meshes: light.dynamic_type == LIGHTS_ROOMS,
        casts_shadows: light.shadow,
        fades: light.fading,
    });
    let elements = Vec::from_iter(shown_flares(light).iter().map(|flare| FlareElement {
        texture: sprite(&flare.texture),
        size: flare.size,
        position: flare.position,
        color_shift: flare.color_shift,
    }));
    if !elements.is_empty() {
        extras.insert_mending(
            LensFlare::new(light.flare_radius, elements),
            LensFlare::mend,
        );
    }
}
