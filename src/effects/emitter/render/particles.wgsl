// Expands each `Quad` of quads.rs into a triangle strip for the current camera.

#import bevy_pbr::mesh_view_bindings::view
#import bevy_render::color_operations::srgb_to_linear_rgb
#import bevy_mdl::look
#ifdef OIT_ENABLED
#import bevy_mdl::oit::draw_premultiplied
#endif
#ifdef TONEMAP_IN_SHADER
#import bevy_core_pipeline::tonemapping::tone_mapping
#endif

#ifdef TEXTURED
@group(1) @binding(0) var sheet: texture_2d<f32>;
@group(1) @binding(1) var sheet_sampler: sampler;
#endif

const PLANE = 1u;
const UPRIGHT = 2u;
const STREAK = 3u;
const LINK = 4u;

struct Quad {
    @location(0) color: vec4<f32>,
    @location(1) position: vec3<f32>,
    @location(2) angle: f32,
    @location(3) a: vec3<f32>,
    @location(4) cell_blend: f32,
    @location(5) b: vec3<f32>,
    @location(6) cutoff: f32,
    @location(7) c: vec3<f32>,
    @location(8) shape: u32,
    @location(9) size: vec2<f32>,
    @location(10) cells: vec4<u32>,
}

struct Corner {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec3<f32>,
    @location(1) color: vec4<f32>,
    @location(2) uv: vec2<f32>,
    // The column and row of this cell and of the next.
    @location(3) @interpolate(flat, either) cells: vec4<f32>,
    @location(4) @interpolate(flat, either) grid: vec2<f32>,
    @location(5) @interpolate(flat, either) cell_blend: f32,
    @location(6) @interpolate(flat, either) cutoff: f32,
    @location(7) @interpolate(flat, either) shape: u32,
}

fn normalize_or(vector: vec3<f32>, fallback: vec3<f32>) -> vec3<f32> {
    let squared = dot(vector, vector);
    return select(fallback, vector * inverseSqrt(max(squared, 1e-12)), squared > 1e-12);
}

fn towards_camera(position: vec3<f32>) -> vec3<f32> {
    let back = normalize(view.world_from_view[2].xyz);
    let orthographic = view.clip_from_view[3].w == 1.0;
    return select(normalize_or(view.world_position - position, back), back, orthographic);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, quad: Quad) -> Corner {
    // From (0, 0) at the bottom left to (1, 1) at the top right.
    let corner = vec2(f32(index & 1u), f32(index >> 1u));
    let side = corner * 2.0 - 1.0;
    let half = side * quad.size / 2.0;
    let right = normalize(view.world_from_view[0].xyz);
    let up = normalize(view.world_from_view[1].xyz);
    let cosine = cos(quad.angle);
    let sine = sin(quad.angle);
    let spun = vec2(half.x * cosine - half.y * sine, half.x * sine + half.y * cosine);

    var position = quad.position;
    var alpha = quad.color.a;
    if quad.shape == PLANE {
        position += quad.a * spun.x + quad.b * spun.y;
    } else if quad.shape == UPRIGHT {
        let vertical = vec3(0.0, 1.0, 0.0);
        let level = normalize_or(vec3(right.x, 0.0, right.z), vec3(1.0, 0.0, 0.0));
        position += (level * cosine + cross(vertical, level) * sine) * half.x + vertical * half.y;
    } else if quad.shape == STREAK {
        let streak = quad.position - quad.a;
        let eye = towards_camera(quad.position);
        let along = normalize_or(streak - eye * dot(streak, eye), up);
        position = mix(quad.a, quad.position, corner.y);
        position += cross(along, eye) * half.x * 2.0 + along * half.y / 2.0;
        alpha *= mix(min(1.0, abs(quad.size.x) / max(length(streak), 1e-6)), 1.0, corner.y);
    } else if quad.shape == LINK {
        let newer = corner.y > 0.5;
        position = select(quad.position, quad.a, newer);
        let across = cross(select(quad.b, quad.c, newer), towards_camera(position));
        position += normalize_or(across, right) * side.x * select(quad.size.x, quad.size.y, newer);
    } else {
        position += right * spun.x + up * spun.y;
    }

    var out: Corner;
    out.clip = view.clip_from_world * vec4(position, 1.0);
    out.position = position;
    out.color = vec4(srgb_to_linear_rgb(quad.color.rgb), alpha);
    out.uv = vec2(corner.x, 1.0 - corner.y);
    let column = quad.cells.xy % quad.cells.z;
    let row = quad.cells.xy / quad.cells.z;
    out.cells = vec4<f32>(vec4(column.x, row.x, column.y, row.y));
    out.grid = vec2<f32>(quad.cells.zw);
    out.cell_blend = quad.cell_blend;
    out.cutoff = quad.cutoff;
    out.shape = quad.shape;
    return out;
}

fn sample_sprite(in: Corner) -> vec4<f32> {
#ifdef TEXTURED
    // Half a texel in from the edge, filtering does not reach into the neighbouring cell.
    let margin = min(0.5 * in.grid / vec2<f32>(textureDimensions(sheet)), vec2(0.5));
    let uv = clamp(in.uv, margin, 1.0 - margin);
    let current = textureSample(sheet, sheet_sampler, (in.cells.xy + uv) / in.grid);
    let next = textureSample(sheet, sheet_sampler, (in.cells.zw + uv) / in.grid);
    return mix(current, next, in.cell_blend);
#else
    // A soft round sprite, or for a ribbon a soft line, which would otherwise be a row of beads.
    let offset = (in.uv * 2.0 - 1.0) * vec2(1.0, f32(in.shape != LINK));
    let falloff = saturate(1.0 - dot(offset, offset));
    return vec4(vec3(1.0), falloff * falloff * falloff);
#endif
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    let texel = sample_sprite(in);
    var color = vec4(look::tinted(texel.rgb, in.color.rgb), texel.a * in.color.a);
#ifdef CUTOUT
    if color.a <= in.cutoff {
        discard;
    }
    color.a = 1.0;
#endif
#ifndef ADDITIVE
    color = vec4(look::fogged(color.rgb, in.position, in.clip.xy), color.a);
#endif
#ifdef TONEMAP_IN_SHADER
    color = tone_mapping(color, view.color_grading);
#endif
#ifdef ADDITIVE
    color = look::added(color.rgb, color.a);
#else
    color = look::blended(color.rgb, color.a);
#endif
#ifdef OIT_ENABLED
    draw_premultiplied(in.clip, color);
    return vec4(0.0);
#else
    return color;
#endif
}
