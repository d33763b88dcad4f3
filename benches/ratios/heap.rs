//! The rows that measure memory, which need an allocator that counts. `main.rs` runs them.

#![allow(
    dead_code,
    reason = "the timed rows use the rest of the shared modules"
)]

mod apps;
mod growth;
mod inheriting;
mod measure;
mod models;
mod modules;
mod rows;
mod synthetic;

use std::process::ExitCode;

use bevy_mdl::install::GameInstall;
use measure::Figures;
use models::Models;
use rows::Row;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const ROWS: &[Row] = &[
    ("inherit_memory", inherit_memory),
    ("module_memory", module_memory),
    ("install_memory", install_memory),
    ("growth", growth::growth),
];

fn main() -> ExitCode {
    match rows::wanted().as_slice() {
        [name] => rows::run(ROWS, name),
        _ => {
            eprintln!("name one row, or run `cargo bench --bench ratios`");
            ExitCode::FAILURE
        }
    }
}

/// The most kilobytes that the work holds at a time.
fn peak<T>(work: impl FnOnce() -> T) -> f64 {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    work();
    (HEAP.peak_usage() - before) as f64 / 1e3
}

fn inherit_memory(models: &Models) -> Figures {
    let (mut app, _supermodel, orphan) = inheriting::with_supermodel(models);
    let mut added = |path: &str| {
        // The first load grows Bevy's tables, which then stay.
        apps::time_load(&mut app, &[path]);
        let before = HEAP.current_usage();
        let model = apps::load(&mut app, [path]);
        apps::settle(&mut app);
        let added = HEAP.current_usage() - before;
        drop(model);
        apps::settle(&mut app);
        added as f64 / 1e3
    };
    Figures::new(added(models.character), added(&orphan), "kB")
}

fn module_memory(models: &Models) -> Figures {
    let mut stage = modules::Stage::new(models);
    let before = HEAP.current_usage();
    let most = peak(|| stage.load());
    apps::settle(&mut stage.app);
    let held = (HEAP.current_usage() - before) as f64 / 1e3;
    Figures::new(most, held, "kB").noting("at the peak, over what stays")
}

fn install_memory(models: &Models) -> Figures {
    let install = modules::LargeInstall::new(models);
    let most = peak(|| GameInstall::open(&install.folder).unwrap());
    Figures::new(most, install.key_bytes as f64 / 1e3, "kB").noting("at the peak, over its key")
}
