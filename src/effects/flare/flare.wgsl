// One sprite of a lens flare, placed on the screen and added to what is there.

#import bevy_mdl::look
#ifdef OIT_ENABLED
#import bevy_mdl::oit::draw_premultiplied
#endif

struct Sprite {
    center: vec2<f32>,
    half_size: vec2<f32>,
    color: vec3<f32>,
    is_disc: u32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> sprite: Sprite;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var picture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var picture_sampler: sampler;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    // From -1 to 1 across the sprite.
    @location(0) within: vec2<f32>,
}

@vertex
fn vertex(@location(0) position: vec3<f32>) -> Corner {
    return Corner(vec4(sprite.center + position.xy * sprite.half_size, 0.5, 1.0), position.xy);
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    let texel = textureSample(picture, picture_sampler, 0.5 + vec2(0.5, -0.5) * in.within);
    let inside = saturate(1.0 - length(in.within));
    let shape = select(texel, vec4(vec3(1.0), inside * inside * inside), sprite.is_disc != 0u);
    let color = look::added(look::tinted(shape.rgb, sprite.color), shape.a);
#ifdef OIT_ENABLED
    // In front of everything. A depth of exactly 1 would overflow when it is packed.
    draw_premultiplied(vec4(in.clip.xy, 0.9999, 1.0), color);
    return vec4(0.0);
#else
    return color;
#endif
}
