#define_import_path bevy_mdl::surface

const ALPHA_IS_OPACITY: u32 = 1u << 0u;
const CUBE_MAP: u32 = 1u << 1u;
const SPHERE_MAP: u32 = 1u << 2u;
const CHROME: u32 = 1u << 3u;
const FLAT: u32 = 1u << 4u;
const ADDS: u32 = 1u << 10u;

// `stages.rs` explains these two.
struct Stage {
    uv_matrix: vec4<f32>,
    uv_offset: vec4<f32>,
    tint: vec4<f32>,
    modes: vec4<u32>,
}

struct Script {
    stages: array<Stage, 4>,
    ripple: vec4<f32>,
    deform: vec4<u32>,
}

struct Surface {
    ambient: vec3<f32>,
    features: u32,
    chrome_scale: vec2<f32>,
    jitter: f32,
    jitter_phase: f32,
    alpha_threshold: f32,
    script: Script,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> surface: Surface;

fn has(feature: u32) -> bool {
    return (surface.features & feature) != 0u;
}
