//! Reads a file in every way that fits it, and checks what the parsers promise of the result.
//!
//! Each function says whether the file parsed. The fuzz targets use them too.

use bevy_mdl::format::kotor::{
    bwm::Bwm,
    gff::Gff,
    lip::Lip,
    module::{AreaObjects, AreaSettings, ModuleInfo},
    rows::{Appearance, BaseItem, CreatureSpeed, Head, Playback, Surface},
    table::Table,
    template::{Creature, Door, Item, Placeable},
};

/// Whether a file parses as a 2DA.
pub fn table(bytes: &[u8]) -> bool {
    let Ok(table) = Table::parse(bytes) else {
        return false;
    };
    let last = table
        .rows()
        .len()
        .checked_sub(1)
        .and_then(|last| table.row(last));
    for row in table.rows().take(8).chain(last) {
        for column in table.columns() {
            match row.number(column) {
                Ok(number) => assert!(number.is_none_or(f32::is_finite)),
                Err(error) => assert!(error.field().is_some()),
            }
        }
        let _ = Head::from_row(row);
        let faults = [
            Appearance::from_row(row).err(),
            BaseItem::from_row(row).err(),
            CreatureSpeed::from_row(row).err(),
            Playback::from_row(row).err(),
            Surface::from_row(row).err(),
        ];
        assert!(faults.iter().flatten().all(|error| error.field().is_some()));
    }
    true
}

/// Whether a file parses as a GFF.
pub fn gff(bytes: &[u8]) -> bool {
    if Gff::parse(bytes).is_err() {
        return false;
    }
    let check_info = |info: ModuleInfo| {
        assert!(info.entry_position.is_finite() && info.entry_yaw.is_finite());
    };
    let check_settings = |area: AreaSettings| {
        assert!(
            area.fog
                .is_none_or(|fog| fog.near.is_finite() && fog.far.is_finite())
        );
        assert!(area.grass.is_none_or(|grass| grass.density > 0.0));
    };
    let faults = [
        Creature::parse(bytes).err(),
        Door::parse(bytes).err(),
        Item::parse(bytes).err(),
        Placeable::parse(bytes).err(),
        ModuleInfo::parse(bytes).map(check_info).err(),
        AreaSettings::parse(bytes).map(check_settings).err(),
        AreaObjects::parse(bytes).map(check_objects).err(),
    ];
    assert!(faults.iter().flatten().all(|error| error.field().is_some()));
    true
}

fn check_objects(area: AreaObjects) {
    let lists = [
        area.creatures,
        area.items,
        area.doors,
        area.placeables,
        area.waypoints,
    ];
    for object in lists.iter().flatten() {
        assert!(object.position.is_finite() && object.yaw.is_finite());
    }
    for trigger in area.triggers {
        assert!(trigger.outline.iter().all(|corner| corner.is_finite()));
    }
    for camera in area.cameras {
        assert!(camera.position.is_finite() && camera.rotation.is_normalized());
    }
}

/// Whether a file parses as a walkmesh.
pub fn walkmesh(bytes: &[u8]) -> bool {
    let Ok(mesh) = Bwm::parse(bytes) else {
        return false;
    };
    for corner in mesh.faces.iter().flat_map(|face| face.corners) {
        assert!(mesh.vertices[corner as usize].is_finite());
    }
    let borders = mesh.outlines.iter().flatten().map(|border| &border.edge);
    for edge in mesh.neighbours.iter().flatten().flatten().chain(borders) {
        assert!((edge.face as usize) < mesh.faces.len() && edge.corner < 3);
    }
    assert!(mesh.neighbours.len() <= mesh.faces.len() && mesh.offset().is_finite());
    assert!(
        mesh.use_points
            .iter()
            .flatten()
            .all(|point| point.is_finite())
    );
    true
}

/// Whether a file parses as a LIP.
pub fn lip(bytes: &[u8]) -> bool {
    let Ok(lip) = Lip::parse(bytes) else {
        return false;
    };
    assert!(lip.length.is_finite() && lip.keys.is_sorted_by_key(|key| key.time));
    assert!((lip.keys.iter()).all(|key| key.time.is_finite() && key.shape.index() < 16));
    true
}
