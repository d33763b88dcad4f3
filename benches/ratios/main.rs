//! Times both sides of each row in one run, interleaved, and prints `NAME RATIO` and the figures.
//!
//! `cargo bench --bench ratios [-- ROW...]`. `docs/performance.md` says what each side does.

mod apps;
mod characters;
mod dangly;
mod growth;
mod loading;
mod measure;
mod models;
mod particles;
mod rig;
mod synthetic;

use std::process::{Command, ExitCode};

use measure::{Figures, compare, timed};
use models::Models;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

type Row = (&'static str, fn(&Models) -> Figures);

const ROWS: &[Row] = &[
    ("parse", loading::parse),
    ("load", loading::load),
    ("inherit", loading::inherit),
    ("inherit_memory", loading::inherit_memory),
    ("spawn", characters::spawn),
    ("crowd", characters::crowd),
    #[cfg(feature = "bench-firework")]
    ("particles", |_| frames(particles::sides())),
    ("particle_quads", |_| frames(particles::quads())),
    ("particles_unseen", |_| frames(particles::unseen())),
    ("dangly", |_| frames(dangly::sides())),
    ("growth", growth::growth),
    ("load_goldsrc", loading::goldsrc),
    ("load_wolfet", loading::wolfet),
    ("idle", characters::idle),
];

/// Compares two closures that each run one frame.
fn frames((mut ours, mut baseline): (impl FnMut(), impl FnMut())) -> Figures {
    compare(101, || timed(&mut ours), || timed(&mut baseline))
}

fn main() -> ExitCode {
    let mut wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    if let [name] = wanted.as_slice() {
        return run(name);
    }
    if wanted.is_empty() {
        wanted.extend(ROWS.iter().map(|(name, _)| name.to_string()));
        if cfg!(not(feature = "bench-firework")) {
            eprintln!("the `particles` row needs `--features bench-firework`");
        }
    }
    // A process for each row, or its figures would depend on the heap that earlier rows left.
    let program = std::env::current_exe().unwrap();
    let succeeds = |name: &String| Command::new(&program).arg(name).status().unwrap().success();
    if wanted.iter().all(succeeds) {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn run(wanted: &str) -> ExitCode {
    let Some((name, row)) = ROWS.iter().find(|(name, _)| *name == wanted) else {
        eprintln!("there is no row {wanted:?}");
        return ExitCode::FAILURE;
    };
    println!("{name} {}", row(&Models::find()));
    ExitCode::SUCCESS
}
