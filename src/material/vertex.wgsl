// Bevy's mesh vertex stage, with the UVs that the games work out for each vertex.

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_bindings::mesh,
    mesh_functions,
    mesh_view_bindings::view,
    morph,
    skinning,
    utils::rand_vec2f,
    view_transformations::position_world_to_clip,
}
#import bevy_mdl::surface::{surface, has, CHROME}

// `Moment` wraps the phase here.
const JITTER_PERIOD: u32 = 256u;
// A background has the depth of something this many times further away.
const BACKGROUND_DISTANCE: f32 = 1024.0;

// GoldSrc's sphere map, from 0 to 1, for a bone at `origin`.
fn chrome_uv(origin: vec3<f32>, normal: vec3<f32>) -> vec2<f32> {
    let is_orthographic = view.clip_from_view[3].w == 1.0;
    let sight = select(origin - view.world_position, -view.world_from_view[2].xyz, is_orthographic);
    let unscaled_down = cross(sight, view.world_from_view[0].xyz);
    // A bone at the eye, or straight to its side, gives no direction.
    if dot(unscaled_down, unscaled_down) < 1e-12 {
        return vec2(0.5);
    }
    let down = normalize(unscaled_down);
    let across = normalize(cross(down, sight));
    return 0.5 + 0.5 * vec2(dot(normal, across), dot(normal, down));
}

// Smooth noise from -0.5 to 0.5. It is seeded by position, so that split vertices agree.
fn jitter_noise(position: vec3<f32>, phase: f32) -> vec2<f32> {
    let cell = bitcast<vec3<u32>>(vec3<i32>(round(position * 1000.0)));
    let seed = (cell.x * 73856093u) ^ (cell.y * 19349663u) ^ (cell.z * 83492791u);
    var before = seed + u32(phase) % JITTER_PERIOD;
    var after = seed + (u32(phase) + 1u) % JITTER_PERIOD;
    return mix(rand_vec2f(&before), rand_vec2f(&after), smoothstep(0.0, 1.0, fract(phase))) - 0.5;
}

#ifdef MORPH_TARGETS
fn morphed(stored: Vertex) -> Vertex {
    var vertex = stored;
    let instance = stored.instance_index;
    let index = stored.index - mesh[instance].first_vertex_index;
    for (var layer = 0u; layer < morph::layer_count(instance); layer++) {
        let weight = morph::weight_at(layer, instance);
        if weight != 0.0 {
            vertex.position += weight * morph::morph_position(index, layer, instance);
#ifdef VERTEX_NORMALS
            vertex.normal += weight * morph::morph_normal(index, layer, instance);
#endif
        }
    }
    return vertex;
}
#endif

// How far a shader's ripple moves a vertex along its normal. The shapes are those of `WaveShape`.
fn ripple(position: vec3<f32>) -> f32 {
    let wave = surface.script.ripple;
    let part = fract(wave.z + (position.x + position.y + position.z) * wave.w);
    var swing = sin(part * 6.2831853);
    switch surface.script.deform.x {
        case 1u: { swing = 4.0 * abs(fract(part + 0.75) - 0.5) - 1.0; }
        case 2u: { swing = sign(0.5 - part); }
        case 3u: { swing = part; }
        case 4u: { swing = 1.0 - part; }
        default: {}
    }
    return wave.x + wave.y * swing;
}

@vertex
fn vertex(stored: Vertex) -> VertexOutput {
    var out: VertexOutput;
#ifdef MORPH_TARGETS
    var in = morphed(stored);
#else
    var in = stored;
#endif
#ifdef STAGES
    // The normal of a sprite's vertex leads to the middle of its square.
    let is_sprite = surface.script.deform.y != 0u;
    in.position += in.normal * select(ripple(in.position), 1.0, is_sprite);
#endif
    let world_from_mesh = mesh_functions::get_world_from_local(stored.instance_index);
#ifdef SKINNED
    let world_from_local = skinning::skin_model(in.joint_indices, in.joint_weights, stored.instance_index);
#else
    let world_from_local = world_from_mesh;
#endif

    out.world_position = mesh_functions::mesh_position_local_to_world(world_from_local, vec4(in.position, 1.0));
#ifdef STAGES
    if is_sprite {
        let side = length((world_from_local * vec4(in.normal, 0.0)).xyz) * sqrt(2.0);
        out.world_position += view.world_from_view * vec4(side * (in.uv.x - 0.5), side * (0.5 - in.uv.y), 0.0, 0.0);
    }
#endif
    out.position = position_world_to_clip(out.world_position.xyz);
#ifdef BACKGROUND
    out.position.z /= BACKGROUND_DISTANCE;
#endif

#ifdef VERTEX_NORMALS
#ifdef SKINNED
    out.world_normal = skinning::skin_normals(world_from_local, in.normal);
#else
    out.world_normal = mesh_functions::mesh_normal_local_to_world(in.normal, stored.instance_index);
#endif
#endif

#ifdef VERTEX_UVS_A
    out.uv = in.uv;
    if has(CHROME) {
        out.uv = chrome_uv(world_from_local[3].xyz, out.world_normal) * surface.chrome_scale;
    }
    if surface.jitter != 0.0 {
        out.uv += surface.jitter * jitter_noise(in.position, surface.jitter_phase);
    }
#endif
#ifdef VERTEX_UVS_B
    out.uv_b = in.uv_b;
#endif
#ifdef VERTEX_TANGENTS
    out.world_tangent = mesh_functions::mesh_tangent_local_to_world(world_from_local, in.tangent, stored.instance_index);
#endif
#ifdef VERTEX_COLORS
    out.color = in.color;
#endif
#ifdef VERTEX_OUTPUT_INSTANCE_INDEX
    out.instance_index = stored.instance_index;
#endif
#ifdef VISIBILITY_RANGE_DITHER
    out.visibility_range_dither = mesh_functions::get_visibility_range_dither_level(stored.instance_index, world_from_mesh[3]);
#endif
    return out;
}
