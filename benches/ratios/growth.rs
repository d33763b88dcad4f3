//! The `growth` row: the worst growth of load time or peak memory when one size grows tenfold.

mod data;

use std::{cell::RefCell, collections::BTreeMap, sync::Arc};

use bevy::prelude::*;

use crate::{
    apps::{self, time_load},
    measure::{Figures, compare},
    models::Models,
    peak,
    synthetic::{FORMATS, Files, Size, with_dds},
};

/// Small enough for the size that grows to outweigh the others.
const SMALL: Size = Size {
    nodes: 10,
    vertices: 100,
    keys: 10,
    clips: 2,
};

pub fn growth(_: &Models) -> Figures {
    let mut all = Vec::new();
    let mut measure = |note: String, path, large, usual| {
        for figures in time_and_memory(path, large, usual) {
            let figures = figures.noting(note.clone());
            eprintln!("  {figures}");
            all.push(figures);
        }
    };
    for format in FORMATS {
        let dimensions: [(&str, usize, fn(usize) -> Size); 4] = [
            ("nodes", format.usual_nodes, |nodes| Size { nodes, ..SMALL }),
            ("vertices", 2000, |vertices| Size { vertices, ..SMALL }),
            ("keys", 200, |keys| Size { keys, ..SMALL }),
            ("clips", 100, |clips| Size { clips, ..SMALL }),
        ];
        for (dimension, usual, size) in dimensions {
            let files = |count| (format.files)(size(count));
            let note = format!("{}, {dimension}", format.name);
            measure(note, format.path, files(10 * usual), files(usual));
        }
    }
    let (large, usual) = (with_dds([2560, 1024]), with_dds([512, 512]));
    measure("BioWare DDS, pixels".into(), "m.mdl", large, usual);
    for figures in data::figures() {
        eprintln!("  {figures}");
        all.push(figures);
    }
    all.into_iter()
        .max_by(|a, b| a.ratio().total_cmp(&b.ratio()))
        .unwrap()
}

fn time_and_memory(path: &str, large: Files, usual: Files) -> [Figures; 2] {
    let app_of = |files: Files| {
        let files: BTreeMap<_, _> = files
            .into_iter()
            .map(|(path, bytes)| (path, Arc::new(bytes)))
            .collect();
        RefCell::new(apps::our_app(&apps::source(&files)))
    };
    let (large, usual) = (app_of(large), app_of(usual));
    let load = |app: &RefCell<App>| time_load(&mut app.borrow_mut(), &[path]);
    let time = compare(15, || load(&large), || load(&usual));
    [time, peaks(|| load(&large), || load(&usual))]
}

/// The most memory that each side takes.
fn peaks<T>(large: impl FnOnce() -> T, usual: impl FnOnce() -> T) -> Figures {
    Figures::new(peak(large), peak(usual), "kB")
}
