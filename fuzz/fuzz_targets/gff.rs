//! A GFF file, and then that file as each kind of template and part of a module.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bevy_mdl_fuzz::kotor_data::gff(input);
});
