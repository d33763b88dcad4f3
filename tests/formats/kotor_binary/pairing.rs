//! Whether an MDX is its MDL's.

use bevy_mdl::format::{Cause, FormatError, kotor::*};
use glam::Vec3;

use super::{compile, model, raw::Raw, sample};

/// A strip of 200 vertices that is 1 m long.
fn strip() -> Raw {
    let point = |index: u32| [(index / 2) as f32 / 100.0, (index % 2) as f32 / 100.0, 0.3];
    let mesh = build!(Mesh {
        positions: (0..200).map(point).collect(),
        triangles: (0..198).map(|it| [it, it + 1, it + 2]).collect(),
    });
    let nodes = [
        ("root", None, NodeKind::Dummy),
        ("strip", Some(0), NodeKind::Mesh(mesh.into())),
    ];
    compile(&model(nodes), Game::K1)
}

/// The strip, with its positions changed in the MDX alone.
fn moved(change: impl Fn(usize, &[Vec3]) -> Vec3) -> Raw {
    let mut raw = strip();
    let old = bytemuck::pod_collect_to_vec(&raw.mdx[..200 * 12]);
    let new = Vec::from_iter((0..200).map(|index| change(index, &old)));
    raw.mdx[..200 * 12].copy_from_slice(bytemuck::cast_slice(&new));
    raw
}

#[track_caller]
fn assert_refused(read: Result<Model, FormatError>) {
    let error = read.unwrap_err();
    assert!(
        matches!(error.cause(), Cause::WrongCompanion { .. }),
        "{error}"
    );
    assert_eq!(error.companion(), Some("the .mdx file"));
}

#[test]
fn an_mdx_that_lost_a_byte_or_is_another_model_s_is_refused() {
    assert_refused(sample("mdx-shifted/tiles").read());
    let mut stale = sample("mdx-stale/tiles");
    assert_refused(stale.read());
    stale.mdx.truncate(384);
    assert_refused(stale.read());

    for lost in [0, 1000, 2300] {
        let mut raw = strip();
        raw.mdx.remove(lost);
        assert_refused(raw.read());
    }
    assert_refused(moved(|index, old| old[index * 77 % 200]).read());
}

#[test]
fn a_wrong_length_or_a_small_difference_loads() {
    let mut raw = moved(|index, old| old[index] + 0.08);
    assert_eq!(raw.read().unwrap().warnings, []);
    raw.mdx.extend([0; 8]);
    let model = raw.read().unwrap();
    assert_eq!(model.nodes[1].mesh().unwrap().positions[0][0], 0.08);
    let [warning] = &model.warnings[..] else {
        panic!("{:?}", model.warnings)
    };
    assert!(
        warning
            .to_string()
            .contains("2420 bytes, and its MDL declares 2412")
    );
}

#[test]
fn a_mesh_that_was_moved_whole_loads_with_a_warning() {
    let model = moved(|index, old| old[index] + 0.5).read().unwrap();
    assert!(
        model.warnings[0]
            .to_string()
            .contains("200 of the 200 vertices of \"strip\"")
    );
}

#[test]
fn a_damaged_copy_is_not_held_against_the_mdx() {
    for junk in [[0f32; 2], [500.0, 501.0]] {
        let mut raw = strip();
        let mesh = raw.follow(raw.follow(raw.follow(40) + 44)) + 80;
        raw.put(raw.follow(mesh + 328), &[junk; 300]);
        assert_eq!(raw.read(), strip().read());
    }
}
