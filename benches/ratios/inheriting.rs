//! What it costs a model to have a supermodel.

use std::path::Path;

use bevy::{asset::io::memory::Dir, prelude::*};
use bevy_mdl::format::kotor;

use crate::{
    apps::{self, time_load},
    measure::{Figures, compare},
    models::Models,
};

/// An app that holds the character's supermodel, and the path of a copy of the character that has none.
pub fn with_supermodel(models: &Models) -> (App, impl Sized, String) {
    const SUPERMODEL_FIELD: std::ops::Range<usize> = 148..180;
    let files: Dir = apps::source(&models.files);
    let (mdl, mdx) = models.pair(models.character);
    let mut orphan = mdl.to_vec();
    orphan[SUPERMODEL_FIELD].fill(0);
    assert_eq!(kotor::supermodel(&orphan), None);
    let path = models.character.replace(".mdl", "_alone.mdl");
    files.insert_asset(Path::new(&path), orphan);
    files.insert_asset(
        &Path::new(&path).with_extension("mdx"),
        mdx.unwrap().to_vec(),
    );

    let mut app = apps::our_app(&files);
    let supermodel = apps::load(&mut app, [models.supermodel(models.character).unwrap()]);
    (app, supermodel, path)
}

pub fn time(models: &Models) -> Figures {
    let (app, _supermodel, orphan) = with_supermodel(models);
    let app = std::cell::RefCell::new(app);
    let side = |path: &str| time_load(&mut app.borrow_mut(), &[path]);
    compare(201, || side(models.character), || side(&orphan))
}
