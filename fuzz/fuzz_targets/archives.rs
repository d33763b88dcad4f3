//! A file as KEY, BIF, ERF and RIM.
#![no_main]

use bevy_mdl::format::{
    FormatError,
    kotor::archive::{Key, Span, parse_bif, parse_capsule},
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let length = input.len() as u64;
    let fetch = |span: Span| {
        Ok::<_, FormatError>(input[span.offset as usize..][..span.size as usize].to_vec())
    };
    let _ = Key::parse(input);
    let entries = parse_capsule(length, fetch).unwrap_or_default();
    let spans = parse_bif(length, fetch).unwrap_or_default();
    for span in entries.iter().map(|entry| entry.span).chain(spans) {
        if span.size > 0 {
            let _ = span.check(length, "a resource").and_then(fetch);
        }
    }
});
