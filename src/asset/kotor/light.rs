//! Lights and their flares.

use crate::{
    asset::{FlareElement, Import, LensFlare, MdlLight, MdlWarning},
    format::kotor::Light,
};

/// The dynamic type of a light that is not baked into its room.
const LIGHTS_ROOMS: u32 = 1;
/// Each element is drawn by itself. The games' flares have six at most.
const MAX_FLARE_ELEMENTS: usize = 32;

pub(super) async fn import(import: &mut Import<'_, '_>, node: usize, light: &Light) {
    // `affects_dynamic` is 0 in every real file, where it cannot mean what it says.
    import.model.nodes[node].extras.insert(MdlLight {
        color: light.color,
        radius: light.radius,
        multiplier: light.multiplier,
        priority: light.priority,
        ambient_only: light.ambient_only,
        affects_lightmapped_meshes: light.dynamic_type == LIGHTS_ROOMS,
        casts_shadows: light.shadow,
        fades: light.fading,
    });
    if light.flares.is_empty() || light.flare_radius <= 0.0 {
        return;
    }
    if light.flares.len() > MAX_FLARE_ELEMENTS {
        let name = import.model.nodes[node].name();
        import.warn(MdlWarning::Repaired(format!(
            "only the first {MAX_FLARE_ELEMENTS} flares of the light {name:?} are drawn"
        )));
    }
    let mut elements = Vec::new();
    for flare in light.flares.iter().take(MAX_FLARE_ELEMENTS) {
        let texture = match &flare.texture {
            Some(name) => import.kotor_texture(name).await,
            None => None,
        };
        elements.push(FlareElement {
            texture: texture.and_then(|texture| texture.image().cloned()),
            size: flare.size,
            position: flare.position,
            color_shift: flare.color_shift,
        });
    }
    let flare = LensFlare::new(light.flare_radius, elements);
    import.model.nodes[node]
        .extras
        .insert_mending(flare, LensFlare::mend);
}
