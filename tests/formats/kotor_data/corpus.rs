//! Every real table, GFF file, walkmesh and LIP, loose or in an archive.

use std::{collections::BTreeMap, fs, path::Path, sync::LazyLock};

use bevy_mdl::format::{
    FormatError,
    kotor::{
        archive::{Key, Span, parse_bif, parse_capsule},
        bwm::{Bwm, BwmKind, Edge},
        gff::{Gff, Value},
        lip::Lip,
        module::{AreaObjects, AreaSettings, ModuleInfo, WindPower},
        rows::*,
        table::Table,
        template::*,
    },
};
use glam::Vec3;

use super::soundness;
use crate::support::corpus;

/// By lower-case path, in which an archive counts as a folder.
static FILES: LazyLock<BTreeMap<String, Vec<u8>>> = LazyLock::new(|| {
    let mut files = BTreeMap::new();
    for folder in ["kotor", "kotor-modules"] {
        gather(&corpus(folder), folder, &mut files);
    }
    files
});

fn gather(path: &Path, name: &str, files: &mut BTreeMap<String, Vec<u8>>) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap().map(Result::unwrap) {
            let name = format!("{name}/{}", entry.file_name().display());
            gather(&entry.path(), &name.to_lowercase(), files);
        }
        return;
    }
    let bytes = fs::read(path).unwrap();
    let fetch = |span: Span| {
        Ok::<_, FormatError>(bytes[span.offset as usize..][..span.size as usize].to_vec())
    };
    let inside: Vec<_> = match name.rsplit('.').next() {
        Some("erf" | "mod" | "rim") => (parse_capsule(bytes.len() as u64, fetch)
            .unwrap()
            .into_iter())
        .map(|entry| (entry.id.to_string(), entry.span))
        .collect(),
        Some("bif") => {
            let spans = parse_bif(bytes.len() as u64, fetch).unwrap();
            let names = names_in_bif(path);
            let name = |index| names.get(&index).cloned().unwrap_or(format!("{index}"));
            (0..).map(name).zip(spans).collect()
        }
        _ => Vec::new(),
    };
    for (resource, span) in inside {
        files.insert(format!("{name}/{resource}"), fetch(span).unwrap());
    }
    files.insert(name.to_owned(), bytes);
}

/// None for a BIF that is outside an install.
fn names_in_bif(path: &Path) -> BTreeMap<usize, String> {
    let Ok(key) = fs::read(path.parent().unwrap().with_file_name("chitin.key")) else {
        return BTreeMap::new();
    };
    let key = Key::parse(&key).unwrap();
    let file_name = path.file_name().unwrap().to_str().unwrap();
    (key.entries.iter())
        .filter(|entry| key.bifs[entry.bif].ends_with(file_name))
        .map(|entry| (entry.index, entry.id.to_string()))
        .collect()
}

fn file(path: &str) -> &'static [u8] {
    &FILES[&format!("kotor-modules/{path}")]
}

