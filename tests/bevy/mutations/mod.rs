//! Damaged and odd models, all the way from files to frames.

mod limits;
mod paths;
mod samples;
mod soundness;

use bevy::{
    asset::AssetLoadError,
    camera::{CameraProjection, primitives::Frustum, visibility::VisibilityPlugin},
    mesh::MeshPlugin,
    prelude::*,
};
use bevy_mdl::{effects::Saber, prelude::*};
use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
    strategy::ValueTree,
    test_runner::TestRunner,
};

use crate::{rendering::stage::on_stage, support::TestApp};
use samples::Sample;

/// How many mutations of each sample are tried, unless `BEVY_MDL_MUTATIONS` says otherwise.
const CASES: usize = 40;

const ODD_NUMBERS: &[f32] = &[
    0.0,
    -0.0,
    1.0,
    -1.0,
    3.0,
    255.0,
    1e-42,
    1e-20,
    65_536.0,
    -9e6,
    9e8,
    1e20,
    f32::MAX,
    f32::MIN,
    f32::INFINITY,
    f32::NAN,
];

/// Puts an odd number in the place of one of a file's, and of some that follow it.
#[derive(Clone, Debug)]
struct Change {
    file: Index,
    place: Index,
    run: usize,
    number: f32,
    /// Whether a binary gets it as a count, an index or an offset.
    as_integer: bool,
}

fn changes() -> impl Strategy<Value = Vec<Change>> {
    let parts = (
        any::<[Index; 2]>(),
        select(&[1, 1, 1, 3, 4][..]),
        select(ODD_NUMBERS),
        prop::bool::weighted(0.25),
    );
    let change = parts.prop_map(|([file, place], run, number, as_integer)| Change {
        file,
        place,
        run,
        number,
        as_integer,
    });
    vec(change, 1..24)
}

impl Change {
    fn apply(&self, file: &mut Vec<u8>) {
        match str::from_utf8(file)
            .ok()
            .filter(|text| !text.contains('\0'))
        {
            Some(text) => *file = self.in_text(text).into_bytes(),
            None => self.in_binary(file.as_chunks_mut().0),
        }
    }

    fn in_text(&self, text: &str) -> String {
        let words = text.split_inclusive(char::is_whitespace);
        let mut words = Vec::from_iter(words.map(str::to_owned));
        let is_number = |&at: &usize| words[at].trim_end().parse::<f32>().is_ok();
        for at in self.pick((0..words.len()).filter(is_number)) {
            let digits = words[at].trim_end().len();
            words[at].replace_range(..digits, &format!("{:?}", self.number));
        }
        words.concat()
    }

    fn in_binary(&self, words: &mut [[u8; 4]]) {
        // Zeros are mostly padding.
        for at in self.pick((0..words.len()).filter(|&at| words[at] != [0; 4])) {
            words[at] = match self.as_integer {
                true => (self.number as i32).to_le_bytes(),
                false => self.number.to_le_bytes(),
            };
        }
    }

    fn pick(&self, places: impl Iterator<Item = usize>) -> Vec<usize> {
        let places = Vec::from_iter(places);
        let first = self.place.index(places.len().max(1));
        places.into_iter().skip(first).take(self.run).collect()
    }
}

/// Applies the changes that leave the sample readable, since only those get as far as Bevy. Every
/// eighth case takes them all.
fn mutated(sample: &Sample, case: usize, changes: &[Change]) -> Sample {
    let mut sample = sample.clone();
    for change in changes {
        let mut next = sample.clone();
        change.apply(&mut next.files[change.file.index(sample.mutable)].1);
        if case % 8 == 7 || next.is_readable() {
            sample = next;
        }
    }
    sample
}

