//! What the fuzz targets share.

#[path = "../../tests/formats/kotor_data/soundness.rs"]
pub mod kotor_data;

use bevy_mdl::format::{
    files::MemoryFiles,
    kotor::{self, Game, Model, WriteOptions},
};

/// Stands between the files of one input. `seed.py` has it too.
const SEPARATOR: &[u8] = b"<FILE>";

/// Cuts an input into at most `N` files.
pub fn split<const N: usize>(input: &[u8]) -> [Option<&[u8]>; N] {
    let mut rest = Some(input);
    std::array::from_fn(|_| {
        let bytes = rest.take()?;
        let end = memchr::memmem::find(bytes, SEPARATOR);
        rest = end.map(|end| &bytes[end + SEPARATOR.len()..]);
        Some(&bytes[..end.unwrap_or(bytes.len())])
    })
}

/// Gives files their paths.
pub fn named<const N: usize>(paths: [&str; N], files: [Option<&[u8]>; N]) -> MemoryFiles {
    let pairs = paths.into_iter().zip(files);
    pairs
        .filter_map(|(path, file)| Some((path, file?)))
        .collect()
}

/// Samples a model's keys and runs both writers. They may refuse it, but what they write must read.
pub fn use_kotor_model(model: &Model, input: &[u8]) {
    for animation in &model.animations {
        for controller in animation.nodes.iter().flat_map(|node| &node.controllers) {
            let value: [f32; 4] = controller.keys.sample(animation.length / 3.0);
            assert!(value.iter().all(|number| number.is_finite()));
        }
    }
    let game = [Game::K1, Game::K2][input.len() % 2];
    if let Ok(files) = kotor::write_binary(model, &WriteOptions::new(game)) {
        let again = kotor::parse(&files.mdl, Some(&files.mdx)).expect("a written binary reads");
        assert_eq!(again.nodes.len(), model.nodes.len());
    }
    if let Ok(text) = kotor::write_text(model) {
        let again = kotor::parse(text.as_bytes(), None).expect("written text reads");
        assert_eq!(again.nodes.len(), model.nodes.len());
    }
}