/// Checks every file whose name ends so, and counts them.
fn each<T, E: std::fmt::Display>(ending: &str, read: impl Fn(&[u8]) -> Result<T, E>) -> usize {
    let files = FILES.iter().filter(|(path, _)| path.ends_with(ending));
    files
        .map(|(path, bytes)| read(bytes).unwrap_or_else(|error| panic!("{path}: {error}")))
        .collect::<Vec<_>>()
        .len()
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_file_with_one_of_the_signatures_reads() {
    let mut counts = [0; 4];
    for (path, bytes) in FILES.iter() {
        let (kind, parses) = match bytes.get(..8).unwrap_or_default() {
            [b'2', b'D', b'A', ..] => (0, soundness::table(bytes)),
            [.., b'V', b'3', b'.', b'2'] => (1, soundness::gff(bytes)),
            b"BWM V1.0" => (2, soundness::walkmesh(bytes)),
            b"LIP V1.0" => (3, soundness::lip(bytes)),
            _ => continue,
        };
        assert!(parses, "{path}");
        counts[kind] += 1;
    }
    assert_eq!(counts, [15, 361, 26, 3]);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_template_and_module_has_its_view() {
    let counts = [
        each(".utc", Creature::parse),
        each(".utd", Door::parse),
        each(".utp", Placeable::parse),
        each(".uti", Item::parse),
        each(".ifo", ModuleInfo::parse),
        each(".are", AreaSettings::parse),
        each(".git", AreaObjects::parse),
    ];
    assert_eq!(counts, [120, 38, 37, 23, 9, 9, 9]);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn every_row_of_the_games_tables_has_its_view() {
    macro_rules! each_row {
        ($name:literal, $view:ty) => {
            each($name, |bytes| {
                Table::parse(bytes)?
                    .rows()
                    .try_for_each(|row| <$view>::from_row(row).map(drop))
            })
        };
    }
    let counts = [
        each_row!("/appearance.2da", Appearance),
        each_row!("/baseitems.2da", BaseItem),
        each_row!("/creaturespeed.2da", CreatureSpeed),
        each_row!("/surfacemat.2da", Surface),
        each_row!("/animations.2da", Playback),
    ];
    assert_eq!(counts, [2, 2, 1, 1, 1]);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn a_creature_leads_through_the_tables_to_its_parts() {
    let table = |name| Table::parse(file(&format!("k1/data/2da.bif/{name}.2da"))).unwrap();
    let (appearances, heads, bases) = (table("appearance"), table("heads"), table("baseitems"));
    let jedi = Creature::parse(file("k1/override/cast_jedi.utc")).unwrap();
    assert_eq!((&jedi.tag[..], jedi.good_evil), ("Cast_Jedi", Some(70)));
    let worn = |slot| {
        let item = Item::parse(file(&format!(
            "k1/override/{}.uti",
            jedi.item_in(slot).unwrap()
        )))
        .unwrap();
        (
            BaseItem::from_row(bases.row(item.base_item.unwrap()).unwrap()).unwrap(),
            item,
        )
    };
    let looks = Appearance::from_row(appearances.row(jedi.appearance.unwrap()).unwrap()).unwrap();
    let (base, armour) = worn(Slot::Body);
    let outfit = &looks.outfits[&base.outfit.unwrap()];
    assert_eq!(
        (&outfit.model[..], outfit.texture.as_deref()),
        ("pfbhm", Some("pfbh"))
    );
    assert_eq!(armour.texture_variation, Some(4));
    let head = Head::from_row(heads.row(looks.head.unwrap()).unwrap());
    assert_eq!(head.model.as_deref(), Some("p_juhanih"));
    let (base, _) = worn(Slot::RightHand);
    assert_eq!(
        (base.class.as_deref(), base.wield),
        (Some("w_shortsbr"), Some(Wield::Blade))
    );

    let sith = Item::parse(file("k1/override/ptar_sitharmor.uti")).unwrap();
    assert_eq!(sith.disguise, Some(28));
    let normal = CreatureSpeed::from_row(table("creaturespeed").row(4).unwrap()).unwrap();
    assert_eq!((normal.walk, normal.run), (Some(1.7), Some(5.4)));
    let types = (appearances.rows()).map(|row| Appearance::from_row(row).unwrap().model_type);
    assert_eq!(
        types.filter(|&kind| kind == ModelType::Dressed).count(),
        312
    );
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn modules_have_their_known_settings_and_objects() {
    let info = ModuleInfo::parse(file("k1/modules/danm13.rim/module.ifo")).unwrap();
    assert_eq!(info.area, "m13aa");
    assert!(
        info.entry_position
            .abs_diff_eq(Vec3::new(187.3115, 74.3389, 12.6189), 1e-3)
    );
    assert!((info.entry_yaw.to_degrees() - 90.0).abs() < 0.01);
    let area = AreaSettings::parse(file("k1/modules/danm13.rim/m13aa.are")).unwrap();
    let (fog, grass) = (area.fog.unwrap(), area.grass.unwrap());
    assert_eq!(
        (fog.near, fog.far, fog.color),
        (25.0, 500.0, [214, 171, 169])
    );
    assert_eq!((area.ambient, area.wind), ([67, 63, 50], WindPower::Light));
    assert_eq!((&grass.texture[..], grass.density), ("lda_grass2", 4.0));

    let base = AreaObjects::parse(file("k1/modules/bek_cast.rim/m11aa.git")).unwrap();
    let lists = [
        &base.creatures,
        &base.items,
        &base.doors,
        &base.placeables,
        &base.waypoints,
    ];
    assert_eq!(
        (lists.map(Vec::len), base.triggers.len()),
        ([6, 1, 13, 2, 32], 9)
    );
    assert!((base.creatures[0].yaw + 2.583).abs() < 1e-3);
    let forward = base.cameras[0].rotation * Vec3::NEG_Z;
    assert!(forward.abs_diff_eq(Vec3::new(0.421, 0.8947, -0.1495), 1e-3));
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn the_neighbours_of_real_rooms_share_edges_and_their_outlines_close() {
    let count = each(".wok", |bytes| {
        let room = Bwm::parse(bytes)?;
        let ends = |edge: Edge| {
            let corners = room.faces[edge.face as usize].corners;
            [0, 1].map(|step| corners[usize::from(edge.corner + step) % 3])
        };
        assert_eq!(room.kind, BwmKind::Room);
        for (face, sides) in (0..).zip(&room.neighbours) {
            for (corner, other) in (0..).zip(sides) {
                let [from, to] = ends(Edge { face, corner });
                assert!(other.is_none_or(|other| ends(other) == [to, from]));
            }
        }
        for outline in &room.outlines {
            for (border, next) in outline.iter().zip(outline.iter().cycle().skip(1)) {
                assert_eq!(ends(border.edge)[1], ends(next.edge)[0]);
            }
        }
        Ok::<_, FormatError>(())
    });
    assert_eq!(count, 16);
}

#[test]
#[ignore = "needs BEVY_MDL_CORPUS"]
fn odd_files_have_their_known_values() {
    let room = Bwm::parse(file("formats/m02ac_02g.wok")).unwrap();
    assert_eq!(
        (room.faces.len(), room.neighbours.len(), room.outlines.len()),
        (184, 52, 2)
    );
    let door = Bwm::parse(file("k1/override/dor_lts060.dwk")).unwrap();
    assert!(
        door.use_points[1]
            .unwrap()
            .abs_diff_eq(Vec3::new(0.0, 1.3447, 0.0), 1e-4)
    );

    let line = Lip::parse(file("formats/nm05aazaal03099_.lip")).unwrap();
    assert_eq!(line.keys.len(), 47);
    assert_eq!(
        (line.keys[46].time, line.keys[46].shape.index()),
        (line.length, 14)
    );

    let every = Gff::parse(file("formats/test.gff")).unwrap().root;
    assert_eq!(every.fields().len(), 18);
    assert_eq!(every.get("uint64"), Some(&Value::U64(1 << 32)));
    assert_eq!(every.get("double"), Some(&Value::F64(12.345678901234)));
    assert_eq!(
        Table::parse(file("formats/itemcreate.2da"))
            .unwrap()
            .rows()
            .len(),
        0
    );
}
