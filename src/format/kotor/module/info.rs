//! IFO files.

use glam::Vec3;

use super::yaw_facing;
use crate::format::{
    Place,
    kotor::{
        FieldError,
        faults::unexpected,
        gff::{Gff, Struct},
    },
};

const AREAS: &str = "Mod_Area_list";

/// `module.ifo`, which names a module's area and says where the player comes in.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModuleInfo {
    /// The name of the area's ARE, GIT, LYT and VIS. It need not be the module's name.
    pub area: String,
    /// Where the player starts.
    pub entry_position: Vec3,
    /// Which way the player faces there.
    pub entry_yaw: f32,
    /// Every field of the file.
    pub raw: Struct,
}

impl ModuleInfo {
    /// Reads an IFO file. One that names no area is an error.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        let raw = Gff::parse(bytes)?.root;
        let listed = raw.read_list(AREAS, |area| area.resource("Area_Name"))?;
        let area = match listed.into_iter().flatten().next() {
            Some(area) => area,
            None => raw.resource("Mod_Entry_Area")?.ok_or_else(|| {
                let fault = unexpected(Place::WholeFile, "the name of an area", "none");
                FieldError::within(fault, AREAS)
            })?,
        };
        Ok(Self {
            area,
            entry_position: raw
                .numbers(["Mod_Entry_X", "Mod_Entry_Y", "Mod_Entry_Z"])?
                .into(),
            entry_yaw: yaw_facing(raw.numbers(["Mod_Entry_Dir_X", "Mod_Entry_Dir_Y"])?),
            raw,
        })
    }
}
