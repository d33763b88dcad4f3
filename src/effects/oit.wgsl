#define_import_path bevy_mdl::oit

#ifdef OIT_ENABLED
#import bevy_core_pipeline::oit::oit_draw

// Hands a premultiplied colour to order-independent transparency, which multiplies by an alpha of
// 8 bits. A colour that only adds light gets the least alpha, and is brightened to make up for it.
fn draw_premultiplied(position: vec4<f32>, color: vec4<f32>) {
    // Every fragment takes room in a buffer of fixed size.
    if max(max(color.r, color.g), max(color.b, color.a)) > 0.0002 {
        let alpha = max(round(saturate(color.a) * 255.0), 1.0) / 255.0;
        oit_draw(position, vec4(color.rgb / alpha, alpha));
    }
}
#endif
