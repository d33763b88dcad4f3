#define_import_path bevy_mdl::look

// Arithmetic on colours, which GAME_LOOK does on display values. All colours given are linear.

#import bevy_render::color_operations::{linear_to_srgb, srgb_to_linear}
#ifdef DISTANCE_FOG
#import bevy_pbr::{mesh_view_bindings as view_bindings, pbr_functions::apply_fog}
#endif

fn to_working(color: vec3<f32>) -> vec3<f32> {
#ifdef GAME_LOOK
    return linear_to_srgb(color);
#else
    return color;
#endif
}

fn from_working(color: vec3<f32>) -> vec3<f32> {
#ifdef GAME_LOOK
    return srgb_to_linear(color);
#else
    return color;
#endif
}

fn tinted(color: vec3<f32>, tint: vec3<f32>) -> vec3<f32> {
    return from_working(to_working(color) * to_working(tint));
}

fn fogged(color: vec3<f32>, world_position: vec3<f32>, pixel: vec2<f32>) -> vec3<f32> {
#ifdef DISTANCE_FOG
    var fog = view_bindings::fog;
    fog.base_color = vec4(to_working(fog.base_color.rgb), fog.base_color.a);
    let eye = view_bindings::view.world_position;
    return from_working(apply_fog(fog, vec4(to_working(color), 1.0), world_position, eye, pixel).rgb);
#else
    return color;
#endif
}

// What a pipeline with premultiplied blending writes, to cover the background.
fn blended(color: vec3<f32>, opacity: f32) -> vec4<f32> {
    return vec4(to_working(color) * opacity, opacity);
}

// The same, to add to it.
fn added(color: vec3<f32>, opacity: f32) -> vec4<f32> {
    return vec4(to_working(color) * opacity, 0.0);
}
