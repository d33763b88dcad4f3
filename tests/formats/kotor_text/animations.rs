//! Key lists, events, and the binding of animations to nodes.

use bevy_mdl::format::{Keys, kotor::*};
use glam::Vec3;

use super::{assert_near, model, text, try_read};

const ARM: &str =
    "node dummy hip;parent m;endnode;node trimesh arm;parent hip;position 1 2 3;endnode";

fn arm_keys(statements: &str) -> String {
    format!("{ARM};newanim wave m;node dummy arm;parent hip;{statements};endnode;doneanim wave m")
}

fn last_controllers(model: &Model) -> &[Controller] {
    &model.animations[0].nodes.last().unwrap().controllers
}

#[test]
fn position_keys_become_offsets_in_every_form() {
    for list in [
        "positionkey;0 1 2 3;1 1 2 5;endlist",
        "positionkey 2;0 1 2 3;1 1 2 5",
        "positionkey 9;1 1 2 5;0 1 2 3;endlist",
        "controller8key;0 1 2 3;1 1 2 5;alphakey;endlist",
    ] {
        let keys = Keys::linear([(0.0, [0.0; 3]), (1.0, [0.0, 0.0, 2.0])]);
        let id = ControllerId::Position;
        assert_eq!(
            last_controllers(&model(&arm_keys(list))),
            [Controller { id, keys }],
            "{list}"
        );
    }
}

#[test]
fn early_mdlops_wrote_offsets() {
    for (version, z) in [("0.5", 4.0), ("0.6.1alpha1", 1.0), ("1.0.1", 1.0)] {
        let body = text(&arm_keys("positionkey;0 0 0 4"));
        let model = try_read(&format!(
            "# mdlops ver: {version} from KOTOR binary source\n{body}"
        ))
        .unwrap();
        assert_eq!(last_controllers(&model)[0].keys.sample::<3>(0.0)[2], z);
    }
}

#[test]
fn bezier_handles_stay_relative() {
    let model = model(&arm_keys("positionbezierkey;0 1 2 4 0 0 -1 0 0 2;endlist"));
    let expected = Keys::bezier([(0.0, [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], [0.0, 0.0, 2.0]])]);
    assert_eq!(last_controllers(&model)[0].keys, expected);
}

#[test]
fn a_plain_value_is_one_key() {
    let model = model(&arm_keys("orientation 0 0 1 1.5707963"));
    assert_near(
        last_controllers(&model)[0].keys.sample_rotation(9.0) * Vec3::X,
        Vec3::Y,
    );
}

#[test]
fn keys_that_do_not_suit_the_node_are_kept() {
    let model = model(&arm_keys(
        "birthratekey;0 5;endlist;controller100key;0 1 1 1;endlist;radius 3",
    ));
    let ids = Vec::from_iter(last_controllers(&model).iter().map(|c| c.id));
    let birthrate = ControllerId::Emitter(EmitterProperty::Birthrate);
    assert_eq!(ids, [birthrate, ControllerId::SelfIllumination]);
    assert_eq!(model.warnings, []);
}

#[test]
fn of_two_keywords_with_one_id_the_node_s_own_wins() {
    for keys in [
        "radiuskey;0 2;birthratekey;0 5",
        "birthratekey;0 5;radiuskey;0 2",
    ] {
        let model = model(&format!(
            "node light l;parent m;endnode;newanim a m;node dummy l;parent m;{keys};endnode;doneanim a m"
        ));
        let (id, keys) = (ControllerId::Radius, Keys::linear([(0.0, [2.0])]));
        assert_eq!(last_controllers(&model), [Controller { id, keys }]);
        assert_eq!(model.warnings.len(), 1);
    }
}

#[test]
fn keys_of_no_known_property_are_named_once() {
    let model = model(&arm_keys("alfakey;0 1;endlist;alfakey;0 1;endlist"));
    let [warning] = &model.warnings[..] else {
        panic!("{:?}", model.warnings)
    };
    assert!(warning.to_string().contains("`alfa` are dropped"));
}

#[test]
fn ancestors_that_are_left_out_are_filled_in() {
    let model = model(&arm_keys(""));
    let nodes = model.animations[0].nodes.iter();
    let outline = Vec::from_iter(nodes.map(|n| (&*n.name, n.parent, n.target)));
    assert_eq!(
        outline,
        [
            ("m", None, Some(0)),
            ("hip", Some(0), Some(1)),
            ("arm", Some(1), Some(2))
        ]
    );
}

#[test]
fn twins_are_told_apart_by_their_parents() {
    let model = model(
        "node dummy twin;parent m;endnode;node dummy hip;parent m;endnode;node dummy twin;parent hip;endnode;\
         newanim a m;node dummy twin;parent hip;endnode;node dummy twin;parent m;endnode;doneanim a m",
    );
    let targets = Vec::from_iter(model.animations[0].nodes.iter().map(|n| n.target.unwrap()));
    assert_eq!(targets, [0, 1, 2, 3]);
    assert_eq!(model.animations[0].nodes[3].parent, Some(2));
}

#[test]
fn events_come_singly_or_in_a_list() {
    let model = model(
        "newanim low kick m;length 2;transtime 0.25;animroot hip;event 1.5 hit;\
         eventlist;0.5 snd_footstep;endlist;doneanim low kick m",
    );
    let animation = &model.animations[0];
    assert_eq!((&*animation.name, &*animation.root), ("low kick", "hip"));
    assert_eq!((animation.length, animation.transition_time), (2.0, 0.25));
    let events = Vec::from_iter(animation.events.iter().map(|e| (e.time, &*e.name)));
    assert_eq!(events, [(1.5, "hit"), (0.5, "snd_footstep")]);
}
