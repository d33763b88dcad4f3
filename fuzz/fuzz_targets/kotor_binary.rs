//! An MDL and its MDX, then both writers.
#![no_main]

use bevy_mdl::format::kotor;
use bevy_mdl_fuzz::{split, use_kotor_model};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [Some(mdl), mdx] = split(input) else {
        return;
    };
    kotor::needs_mdx(mdl);
    kotor::supermodel(mdl);
    if let Ok(model) = kotor::parse_binary(mdl, mdx) {
        kotor::binary_warnings(&model, &kotor::WriteOptions::default());
        kotor::text_warnings(&model);
        use_kotor_model(&model, input);
    }
});
