//! A WOK, PWK or DWK file.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bevy_mdl_fuzz::kotor_data::walkmesh(input);
});
