//! An MDL with its VVD, VTX and ANI, and a file as VTF, VPK and VMT.
#![no_main]

#[path = "../../tests/formats/source/soundness.rs"]
mod soundness;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    soundness::parse_model(bevy_mdl_fuzz::split(input).map(Option::unwrap_or_default));
    soundness::parse_other(input);
});
