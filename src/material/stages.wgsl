// The stages of a Quake 3 shader, folded into one colour. All colours are display values.
#define_import_path bevy_mdl::stages

#import bevy_pbr::{mesh_view_bindings::view, pbr_bindings}
#import bevy_render::{color_operations::linear_to_srgb, maths::PI_2}
#import bevy_mdl::surface::{surface, Stage}

const LIT: u32 = 1u << 0u;
const REFLECTS: u32 = 1u << 1u;
const CLAMPED: u32 = 1u << 2u;
const USED: u32 = 1u << 3u;

// Turbulence repeats every 1,024 inches.
const TURBULENCE_METRES: f32 = 26.0;

// What the stages so far make of the frame: `color + through * frame`.
struct Fold {
    color: vec3<f32>,
    through: vec3<f32>,
}

struct Place {
    uv: vec2<f32>,
    // The direction in which the surface mirrors the eye.
    mirrored: vec3<f32>,
    position: vec3<f32>,
    light: vec3<f32>,
}

// The part of a blend factor that does not depend on what is behind.
fn fixed_part(factor: u32, own: vec4<f32>) -> vec3<f32> {
    switch factor {
        case 1u, 7u: { return vec3(1.0); }
        case 2u: { return own.aaa; }
        case 3u: { return 1.0 - own.aaa; }
        case 4u: { return own.rgb; }
        case 5u: { return 1.0 - own.rgb; }
        default: { return vec3(0.0); }
    }
}

fn passes(test: u32, alpha: f32) -> bool {
    return test == 0u || (test == 1u && alpha > 0.0) || (test == 2u && alpha < 0.5) || (test == 3u && alpha >= 0.5);
}

fn uv_of(stage: Stage, place: Place, size: vec2<u32>) -> vec2<f32> {
    // The games' Y is Bevy's -X, and their Z its Y.
    var uv = select(place.uv, 0.5 - 0.5 * place.mirrored.xy, (stage.modes.w & REFLECTS) != 0u);
    uv = mat2x2(stage.uv_matrix.xy, stage.uv_matrix.zw) * uv + stage.uv_offset.xy;
    let across = vec2(place.position.y - place.position.z, -place.position.x) / TURBULENCE_METRES;
    uv += stage.uv_offset.z * sin(PI_2 * (stage.uv_offset.w + across));
    let margin = 0.5 / vec2<f32>(size);
    return select(uv, clamp(uv, margin, 1.0 - margin), (stage.modes.w & CLAMPED) != 0u);
}

fn draw(below: Fold, stage: Stage, place: Place, picture: texture_2d<f32>, picture_sampler: sampler) -> Fold {
    if (stage.modes.w & USED) == 0u {
        return below;
    }
    let texel = textureSampleBias(picture, picture_sampler, uv_of(stage, place, textureDimensions(picture)), view.mip_bias);
    let light = select(vec3(1.0), place.light, (stage.modes.w & LIT) != 0u);
    let own = vec4(linear_to_srgb(texel.rgb) * light, texel.a) * stage.tint;
    if !passes(stage.modes.z, own.a) {
        return below;
    }
    let times_behind = f32(stage.modes.x == 6u) - f32(stage.modes.x == 7u);
    let kept = fixed_part(stage.modes.y, own) + own.rgb * times_behind;
    let color = own.rgb * fixed_part(stage.modes.x, own) + kept * below.color;
    return Fold(saturate(color), kept * below.through);
}

fn fold(place: Place) -> Fold {
    var all = Fold(vec3(0.0), vec3(1.0));
    all = draw(all, surface.script.stages[0], place, pbr_bindings::base_color_texture, pbr_bindings::base_color_sampler);
    all = draw(all, surface.script.stages[1], place, pbr_bindings::emissive_texture, pbr_bindings::emissive_sampler);
    all = draw(all, surface.script.stages[2], place, pbr_bindings::metallic_roughness_texture, pbr_bindings::metallic_roughness_sampler);
    return draw(all, surface.script.stages[3], place, pbr_bindings::occlusion_texture, pbr_bindings::occlusion_sampler);
}
