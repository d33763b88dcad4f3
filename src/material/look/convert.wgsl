// Takes a camera's picture to display values, and back once models have been blended into it.

#import bevy_core_pipeline::fullscreen_vertex_shader::FullscreenVertexOutput
#import bevy_render::color_operations::{linear_to_srgb, srgb_to_linear}

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var canvas: texture_2d<f32>;

fn as_bytes(color: vec3<f32>) -> vec3<f32> {
    return round(linear_to_srgb(saturate(color)) * 255.0) / 255.0;
}

// The canvas's alpha is how much has been covered since.
@fragment
fn encode(in: FullscreenVertexOutput) -> @location(0) vec4<f32> {
    return vec4(as_bytes(textureLoad(picture, vec2<i32>(in.position.xy), 0).rgb), 0.0);
}

@fragment
fn decode(in: FullscreenVertexOutput) -> @location(0) vec4<f32> {
    let before = textureLoad(picture, vec2<i32>(in.position.xy), 0);
    let after = textureLoad(canvas, vec2<i32>(in.position.xy), 0);
    // What 8 bits could not hold, such as an HDR camera's bright lights, still shows through.
    let lost = before.rgb - srgb_to_linear(as_bytes(before.rgb));
    let color = srgb_to_linear(after.rgb) + lost * (1.0 - after.a);
    return vec4(max(color, vec3(0.0)), mix(before.a, 1.0, after.a));
}
