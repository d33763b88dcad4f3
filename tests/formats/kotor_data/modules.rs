//! IFO, ARE and GIT.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy_mdl::format::kotor::module::*;
use glam::Vec3;

use super::build::{Stored::*, *};

fn numbers<const N: usize>(labels: [&'static str; N], numbers: [f32; N]) -> Fields {
    labels.into_iter().zip(numbers.map(float)).collect()
}

pub fn info() -> Fields {
    let labels = [
        "Mod_Entry_X",
        "Mod_Entry_Y",
        "Mod_Entry_Z",
        "Mod_Entry_Dir_X",
    ];
    let mut fields = numbers(labels, [1.0, 2.0, 3.0, -5.0]);
    fields.push(("Mod_Entry_Area", resource("porch")));
    fields.push((
        "Mod_Area_list",
        list([vec![("Area_Name", resource("Hall"))]]),
    ));
    fields
}

pub fn settings() -> Fields {
    let labels = [
        "SunFogNear",
        "SunFogFar",
        "MoonFogFar",
        "Grass_Density",
        "Grass_QuadSize",
    ];
    let mut fields = numbers(labels, [5.0, 70.0, 9.0, 4.0, 0.75]);
    fields.extend([
        ("SunFogOn", Word(0, 1)),
        ("MoonFogOn", Word(0, 1)),
        ("SunFogColor", Word(4, 0x67_92b1)),
        ("DynAmbientColor", Word(4, 0xff03_0201)),
        ("WindPower", int(2)),
        ("Grass_TexName", resource("Lawn")),
        ("Grass_Prob_LR", float(0.25)),
        ("Grass_Prob_UL", float(0.75)),
    ]);
    fields
}

pub fn objects() -> Fields {
    let facing = |name, x, y| {
        let labels = [
            "XPosition",
            "YPosition",
            "ZPosition",
            "XOrientation",
            "YOrientation",
        ];
        let template = vec![("TemplateResRef", resource(name))];
        [numbers(labels, [1.0, 2.0, 3.0, x, y]), template].concat()
    };
    let turned = numbers(["X", "Y", "Z", "Bearing"], [4.0, 5.0, 6.0, 0.5]);
    let link = vec![
        ("Tag", string("Gate")),
        ("LinkedToModule", resource("Yard")),
        ("LinkedTo", string("Step")),
    ];
    let corner = numbers(["PointX", "PointY", "PointZ"], [-1.0, 0.5, 0.25]);
    let outline = vec![
        ("LinkedTo", string("")),
        ("Geometry", list([corner, vec![]])),
    ];
    let lens = numbers(["Height", "Pitch", "FieldOfView"], [1.5, 90.0, 90.0]);
    let camera = vec![
        ("CameraID", int(3)),
        ("Position", Data(17, floats(&[7.0, 8.0, 9.0]))),
        // A quarter turn to the left, and not of unit length.
        ("Orientation", Data(16, floats(&[2.0, 0.0, 0.0, 2.0]))),
    ];
    vec![
        (
            "Creature List",
            list([facing("Guard", 3.0, 0.0), facing("lost", 0.0, -0.0)]),
        ),
        ("List", list([facing("gun", -1.0, 0.0)])),
        ("WaypointList", list([facing("", 0.0, -1.0)])),
        ("Door List", list([[turned.clone(), link].concat()])),
        ("Placeable List", list([turned])),
        (
            "TriggerList",
            list([[facing("trap", 1.0, 0.0), outline].concat()]),
        ),
        ("CameraList", list([[lens, camera].concat()])),
    ]
}

#[test]
fn a_module_names_its_area_and_its_entry() {
    let module = ModuleInfo::parse(&gff(info())).unwrap();
    assert_eq!(module.area, "hall");
    assert_eq!(
        (module.entry_position, module.entry_yaw),
        (Vec3::new(1.0, 2.0, 3.0), FRAC_PI_2)
    );
    assert_eq!(
        ModuleInfo::parse(&gff(info()[..5].to_vec())).unwrap().area,
        "porch"
    );
    let error = ModuleInfo::parse(&gff(vec![])).unwrap_err();
    assert_eq!(error.field(), Some("Mod_Area_list"));
}

#[test]
fn an_area_has_fog_light_wind_and_grass() {
    let area = AreaSettings::parse(&gff(settings())).unwrap();
    assert_eq!(
        area.fog,
        Some(build!(Fog {
            near: 5.0,
            far: 70.0,
            color: [0xb1, 0x92, 0x67]
        }))
    );
    assert_eq!((area.ambient, area.wind), ([1, 2, 3], WindPower::Strong));
    let grass = build!(Grass {
        texture: "lawn".into(),
        density: 4.0,
        size: 0.75,
        chances: [0.0, 0.25, 0.75, 0.0]
    });
    assert_eq!(area.grass, Some(grass));
}

#[test]
fn fog_and_grass_have_switches() {
    let with = |field| AreaSettings::parse(&gff([vec![field], settings()].concat())).unwrap();
    assert_eq!(with(("SunFogOn", int(0))).fog, None);
    assert_eq!(with(("IsNight", int(1))).fog.unwrap().far, 9.0);
    assert_eq!(with(("Grass_Density", float(0.0))).grass, None);
    assert_eq!(with(("Grass_TexName", resource(""))).grass, None);
}

#[test]
fn a_facing_becomes_a_yaw_and_a_bearing_is_one() {
    let area = AreaObjects::parse(&gff(objects())).unwrap();
    let guard = &area.creatures[0];
    assert_eq!(
        (guard.template.as_deref(), &guard.tag),
        (Some("guard"), &None)
    );
    assert_eq!(
        (guard.position, guard.yaw),
        (Vec3::new(1.0, 2.0, 3.0), -FRAC_PI_2)
    );
    assert_eq!(guard.raw.number("XOrientation"), Ok(Some(3.0)));
    assert_eq!([area.creatures[1].yaw, area.items[0].yaw], [0.0, FRAC_PI_2]);
    assert_eq!(
        (&area.waypoints[0].template, area.waypoints[0].yaw.abs()),
        (&None, PI)
    );
    for object in [&area.doors[0], &area.placeables[0]] {
        assert_eq!(
            (object.position, object.yaw),
            (Vec3::new(4.0, 5.0, 6.0), 0.5)
        );
    }
}

#[test]
fn doors_lead_somewhere_and_triggers_have_outlines() {
    let area = AreaObjects::parse(&gff(objects())).unwrap();
    let (door, trigger) = (&area.doors[0], &area.triggers[0]);
    let yard = build!(Destination {
        module: Some("yard".into()),
        tag: Some("Step".into())
    });
    assert_eq!(
        (door.tag.as_deref(), &door.destination),
        (Some("Gate"), &Some(yard))
    );
    assert_eq!(
        (trigger.instance.yaw, &trigger.instance.destination),
        (0.0, &None)
    );
    assert_eq!(trigger.outline, [Vec3::new(-1.0, 0.5, 0.25), Vec3::ZERO]);
}

#[test]
fn a_camera_with_a_pitch_of_90_looks_level_along_its_yaw() {
    let camera = &AreaObjects::parse(&gff(objects())).unwrap().cameras[0];
    assert_eq!(
        (camera.id, camera.field_of_view),
        (Some(3), Some(FRAC_PI_2))
    );
    assert_eq!(
        (camera.position, camera.height),
        (Vec3::new(7.0, 8.0, 9.0), 1.5)
    );
    assert!((camera.rotation * Vec3::NEG_Z).abs_diff_eq(Vec3::NEG_X, 1e-6));
    assert!((camera.rotation * Vec3::Y).abs_diff_eq(Vec3::Z, 1e-6));
}

#[test]
fn a_saved_game_is_told_by_its_flag() {
    let is_saved = |fields| AreaObjects::parse(&gff(fields)).unwrap().is_saved_game;
    let flag = |value| vec![("UseTemplates", Word(0, value))];
    assert_eq!(
        [flag(0), flag(1), vec![]].map(is_saved),
        [true, false, false]
    );
}

#[test]
fn a_number_that_is_not_finite_is_named_by_its_path() {
    let trigger = vec![(
        "Geometry",
        list([vec![], vec![("PointY", float(f32::NAN))]]),
    )];
    let error = AreaObjects::parse(&gff(vec![("TriggerList", list([trigger]))])).unwrap_err();
    assert_eq!(
        error.to_string(),
        "in TriggerList[0]/Geometry[1]/PointY: at offset 104: expected a finite number, found \"NaN\""
    );
}
