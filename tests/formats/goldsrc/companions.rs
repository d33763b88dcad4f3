//! Finding the `T` and `01` files.

use bevy_mdl::format::{
    FormatError,
    files::MemoryFiles,
    goldsrc::{self, MissingPart, Model},
};
use futures_lite::future::block_on;

use super::builder::Studio;

/// Loads the first of the files.
pub fn load(files: Vec<(String, Vec<u8>)>) -> Result<Model, FormatError> {
    let (path, bytes) = files[0].clone();
    block_on(goldsrc::load(&MemoryFiles::from_iter(files), &path, &bytes))
}

/// `tiny.mdl`, `tiny01.mdl` and `tinyT.mdl`.
pub fn split() -> Vec<(String, Vec<u8>)> {
    let mut studio = Studio::tiny();
    studio.textures_apart = true;
    studio.sequences[1].group = 1;
    studio.files("tiny")
}

#[test]
fn companions_are_found_in_any_case() {
    let mut files = split();
    (files[1].0, files[2].0) = ("TINY01.MDL".into(), "Tinyt.mdl".into());
    let (model, whole) = (load(files).unwrap(), super::parse(&Studio::tiny()));
    assert_eq!(model.missing, []);
    assert_eq!(model.textures, whole.textures);
    assert_eq!(model.sequences[1].clips, whole.sequences[1].clips);
}

#[test]
fn a_renamed_model_finds_its_group_by_the_recorded_name() {
    let mut files = split();
    (files[0].0, files[2].0) = ("other.mdl".into(), "otherT.mdl".into());
    assert_eq!(load(files).unwrap().missing, []);
}

#[test]
fn missing_companions_are_listed_and_the_rest_is_read() {
    let mut files = split();
    files.truncate(2);
    // A model in its own right, whose name happens to end in digits.
    files[1] = Studio::tiny().files("tiny01").remove(0);
    let model = load(files).unwrap();
    assert_eq!(
        Vec::from_iter(model.missing.iter().map(|file| (&*file.path, file.part))),
        [
            ("tinyT.mdl", MissingPart::Textures),
            ("tiny01.mdl", MissingPart::SequenceGroup(1))
        ]
    );
    assert_eq!([0, 1].map(|i| model.sequences[i].clips.len()), [1, 0]);
}

#[test]
fn a_companion_says_what_it_is_and_what_to_load() {
    for (index, what) in [(1, "a sequence file"), (2, "the texture file")] {
        let mut files = split();
        files[0].0 = "Tiny.MDL".into();
        files.swap(0, index);
        assert_eq!(
            load(files).unwrap_err().to_string(),
            format!("this is {what} of a GoldSrc model, not a model by itself; load Tiny.MDL")
        );
    }
}

#[test]
fn a_fault_in_a_companion_names_it() {
    let mut files = split();
    files[1].1.truncate(80);
    assert_eq!(load(files).unwrap_err().companion(), Some("tiny01.mdl"));
}
