//! Reading GoldSrc models.

pub mod builder;
pub mod companions;
mod corpus;
mod corrupt;
mod robot;

use bevy_mdl::format::{
    ControllerInput, TransitionStep,
    goldsrc::{self, Model},
};
use builder::{Controller, Sequence, Studio};
use glam::{Vec3, vec3};

fn parse(studio: &Studio) -> Model {
    goldsrc::parse(&studio.files("tiny")[0].1).unwrap()
}

#[test]
fn strips_alternate_and_fans_share_their_first_corner() {
    let model = parse(&Studio::tiny());
    let triangles = |part: usize| {
        let mesh = &model.body_groups[part].submodels[0].meshes[0];
        Vec::from_iter(mesh.triangles.iter().map(|t| t.map(|c| c.vertex)))
    };
    assert_eq!(triangles(0), [[0, 1, 2], [2, 1, 3]]);
    assert_eq!(triangles(1), [[0, 1, 3], [0, 3, 2]]);
}

#[test]
fn one_body_number_picks_for_every_part() {
    let mut studio = Studio::tiny();
    studio.body_groups.push(studio.body_groups[1].clone());
    let parts = parse(&studio).body_groups;
    let choices = |body| Vec::from_iter(parts.iter().map(|part| part.choice(body)));
    assert_eq!(choices(0), [0, 0, 0]);
    assert_eq!(choices(7), [0, 1, 2]);
    assert_eq!(choices(11), [0, 2, 0]);
}

#[test]
fn a_skin_family_out_of_range_is_the_first() {
    let model = parse(&Studio::tiny());
    let textures = [0, 1, 2].map(|family| model.texture_index(family, 0));
    assert_eq!(textures, [Some(0), Some(1), Some(0)]);
}

#[test]
fn values_add_to_the_default_and_motion_flags_zero_the_root() {
    let mut studio = Studio::tiny();
    studio.bones[0].2 = vec3(1.0, 2.0, 3.0);
    studio.sequences[1].motion = 0x2;
    let model = parse(&studio);
    let rise = &model.sequences[1];
    let last = rise.channels(&rise.clips[0], 0, &model.bones[0], 1);
    assert_eq!(last.position, vec3(1.0, 0.0, 23.0));
    assert!((last.rotation() * Vec3::X).abs_diff_eq(Vec3::Y, 1e-6));
    assert_eq!(rise.length(), 0.1);
}

#[test]
fn the_number_of_takes_sets_the_neutral_mix() {
    let neutral = |clips: usize| {
        let mut studio = Studio::tiny();
        studio.sequences[0] = Sequence {
            blend_range: [-10.0, 30.0],
            ..Sequence::of_root("aim", &vec![&[[0.0; 6]][..]; clips])
        };
        let grid = parse(&studio).sequences[0].blend;
        Vec::from_iter(grid.weights(grid.neutral()))
    };
    assert_eq!(neutral(1), [(0, 1.0)]);
    assert_eq!(neutral(2), [(0, 0.75), (1, 0.25)]);
    assert_eq!(neutral(3), neutral(2));
    assert_eq!(neutral(4), [(0, 0.375), (1, 0.125), (2, 0.375), (3, 0.125)]);
    assert_eq!(neutral(9), [(4, 1.0)]);
}

#[test]
fn controllers_of_rotations_are_in_radians() {
    let mut studio = Studio::tiny();
    let controller = |channel, input| Controller {
        bone: 1,
        channel,
        range: [0.0, 90.0],
        wraps: false,
        input,
    };
    studio.controllers = vec![controller(2, 0), controller(5, 4)];
    let model = parse(&studio);
    let expected = [None, None, Some(0), None, None, Some(1)];
    assert_eq!(model.bones[1].controllers, expected);
    assert_eq!(model.controllers[0].offset(255), 90.0);
    assert_eq!(model.controllers[1].offset(32), 45_f32.to_radians());
    assert_eq!(model.controllers[1].input, ControllerInput::Mouth);
}

#[test]
fn the_transition_table_leads_through_the_sequence_between() {
    let mut studio = Studio::tiny();
    studio.sequences.push(studio.sequences[0].clone());
    let nodes = [[1, 1, 0], [1, 2, 1], [2, 2, 0]];
    for (sequence, nodes) in studio.sequences.iter_mut().zip(nodes) {
        sequence.nodes = nodes;
    }
    studio.transitions = vec![vec![0, 2], vec![1, 0]];
    let graph = parse(&studio).transitions;
    let forwards = TransitionStep::forwards;
    assert_eq!(graph.route(forwards(0), 2), [forwards(1)]);
    assert!(graph.route(forwards(2), 0)[0].backwards);
}

#[test]
fn a_model_may_be_empty() {
    let (_, bytes) = Studio::default().files("null").remove(0);
    let model = companions::load(vec![("null.mdl".into(), bytes)]).unwrap();
    assert!(model.bones.is_empty() && model.missing.is_empty());
}
