// The games' colour arithmetic, on display (gamma) values, around Bevy's lights.

#import bevy_pbr::{
    ambient::ambient_light,
    clustered_forward as clustering,
    decal::clustered::apply_decals,
    forward_io::{VertexOutput, FragmentOutput},
    lighting::getDistanceAttenuation,
    mesh_view_bindings as view_bindings,
    mesh_view_bindings::{view, lights},
    pbr_bindings,
    pbr_bindings::{material, metallic_roughness_texture, metallic_roughness_sampler},
    pbr_fragment::pbr_input_from_vertex_output,
    pbr_functions,
    pbr_types,
    pbr_types::PbrInput,
    view_transformations::{direction_world_to_view, position_world_to_view},
}
#import bevy_render::{color_operations::{linear_to_srgb, srgb_to_linear}, maths::PI}
#import bevy_mdl::look
#import bevy_mdl::surface::{
    surface, has, ALPHA_IS_OPACITY, CUBE_MAP, SPHERE_MAP, FLAT, ADDS,
}
#ifdef STAGES
#import bevy_mdl::stages
#endif

#ifdef OIT_ENABLED
#import bevy_core_pipeline::oit::oit_draw
#endif

#ifdef CUBE_BINDING
@group(#{MATERIAL_BIND_GROUP}) @binding(101) var cube_map: texture_cube<f32>;
#endif

// The share of a light that GoldSrc gives to a flat-shaded surface.
const FLAT_SHARE: f32 = 0.8;
// Less opacity than this would hide what is drawn later without showing itself.
const LEAST_OPACITY: f32 = 0.002;

fn base_has(flag: u32) -> bool {
    return (material.flags & flag) != 0u;
}

fn ambient_on(in: PbrInput, tint: vec3<f32>) -> vec3<f32> {
    let facing = max(dot(in.N, in.V), 0.0001);
    return view.exposure * ambient_light(in.world_position, in.N, in.V, facing, tint, vec3(0.0), 1.0, in.diffuse_occlusion);
}

// The scene's light on a white surface, tinted by the diffuse and the ambient colour.
fn shaded_light(in: PbrInput) -> vec3<f32> {
    let diffuse = material.base_color.rgb;
    var white = in;
    white.material.base_color = vec4(diffuse, 1.0);
    white.material.emissive = vec4(0.0);
    white.material.perceptual_roughness = 1.0;
    white.material.metallic = 0.0;
    white.material.reflectance = vec3(0.0);
    white.specular_occlusion = 0.0;
#ifdef LIGHTMAP
    white.diffuse_occlusion = vec3(0.0);
    return pbr_functions::apply_pbr_lighting(white).rgb;
#else
    // Bevy tints all light by one colour, but occlusion dims indirect light alone.
    let common_tint = min(surface.ambient, diffuse);
    white.diffuse_occlusion *= common_tint / max(diffuse, vec3(1e-6));
    return pbr_functions::apply_pbr_lighting(white).rgb + ambient_on(in, surface.ambient - common_tint);
#endif
}

// The same, but from directional and point lights only, and whatever the normal.
fn flat_light(in: PbrInput) -> vec3<f32> {
    var direct = vec3(0.0);
    for (var i = 0u; i < lights.n_directional_lights; i += 1u) {
        direct += lights.directional_lights[i].color.rgb;
    }
    let depth = position_world_to_view(in.world_position.xyz).z;
    let cluster = clustering::view_fragment_cluster_index(in.frag_coord.xy, depth, in.is_orthographic);
    let ranges = clustering::unpack_clusterable_object_index_ranges(cluster);
    for (var i = ranges.first_point_light_index_offset; i < ranges.first_spot_light_index_offset; i += 1u) {
        let light = view_bindings::clustered_lights.data[clustering::get_clusterable_object_id(i)];
        let to_light = light.position_radius.xyz - in.world_position.xyz;
        let color = light.color_inverse_square_range;
        direct += color.rgb * getDistanceAttenuation(dot(to_light, to_light), color.w);
    }
    return view.exposure * FLAT_SHARE / PI * direct * material.base_color.rgb + ambient_on(in, surface.ambient);
}

// What multiplies the texture, as a display value.
fn total_light(in: PbrInput, baked: vec3<f32>) -> vec3<f32> {
    if base_has(pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT) {
        return vec3(1.0);
    }
    var scene: vec3<f32>;
    if has(FLAT) {
        scene = linear_to_srgb(flat_light(in));
    } else {
        scene = linear_to_srgb(shaded_light(in));
    }
    let total = saturate(linear_to_srgb(material.emissive.rgb) + linear_to_srgb(baked) + scene);
#ifdef LIGHTMAP
    return total;
#else ifdef GAME_LOOK
    return total;
#else
    // Standard materials have no ceiling, and one model has both kinds. So the scene's own
    // light passes it, unless a diffuse colour above 1 counts on it.
    return select(max(total, scene), total, material.base_color.rgb > vec3(1.001));
#endif
}

#ifdef CUBE_BINDING
fn sample_cube(direction: vec3<f32>) -> vec3<f32> {
    return textureSample(cube_map, metallic_roughness_sampler, direction).rgb;
}
#else
// The faces lie one below the other in a flat image, in the order and the axes of a cube map.
fn sample_cube(direction: vec3<f32>) -> vec3<f32> {
    let size = abs(direction);
    let p = direction / max(max(size.x, size.y), max(size.z, 1e-6));
    var face = 4.0 + f32(p.z < 0.0);
    var across = vec2(p.x * sign(p.z), -p.y);
    if size.x >= size.y && size.x >= size.z {
        face = f32(p.x < 0.0);
        across = vec2(-p.z * sign(p.x), -p.y);
    } else if size.y >= size.z {
        face = 2.0 + f32(p.y < 0.0);
        across = vec2(p.x, p.z * sign(p.y));
    }
    // The point on the cube moves smoothly across an edge, where the UVs jump.
    let side = f32(textureDimensions(metallic_roughness_texture).x);
    let texels = 0.5 * side * max(length(dpdx(p)), length(dpdy(p)));
    let level = log2(max(texels, 1.0));
    // Filtering must not reach into the next face.
    let margin = min(0.5 * exp2(ceil(level)) / side, 0.5);
    let uv = clamp(0.5 + 0.5 * across, vec2(margin), vec2(1.0 - margin));
    let in_stack = vec2(uv.x, (uv.y + face) / 6.0);
    return textureSampleLevel(metallic_roughness_texture, metallic_roughness_sampler, in_stack, level).rgb;
}
#endif

fn reflection(in: PbrInput) -> vec3<f32> {
    let ray = reflect(-in.V, in.N);
    if has(CUBE_MAP) {
        // The game's axes have Z up.
        return sample_cube(vec3(ray.x, -ray.z, ray.y));
    }
    let halfway = direction_world_to_view(ray) + vec3(0.0, 0.0, 1.0);
    let uv = 0.5 + vec2(0.5, -0.5) * halfway.xy / max(length(halfway), 1e-4);
    return textureSample(metallic_roughness_texture, metallic_roughness_sampler, uv).rgb;
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> FragmentOutput {
#ifdef VISIBILITY_RANGE_DITHER
    pbr_functions::visibility_range_dither(in.position, in.visibility_range_dither);
#endif
    let two_sided = base_has(pbr_types::STANDARD_MATERIAL_FLAGS_DOUBLE_SIDED_BIT);
    var pbr = pbr_input_from_vertex_output(in, is_front, two_sided);
    pbr.material.flags = material.flags;
    let vertex_color = pbr.material.base_color;

    var texel = vec4(1.0);
#ifdef VERTEX_UVS_A
    let uv = (material.uv_transform * vec3(in.uv, 1.0)).xy;
    if base_has(pbr_types::STANDARD_MATERIAL_FLAGS_BASE_COLOR_TEXTURE_BIT) {
        texel = textureSampleBias(pbr_bindings::base_color_texture, pbr_bindings::base_color_sampler, uv, view.mip_bias);
    }
#ifdef VERTEX_TANGENTS
#ifdef STANDARD_MATERIAL_NORMAL_MAP
    let bump = textureSampleBias(pbr_bindings::normal_map_texture, pbr_bindings::normal_map_sampler, uv, view.mip_bias);
    let tangent_space = pbr_functions::calculate_tbn_mikktspace(pbr.world_normal, in.world_tangent);
    pbr.N = pbr_functions::apply_normal_mapping(material.flags, tangent_space, two_sided, is_front, bump.rgb);
#endif
#endif
#endif

    var baked = vec3(0.0);
#ifdef LIGHTMAP
    baked = textureSample(pbr_bindings::occlusion_texture, pbr_bindings::occlusion_sampler, in.uv_b).rgb;
#endif
    var reflected = vec3(0.0);
    if has(CUBE_MAP | SPHERE_MAP) {
        reflected = linear_to_srgb(reflection(pbr));
    }

    var opacity = 1.0;
#ifdef TRANSPARENT
#ifndef STAGES
    opacity = material.base_color.a * vertex_color.a * select(1.0, texel.a, has(ALPHA_IS_OPACITY));
    if texel.a < surface.alpha_threshold || opacity < LEAST_OPACITY {
        discard;
    }
#endif
#endif

#ifdef SCREEN_SPACE_AMBIENT_OCCLUSION
    pbr.diffuse_occlusion = textureLoad(view_bindings::screen_space_ambient_occlusion_texture, vec2<i32>(in.position.xy), 0).rrr;
#endif
    pbr.material.base_color = vec4(texel.rgb * vertex_color.rgb, 1.0);
    pbr.material.emissive = vec4(0.0);
    apply_decals(&pbr);
#ifdef STAGES
    let place = stages::Place(in.uv, reflect(-pbr.V, pbr.N), in.world_position.xyz, total_light(pbr, baked));
    let fold = stages::fold(place);
    var color = fold.color;
#ifdef TRANSPARENT
    opacity = material.base_color.a;
    if !has(ADDS) {
        // One opacity must serve all three channels, and be enough to carry the colour.
        let cover = saturate(max(1.0 - dot(fold.through, vec3(1.0 / 3.0)), max(color.r, max(color.g, color.b))));
        color /= max(cover, LEAST_OPACITY);
        opacity *= cover;
    }
    if opacity < LEAST_OPACITY || texel.a < surface.alpha_threshold {
        discard;
    }
#endif
#else
    var color = linear_to_srgb(pbr.material.base_color.rgb) * total_light(pbr, baked);
#endif
    if has(CUBE_MAP | SPHERE_MAP) {
#ifdef LIGHTMAP
        color = saturate(color + reflected * (1.0 - texel.a));
#else
        color = mix(reflected, color, texel.a);
#endif
    }

    color = srgb_to_linear(color) + pbr.material.emissive.rgb;
    if base_has(pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT) {
        color = look::fogged(color, in.world_position.xyz, in.position.xy);
        pbr.material.flags &= ~pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT;
    }

    var out: FragmentOutput;
    out.color = pbr_functions::main_pass_post_lighting_processing(pbr, vec4(color, opacity));
#ifdef GAME_BLEND
    out.color = look::blended(out.color.rgb, opacity);
#else ifdef GAME_ADD
    out.color = look::added(out.color.rgb, opacity);
#endif
#ifdef OIT_ENABLED
    // Only blended surfaces get here, and the resolve pass draws them.
    if opacity > 0.0 {
        oit_draw(in.position, out.color);
        discard;
    }
#endif
    return out;
}
