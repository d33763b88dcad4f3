//! Damaged and hostile files.

use bevy_mdl::format::{Cause, FormatError, Place, kotor::*, limits};
use proptest::prelude::*;

use super::raw::*;
use crate::kotor_text::round_trip::{any_model, seeded};

fn error(change: impl FnOnce(&mut Raw) -> &mut Raw) -> FormatError {
    change(&mut Raw::k1()).read().unwrap_err()
}

fn limit_passed(error: &FormatError) -> Option<&'static str> {
    match error.cause() {
        Cause::PastLimit { what, .. } => Some(what),
        _ => None,
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_an_error() {
    let raw = Raw::k1();
    for length in 0..raw.mdl.len() {
        let error = parse_binary(&raw.mdl[..length], Some(&raw.mdx)).unwrap_err();
        assert!(matches!(error.cause(), Cause::Truncated { .. }), "{error}");
    }
    for length in 0..raw.mdx.len() {
        let error = parse_binary(&raw.mdl, Some(&raw.mdx[..length])).unwrap_err();
        assert!(error.companion().is_some(), "{error}");
    }
}

#[test]
fn a_node_that_is_its_own_ancestor_is_a_cycle() {
    let error = error(|raw| raw.array(BONE + 44, 500, &[ROOT as u32]));
    assert_eq!(error.place(), Place::Offset(12 + ROOT));
    assert_eq!(error.cause(), &Cause::Cycle { what: "a node" });
}

#[test]
fn wild_counts_and_indices_are_named_with_their_offset() {
    assert_eq!(
        error(|raw| raw.put(FACE + 28, &[3u16])).to_string(),
        "at offset 1213: vertex 3 does not exist: there are 3"
    );
    assert_eq!(
        error(|raw| raw.put(BONE + 4, &[9u16])).to_string(),
        "at offset 412: name 9 does not exist: there are 4"
    );
    let error = error(|raw| raw.put(MESH + 12, &[u32::MAX]));
    assert_eq!(error.place(), Place::Offset(12 + FACE));
    assert!(error.to_string().contains("a mesh's faces"));
}

#[test]
fn a_chain_deeper_than_the_limit_is_refused() {
    let chain = |links: usize| {
        let mut raw = Raw::k1();
        raw.array(BONE + 44, 500, &[3000u32])
            .put(3000 + 100 * links, &[0u8]);
        for at in (0..links - 1).map(|link| 3000 + 100 * link) {
            raw.array(at + 44, at + 80, &[at as u32 + 100]);
        }
        raw.read()
    };
    assert!(chain(limits::DEPTH.max - 2).is_ok());
    assert_eq!(
        limit_passed(&chain(limits::DEPTH.max - 1).unwrap_err()),
        Some(limits::DEPTH.what)
    );
}

#[test]
fn too_many_nodes_animations_or_letters_are_refused() {
    let many = vec![3000u32; 20_000];
    let nodes = error(|raw| raw.array(BONE + 44, 4000, &many));
    assert_eq!(limit_passed(&nodes), Some(limits::NODES.what));
    let animations = error(|raw| raw.array(88, 4000, &many));
    assert_eq!(limit_passed(&animations), Some(limits::ANIMATIONS.what));
    let name = error(|raw| raw.words(200, &[4000]).put(4000, &[b'a'; 2000]));
    assert_eq!(limit_passed(&name), Some(limits::NAME_BYTES.what));
}

#[test]
fn records_that_share_one_array_cannot_multiply_it() {
    assert!(Raw::k1().with_shared_keys(3).read().is_ok());
    let error = Raw::k1().with_shared_keys(50_000).read().unwrap_err();
    assert_eq!(limit_passed(&error), Some(limits::REPEATED_BYTES.what));
}

#[test]
fn keys_outside_the_pool_and_weights_without_a_bone_only_warn() {
    let model = Raw::k1()
        .put(RECORDS + 10, &[500u16])
        .put(1300, &[-1f32])
        .read()
        .unwrap();
    assert_eq!(model.warnings.len(), 2);
    assert_eq!(model.animations[0].nodes[1].controllers.len(), 2);
    let MeshKind::Skin(skin) = &model.nodes[2].mesh().unwrap().kind else {
        panic!("not a skin")
    };
    assert_eq!(
        (skin.joints[0], skin.weights[0]),
        ([0; 4], [0.0, 1.0, 0.0, 0.0])
    );
}

#[test]
fn a_box_that_contains_itself_costs_only_the_tree() {
    let mut raw = Raw::k1();
    raw.put(SKIN, &[0x221u16])
        .words(MESH + 332, &[3000])
        .words(3024, &[3000, 3000, 0, 0]);
    let model = raw.read().unwrap();
    assert_eq!(
        model.nodes[2].mesh().unwrap().kind,
        MeshKind::Walkmesh(Walkmesh::default())
    );
    assert!(matches!(model.warnings[0].cause(), Cause::Cycle { .. }));
}

/// Words that are NaN, infinite, huge or tiny as floats, and wild or plausible as integers.
fn any_word() -> impl Strategy<Value = u32> {
    let special = vec![
        u32::MAX,
        0x7FC0_0000,
        0x7F80_0000,
        0xFF7F_FFFF,
        0x8000_0000,
        0,
    ];
    prop_oneof![prop::sample::select(special), 0..3000u32, any::<u32>()]
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_damaged_file_gives_an_error_or_a_sound_model(
        model in any_model().prop_map(super::round_trip::compilable),
        damage in prop::collection::vec((any::<prop::sample::Index>(), any_word()), 1..12),
    ) {
        let BinaryFiles { mdl, mdx } = write_binary(&model, &WriteOptions::default())?;
        let mut both = [&mdl[..], &mdx].concat();
        for (place, word) in damage {
            let at = 4 + place.index(both.len() - 8);
            both[at..at + 4].copy_from_slice(&word.to_le_bytes());
        }
        let (mdl, mdx) = both.split_at(mdl.len());
        if let Ok(mut model) = parse_binary(mdl, Some(mdx)) {
            model.warnings.clear();
            let printed = format!("{model:?}");
            let mut words = printed.split(|letter: char| !letter.is_alphanumeric());
            prop_assert!(!words.any(|word| matches!(word, "NaN" | "inf")));
            // The text writer checks every index and length, and has room for any model.
            write_text(&model)?;
        }
    }
}
