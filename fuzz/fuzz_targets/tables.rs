//! A binary or text 2DA, and its rows as those of each of the games' tables.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bevy_mdl_fuzz::kotor_data::table(input);
});
