// Expands each `Tuft` of lawn.rs into an upright quad.

#import bevy_pbr::mesh_view_bindings::{globals, view}
#import bevy_mdl::look
#ifdef TONEMAP_IN_SHADER
#import bevy_core_pipeline::tonemapping::tone_mapping
#endif

// Texels with less alpha are left out.
const LEAST_ALPHA: f32 = 0.4;
// How much of its lean a tuft gives up as it flutters, and how many radians a second it does so.
const FLUTTER: f32 = 0.4;
const FLUTTER_SPEED: f32 = 3.1415927;

struct Plot {
    world_from_local: mat4x4<f32>,
    area: vec4<f32>,
    lean_x: vec4<f32>,
    lean_z: vec4<f32>,
    fade: vec2<f32>,
    scale: f32,
    opacity: f32,
}

@group(1) @binding(0) var<uniform> plot: Plot;
@group(1) @binding(1) var sheet: texture_2d<f32>;
@group(1) @binding(2) var sheet_sampler: sampler;
@group(1) @binding(3) var lightmap: texture_2d<f32>;
@group(1) @binding(4) var lightmap_sampler: sampler;

struct Tuft {
    @location(0) position: vec3<f32>,
    @location(1) yaw: f32,
    @location(2) picture: vec2<f32>,
    @location(3) lightmap_uv: vec2<f32>,
    @location(4) size: f32,
    @location(5) is_lit: f32,
}

struct Corner {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    // From 0 to 1 across the tuft's own picture.
    @location(1) uv: vec2<f32>,
    @location(2) @interpolate(flat, either) picture: vec2<f32>,
    // The light, and the opacity.
    @location(3) @interpolate(flat, either) color: vec4<f32>,
}

fn lean_at(foot: vec3<f32>) -> vec3<f32> {
    let t = saturate((foot.xz - plot.area.xy) / plot.area.zw);
    let weights = vec4(1.0 - t.x, t.x, 1.0 - t.x, t.x) * vec4(vec2(1.0 - t.y), vec2(t.y));
    return vec3(dot(weights, plot.lean_x), 0.0, dot(weights, plot.lean_z));
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, tuft: Tuft) -> Corner {
    let corner = vec2(f32(index & 1u), f32(index >> 1u));
    let foot = (plot.world_from_local * vec4(tuft.position, 1.0)).xyz;
    let distance = length(foot - view.world_position);
    let shown = saturate((plot.fade.y - distance) / max(plot.fade.y - plot.fade.x, 1e-4));

    let flutter = 1.0 - FLUTTER * (0.5 + 0.5 * sin(globals.time * FLUTTER_SPEED + 7.0 * tuft.yaw));
    let up = vec3(0.0, 1.0, 0.0) + lean_at(foot) * flutter;
    let across = vec3(cos(tuft.yaw), 0.0, sin(tuft.yaw));
    // A tuft that has faded away gets no area.
    let size = tuft.size * plot.scale * sign(shown);
    let position = foot + (across * (corner.x - 0.5) + up * corner.y) * size;
    let light = mix(vec3(1.0), textureSampleLevel(lightmap, lightmap_sampler, tuft.lightmap_uv, 0.0).rgb, tuft.is_lit);
    let clip = view.clip_from_world * vec4(position, 1.0);
    return Corner(clip, position, vec2(corner.x, 1.0 - corner.y), tuft.picture, vec4(light, shown * plot.opacity));
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    // Filtering must not reach into the next picture, whose roots would hang above this one's tips.
    let margin = max(1.0 / vec2<f32>(textureDimensions(sheet)), vec2(fwidth(in.uv.x), fwidth(in.uv.y)));
    let within = clamp(in.uv, min(margin, vec2(0.5)), max(1.0 - margin, vec2(0.5)));
    let texel = textureSampleGrad(sheet, sheet_sampler, in.picture + within / 2.0, dpdx(in.uv) / 2.0, dpdy(in.uv) / 2.0);
    if texel.a < LEAST_ALPHA || in.color.a <= 0.0 {
        discard;
    }
    var color = look::fogged(look::tinted(texel.rgb, in.color.rgb), in.position, in.clip.xy);
#ifdef TONEMAP_IN_SHADER
    color = tone_mapping(vec4(color, 1.0), view.color_grading).rgb;
#endif
    return look::blended(color, texel.a * in.color.a);
}
