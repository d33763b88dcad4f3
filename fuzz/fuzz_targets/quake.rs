//! A file as MDL, MD2, MD3, MDC, PCX, PAK, PK3, shader script and table of animations.
#![no_main]

#[path = "../../tests/formats/quake/soundness.rs"]
mod soundness;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    soundness::parse_all(input);
});
