//! Times both sides of each row in one run, interleaved, and prints `NAME RATIO` and the figures.
//!
//! `cargo bench --bench ratios [-- ROW...]`. `docs/performance.md` says what each side does.

mod apps;
mod characters;
mod dangly;
mod floor;
mod inheriting;
mod loading;
mod measure;
mod models;
mod modules;
mod particles;
mod rig;
mod rows;

use std::process::{Command, ExitCode};

use measure::{Figures, compare, timed};
use rows::Row;

const ROWS: &[Row] = &[
    ("crowd", characters::crowd),
    ("crowd_fading", characters::crowd_fading),
    ("crowd_unseen", characters::crowd_unseen),
    ("crowd_floor", characters::crowd_floor),
    ("gltf", loading::gltf),
    ("parse", loading::parse),
    ("parse_floor", loading::parse_floor),
    ("load", loading::load),
    ("load_goldsrc", loading::goldsrc),
    ("load_quake", loading::quake),
    ("load_source", loading::source),
    ("load_wolfet", loading::wolfet),
    ("first_play", loading::first_play),
    ("module_hitch", modules::hitch),
    ("module_load", modules::load),
    ("install_open", modules::open_install),
    ("spawn", characters::spawn),
    #[cfg(feature = "bench-firework")]
    ("particles", |_| frames(particles::sides())),
    ("particle_quads", |_| frames(particles::quads())),
    ("particles_unseen", |_| frames(particles::unseen())),
    ("dangly", |_| frames(dangly::sides())),
    ("dangly_plugin", |_| frames(dangly::plugin())),
    ("idle", characters::idle),
    ("inherit", inheriting::time),
];

/// Counting slows every allocation, so these rows are in a program of their own: `heap.rs`.
const HEAP_ROWS: [&str; 4] = [
    "inherit_memory",
    "module_memory",
    "install_memory",
    "growth",
];

/// Compares two closures that each run one frame.
fn frames((mut ours, mut baseline): (impl FnMut(), impl FnMut())) -> Figures {
    compare(101, || timed(&mut ours), || timed(&mut baseline))
}

fn main() -> ExitCode {
    let mut wanted = rows::wanted();
    if let [name] = wanted.as_slice()
        && !HEAP_ROWS.contains(&name.as_str())
    {
        return rows::run(ROWS, name);
    }
    if wanted.is_empty() {
        let all = ROWS.iter().map(|row| row.0).chain(HEAP_ROWS);
        wanted.extend(all.map(String::from));
        if cfg!(not(feature = "bench-firework")) {
            eprintln!("the `particles` row needs `--features bench-firework`");
        }
    }
    // A process for each row, or its figures would depend on the heap that earlier rows left.
    let succeeds = |name: &String| program_of(name).arg(name).status().unwrap().success();
    if wanted.iter().all(succeeds) {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn program_of(row: &str) -> Command {
    if !HEAP_ROWS.contains(&row) {
        return Command::new(std::env::current_exe().unwrap());
    }
    // With the same features, Cargo need not build the library again.
    let features = [
        ("avian", cfg!(feature = "avian")),
        ("bench-firework", cfg!(feature = "bench-firework")),
        ("cli", cfg!(feature = "cli")),
        ("picking", cfg!(feature = "picking")),
    ];
    let features = features.into_iter().filter(|it| it.1);
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["bench", "--quiet", "--bench", "heap"])
        .args(features.flat_map(|(name, _)| ["--features", name]))
        .arg("--");
    cargo
}
