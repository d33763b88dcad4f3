//! A text model, then both writers.
#![no_main]

use bevy_mdl::format::kotor::{self, TextOptions};
use bevy_mdl_fuzz::use_kotor_model;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut options = TextOptions::default();
    if input.len().is_multiple_of(3) {
        options.angle_weighting = true;
        options.crease_angle = Some(1.0);
    }
    kotor::supermodel(input);
    if let Ok(model) = kotor::parse_text(input, &options) {
        use_kotor_model(&model, input);
    }
});
