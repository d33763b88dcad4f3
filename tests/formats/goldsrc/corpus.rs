//! Real models.

use std::{fs, path::Path};

use bevy_mdl::format::{
    Cause,
    files::MemoryFiles,
    goldsrc::{self, Model},
};
use futures_lite::future::block_on;

use crate::support::corpus;

/// Loads every model below a folder, and checks that the other files are companions of one.
fn load_all(folder: &Path, models: &mut Vec<Model>) {
    let mut contents = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            load_all(&entry.path(), models);
        } else {
            let name = entry.file_name().into_string().unwrap();
            contents.push((name, fs::read(entry.path()).unwrap()));
        }
    }
    let files = MemoryFiles::from_iter(contents.clone());
    for (name, bytes) in &contents {
        match block_on(goldsrc::load(&files, name, bytes)) {
            Ok(model) => models.push(model),
            Err(error) => match error.cause() {
                Cause::Companion { load, .. } => assert!(folder.join(load).exists(), "{error}"),
                _ => panic!("{name}: {error}"),
            },
        }
    }
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_model_loads_with_all_its_companions() {
    let mut models = Vec::new();
    load_all(&corpus("goldsrc"), &mut models);
    assert!(models.len() >= 30, "{}", models.len());
    for model in &models {
        assert_eq!(model.missing, [], "{}", model.name);
        for sequence in &model.sequences {
            assert!(sequence.clips.len() >= sequence.blend.clip_count());
        }
    }
}
