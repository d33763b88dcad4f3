//! The rows about parsing and loading.

use std::{hint::black_box, path::Path, time::Duration};

use bevy::{asset::io::memory::Dir, prelude::*};
use bevy_mdl::format::{Format, files::MemoryFiles, goldsrc, kotor};

use crate::{
    HEAP, apps,
    measure::{Figures, compare, timed},
    models::Models,
};

fn copy<'a>(files: impl IntoIterator<Item = &'a [u8]>) -> Duration {
    timed(|| {
        files
            .into_iter()
            .for_each(|bytes| drop(black_box(bytes.to_vec())))
    })
}

/// The time until models are ready. They are freed afterwards, untimed.
pub fn time_load(app: &mut App, paths: &[&str]) -> Duration {
    let mut handles = Vec::new();
    let time = timed(|| handles = apps::load(app, paths.iter().copied()));
    drop(handles);
    apps::settle(app);
    time
}

fn kotor_binaries(models: &Models) -> (Vec<&str>, Vec<&[u8]>, String) {
    let paths: Vec<_> = models.of_format(Format::KotorBinary).collect();
    let bytes: Vec<_> = paths
        .iter()
        .map(|path| models.pair(path))
        .flat_map(|(mdl, mdx)| [Some(mdl), mdx])
        .flatten()
        .collect();
    let note = describe(&paths, &bytes);
    (paths, bytes, note)
}

fn describe(paths: &[&str], bytes: &[&[u8]]) -> String {
    let size: usize = bytes.iter().map(|bytes| bytes.len()).sum();
    format!("{} models, {:.1} MB", paths.len(), size as f64 / 1e6)
}

pub fn parse(models: &Models) -> Figures {
    let (paths, bytes, note) = kotor_binaries(models);
    let pairs: Vec<_> = paths.iter().map(|path| models.pair(path)).collect();
    let parse_all = || {
        pairs
            .iter()
            .for_each(|&(mdl, mdx)| drop(black_box(kotor::parse(mdl, mdx).unwrap())))
    };
    compare(31, || timed(parse_all), || copy(bytes.iter().copied())).noting(note)
}

pub fn load(models: &Models) -> Figures {
    let (paths, bytes, note) = kotor_binaries(models);
    load_over_copy(models, &paths, &bytes).noting(note)
}

fn load_over_copy(models: &Models, paths: &[&str], bytes: &[&[u8]]) -> Figures {
    let mut app = apps::our_app(&apps::source(&models.files));
    compare(
        15,
        || time_load(&mut app, paths),
        || copy(bytes.iter().copied()),
    )
}

pub fn goldsrc(models: &Models) -> Figures {
    let all: Vec<_> = models.of_format(Format::GoldSrc).collect();
    let bytes: Vec<_> = all
        .iter()
        .map(|path| models.files[*path].as_slice())
        .collect();
    let is_main_file = |path: &&str| {
        bevy::tasks::block_on(goldsrc::load(
            &MemoryFiles::default(),
            path,
            &models.files[*path],
        ))
        .is_ok()
    };
    let paths: Vec<_> = all.into_iter().filter(is_main_file).collect();
    load_over_copy(models, &paths, &bytes).noting(describe(&paths, &bytes))
}

pub fn wolfet(models: &Models) -> Figures {
    let paths: Vec<_> = models.of_format(Format::WolfEtMesh).collect();
    let files = models.files.values().map(|bytes| bytes.as_slice());
    let bytes: Vec<_> = files
        .filter(|bytes| bytes.starts_with(b"MDMW") || bytes.starts_with(b"MDXW"))
        .collect();
    load_over_copy(models, &paths, &bytes).noting(describe(&paths, &bytes))
}

/// An app that holds the character's supermodel, and the path of a copy of the character that has none.
fn with_supermodel(models: &Models) -> (App, impl Sized, String) {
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

pub fn inherit(models: &Models) -> Figures {
    let (app, _supermodel, orphan) = with_supermodel(models);
    let app = std::cell::RefCell::new(app);
    let side = |path: &str| time_load(&mut app.borrow_mut(), &[path]);
    compare(201, || side(models.character), || side(&orphan))
}

pub fn inherit_memory(models: &Models) -> Figures {
    let (mut app, _supermodel, orphan) = with_supermodel(models);
    let mut added = |path: &str| {
        // The first load grows Bevy's tables, which then stay.
        time_load(&mut app, &[path]);
        let before = HEAP.current_usage();
        let model = apps::load(&mut app, [path]);
        apps::settle(&mut app);
        let added = HEAP.current_usage() - before;
        drop(model);
        apps::settle(&mut app);
        added as f64 / 1e3
    };
    Figures {
        ours: added(models.character),
        baseline: added(&orphan),
        unit: "kB",
        note: String::new(),
    }
}
