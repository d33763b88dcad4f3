//! The rows about parsing and loading.

use std::{collections::BTreeMap, hint::black_box, sync::Arc, time::Duration};

use bevy::prelude::*;
use bevy_mdl::{
    export::{GltfOptions, to_gltf},
    format::{self, Format, files::MemoryFiles, kotor},
    prelude::*,
};

use crate::{
    apps::{self, time_load},
    floor,
    measure::{Figures, compare, median, timed},
    models::Models,
};

fn copy<'a>(files: impl IntoIterator<Item = &'a [u8]>) -> Duration {
    timed(|| {
        files
            .into_iter()
            .for_each(|bytes| drop(black_box(bytes.to_vec())))
    })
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

/// Cloning the parsed models allocates and fills what parsing must, though it shares their keys.
pub fn parse_floor(models: &Models) -> Figures {
    let (paths, bytes, note) = kotor_binaries(models);
    let parsed = Vec::from_iter(paths.iter().map(|path| models.parse(path)));
    let clone_all = || {
        parsed
            .iter()
            .for_each(|model| drop(black_box(model.clone())))
    };
    compare(31, || timed(clone_all), || copy(bytes.iter().copied())).noting(note)
}

pub fn load(models: &Models) -> Figures {
    let (paths, bytes, _) = kotor_binaries(models);
    load_over_copy(models, &paths, &bytes)
}

fn load_over_copy(models: &Models, paths: &[&str], bytes: &[&[u8]]) -> Figures {
    let files = apps::source(&models.files);
    let mut app = apps::our_app(&files);
    let copy = || copy(bytes.iter().copied());
    let figures = compare(15, || time_load(&mut app, paths), copy);
    let _models = apps::load(&mut app, paths.iter().copied());
    let mut cloner = floor::app(&files, app.world());
    let clone = || apps::time_load_as::<floor::Cloned>(&mut cloner, paths);
    let floor = compare(15, clone, copy).ratio();
    figures.noting(format!(
        "{}; a loader that only clones the result takes {floor:.1}",
        describe(paths, bytes)
    ))
}

pub fn goldsrc(models: &Models) -> Figures {
    let all: Vec<_> = models.of_format(Format::GoldSrc).collect();
    let bytes: Vec<_> = all
        .iter()
        .map(|path| models.files[*path].as_slice())
        .collect();
    let stands_alone = |path: &&str| {
        let files = MemoryFiles::default();
        bevy::tasks::block_on(format::goldsrc::load(&files, path, &models.files[*path])).is_ok()
    };
    let paths: Vec<_> = all.into_iter().filter(stands_alone).collect();
    load_over_copy(models, &paths, &bytes)
}

pub fn wolfet(models: &Models) -> Figures {
    let paths: Vec<_> = models.of_format(Format::WolfEtMesh).collect();
    let files = models.files.values().map(|bytes| bytes.as_slice());
    let bytes: Vec<_> = files
        .filter(|bytes| bytes.starts_with(b"MDMW") || bytes.starts_with(b"MDXW"))
        .collect();
    load_over_copy(models, &paths, &bytes)
}

pub fn quake(models: &Models) -> Figures {
    let formats = [Format::Quake, Format::Md2, Format::Md3];
    let paths = formats.into_iter().flat_map(|it| models.of_format(it));
    let paths = Vec::from_iter(paths.filter(|path| path.starts_with("quake/")));
    let bytes = Vec::from_iter(paths.iter().map(|path| models.files[*path].as_slice()));
    load_over_copy(models, &paths, &bytes)
}

pub fn source(models: &Models) -> Figures {
    let paths = loadable(models, Format::Source);
    let files = paths.iter().flat_map(|path| {
        let stem = format::files::split(path).1.rsplit_once('.').unwrap().0;
        let names = ["mdl", "vvd", "dx90.vtx", "ani"].map(|it| format!("{stem}.{it}"));
        names.into_iter().filter_map(|it| models.beside(path, &it))
    });
    let bytes = Vec::from_iter(files.map(|path| models.files[path].as_slice()));
    load_over_copy(models, &paths, &bytes)
}

/// Leaves out the files that are only a part of a model.
fn loadable(models: &Models, format: Format) -> Vec<&str> {
    let mut app = apps::our_app(&apps::source(&models.files));
    let loads = |path: &&str| apps::try_load::<Mdl>(&mut app, [*path]).is_ok();
    models.of_format(format).filter(loads).collect()
}

/// Each export has only the model's own animations, so both sides load every clip once.
pub fn gltf(models: &Models) -> Figures {
    let (paths, ..) = kotor_binaries(models);
    let kotor_files = models.files.iter().filter(|(path, _)| {
        let path = path.to_lowercase();
        path.ends_with(".mdl") || path.ends_with(".mdx")
    });
    let files =
        MemoryFiles::from_iter(kotor_files.map(|(path, bytes)| (path.clone(), bytes.to_vec())));
    let exports = BTreeMap::from_iter(paths.iter().map(|path| {
        let mut options = GltfOptions::default();
        let own = models.parse(path).animations.into_iter();
        options.animations = Some(own.map(|animation| animation.name).collect());
        let exported = bevy::tasks::block_on(to_gltf(&files, path, &options)).unwrap();
        (format!("{path}.glb"), Arc::new(exported.bytes))
    }));
    let mut ours = apps::our_app(&apps::source(&models.files));
    let mut baseline = apps::gltf_app(&apps::source(&exports));
    let glbs = Vec::from_iter(exports.keys().map(String::as_str));
    let bytes = Vec::from_iter(exports.values().map(|bytes| bytes.as_slice()));
    compare(
        9,
        || time_load(&mut ours, &paths),
        || apps::time_load_as::<Gltf>(&mut baseline, &glbs),
    )
    .noting(format!("{} as glTF", describe(&glbs, &bytes)))
}

/// GoldSrc and Source clips are unpacked when they first play. This plays every clip of a freshly
/// loaded set in a frame of its own, and gives the longest such frame over a frame at 60 a second.
pub fn first_play(models: &Models) -> Figures {
    let paths = [Format::GoldSrc, Format::Source]
        .map(|it| loadable(models, it))
        .concat();
    let mut app = apps::our_app(&apps::source(&models.files));
    // Each clip's time is the least of some rounds, which leaves out the machine's own stalls.
    let mut times: Vec<Duration> = Vec::new();
    for _ in 0..3 {
        let mut round = Vec::new();
        for path in &paths {
            let model = apps::load(&mut app, [*path]).remove(0);
            let own = app
                .world()
                .resource::<Assets<Mdl>>()
                .get(&model)
                .unwrap()
                .animations();
            let names = Vec::from_iter(own.iter().map(|it| it.name().to_owned()));
            let root = app.world_mut().spawn(MdlRoot(model)).id();
            apps::settle(&mut app);
            for name in names {
                let mut animator = app.world_mut().get_mut::<MdlAnimator>(root).unwrap();
                animator.stop_all();
                animator.play(&name);
                round.push(timed(|| app.update()));
            }
            app.world_mut().despawn(root);
            apps::settle(&mut app);
        }
        times.resize(round.len(), Duration::MAX);
        times
            .iter_mut()
            .zip(round)
            .for_each(|(least, time)| *least = time.min(*least));
    }
    let longest = times.iter().max().unwrap().as_secs_f64() * 1e3;
    let note = format!(
        "the longest of {} clips; the median is {:.3} ms",
        times.len(),
        median(times)
    );
    Figures::new(longest, 1e3 / 60.0, "ms").noting(note)
}
