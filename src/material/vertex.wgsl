// Bevy's mesh vertex stage, with the UVs that the games work out for each vertex.

#import bevy_pbr::{
    forward_io::{Vertex, VertexOutput},
    mesh_functions,
    mesh_view_bindings::view,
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

@vertex
fn vertex(in: Vertex) -> VertexOutput {
    var out: VertexOutput;
    let world_from_mesh = mesh_functions::get_world_from_local(in.instance_index);
#ifdef SKINNED
    let world_from_local = skinning::skin_model(in.joint_indices, in.joint_weights, in.instance_index);
#else
    let world_from_local = world_from_mesh;
#endif

    out.world_position = mesh_functions::mesh_position_local_to_world(world_from_local, vec4(in.position, 1.0));
    out.position = position_world_to_clip(out.world_position.xyz);
#ifdef BACKGROUND
    out.position.z /= BACKGROUND_DISTANCE;
#endif

#ifdef VERTEX_NORMALS
#ifdef SKINNED
    out.world_normal = skinning::skin_normals(world_from_local, in.normal);
#else
    out.world_normal = mesh_functions::mesh_normal_local_to_world(in.normal, in.instance_index);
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
    out.world_tangent = mesh_functions::mesh_tangent_local_to_world(world_from_local, in.tangent, in.instance_index);
#endif
#ifdef VERTEX_COLORS
    out.color = in.color;
#endif
#ifdef VERTEX_OUTPUT_INSTANCE_INDEX
    out.instance_index = in.instance_index;
#endif
#ifdef VISIBILITY_RANGE_DITHER
    out.visibility_range_dither = mesh_functions::get_visibility_range_dither_level(in.instance_index, world_from_mesh[3]);
#endif
    return out;
}