/// Spawns a model, plays each of its clips while it moves, and despawns it.
fn exercise(app: &mut TestApp, model: Handle<Mdl>) {
    let root = (MdlRoot(model), MdlAnimator::default(), Saber::Ignited);
    let root = app.world_mut().spawn(root).id();
    app.until_ready(root);
    let instance = app.get::<MdlInstance>(root);
    let clips = Vec::from_iter(instance.animations().map(|clip| clip.name().to_owned()));
    for (index, clip) in clips.iter().enumerate() {
        let mut entity = app.world_mut().entity_mut(root);
        entity.insert(Transform::from_xyz(0.3 * index as f32, 0.0, 0.0));
        let mut animator = entity.get_mut::<MdlAnimator>().unwrap();
        match index % 3 {
            2 => animator.play_overlay(clip),
            _ => animator.play(clip),
        };
        for seconds in [0.0, 0.15, 0.7] {
            app.step(seconds);
        }
        soundness::check(app.world_mut());
    }
    app.step(0.1);
    soundness::check(app.world_mut());
    app.world_mut().despawn(root);
}

/// Tries the sample as it is, and then mutations of it that are the same in every run.
fn try_mutations(app: &mut TestApp, sample: &Sample, cases: usize) {
    let cases = std::env::var("BEVY_MDL_MUTATIONS").map_or(cases, |count| count.parse().unwrap());
    let (mut runner, mut spawned) = (TestRunner::deterministic(), 0);
    for case in 0..=cases {
        let changes = changes().new_tree(&mut runner).unwrap().current();
        let sample = mutated(sample, case, if case == 0 { &[] } else { &changes });
        let folder = format!("{}{case}", sample.name);
        // It is shown if the test fails.
        println!("{folder}");
        for (path, content) in &sample.files {
            app.file(&format!("{folder}/{path}"), content);
        }
        match app.try_load(&format!("{folder}/{}", sample.main)) {
            Ok(model) => {
                exercise(app, model);
                spawned += 1;
            }
            // A panic in the loader is another kind of error.
            Err(error) => assert!(
                case > 0 && matches!(*error, AssetLoadError::AssetLoaderError(_)),
                "{error}"
            ),
        }
    }
    assert!(spawned > cases / 2, "only {spawned} of {cases} loaded");
}

/// A server with a camera, so that bounds and visibility are worked out and what is seen moves.
fn watched() -> TestApp {
    let mut app = TestApp::with((MeshPlugin, VisibilityPlugin, MdlPlugins));
    let (place, lens) = (
        Transform::from_xyz(0.0, 1.0, 8.0),
        PerspectiveProjection::default(),
    );
    let frustum: Frustum = lens.compute_frustum(&place.into());
    app.world_mut().spawn((Camera3d::default(), place, frustum));
    app
}

#[test]
fn mutated_kotor_text_plays() {
    try_mutations(&mut watched(), &samples::kotor_text(), CASES);
}

#[test]
fn mutated_kotor_binaries_play() {
    try_mutations(&mut watched(), &samples::kotor_binary(), CASES);
}

#[test]
fn mutated_layouts_play() {
    try_mutations(&mut watched(), &samples::layout(), CASES / 2);
}

#[test]
fn mutated_goldsrc_models_play() {
    try_mutations(&mut watched(), &samples::goldsrc(), CASES);
}

#[test]
fn mutated_enemy_territory_characters_play() {
    try_mutations(&mut watched(), &samples::wolfet(), CASES);
}

#[test]
fn mutated_quake_models_play() {
    let mut app = watched();
    for sample in samples::quake() {
        try_mutations(&mut app, &sample, CASES / 2);
    }
}

#[test]
fn mutated_source_models_play() {
    try_mutations(&mut watched(), &samples::source(), CASES);
}

#[test]
fn scales_that_vanish_or_overflow_down_the_tree_play() {
    let mut app = watched();
    for sample in samples::extremes() {
        try_mutations(&mut app, &sample, 0);
    }
}

#[test]
#[ignore = "needs a GPU or Mesa's software Vulkan"]
fn rendering_survives_mutated_models() {
    on_stage(|stage| {
        let mutable = [
            samples::kotor_binary(),
            samples::goldsrc(),
            samples::wolfet(),
        ];
        for sample in mutable {
            try_mutations(&mut stage.app, &sample, 6);
        }
        for sample in samples::extremes() {
            try_mutations(&mut stage.app, &sample, 0);
        }
        stage.shot().expect(0.0, 0.0, [0; 3]);
    });
}
