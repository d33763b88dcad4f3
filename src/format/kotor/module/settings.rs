//! ARE files.

use crate::format::kotor::{
    FieldError,
    gff::{Gff, Struct},
};

/// An ARE file, which holds an area's fog, light, wind and grass.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AreaSettings {
    /// The day's fog, or the night's if the file says that it is night.
    pub fog: Option<Fog>,
    /// The ambient light on objects, as sRGB. Rooms have lightmaps instead.
    pub ambient: [u8; 3],
    /// How hard the wind blows.
    pub wind: WindPower,
    /// What grows on the faces of the walkmeshes whose material has grass.
    pub grass: Option<Grass>,
    /// Every field of the file.
    pub raw: Struct,
}

/// Fog that thickens evenly with distance from the eye.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fog {
    /// The distance at which it starts.
    pub near: f32,
    /// The distance at which it hides everything.
    pub far: f32,
    /// As sRGB.
    pub color: [u8; 3],
}

/// How hard the wind blows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum WindPower {
    /// 0 or less in the file.
    #[default]
    Still,
    /// 1.
    Light,
    /// 2 or more.
    Strong,
}

/// The tufts of grass of an area.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Grass {
    /// A texture of four pictures, two by two.
    pub texture: String,
    /// Tufts on a square metre. It is above 0.
    pub density: f32,
    /// The width of a tuft.
    pub size: f32,
    /// The chances of the lower left, lower right, upper left and upper right picture.
    pub chances: [f32; 4],
}

impl AreaSettings {
    /// Reads an ARE file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        let raw = Gff::parse(bytes)?.root;
        Ok(Self {
            fog: fog(&raw)?,
            ambient: color(&raw, "DynAmbientColor")?,
            wind: match raw.integer::<i64>("WindPower")?.unwrap_or(0) {
                ..=0 => WindPower::Still,
                1 => WindPower::Light,
                2.. => WindPower::Strong,
            },
            grass: grass(&raw)?,
            raw,
        })
    }
}

fn fog(raw: &Struct) -> Result<Option<Fog>, FieldError> {
    let [is_on, near, far, tint] = if raw.flag("IsNight")? {
        ["MoonFogOn", "MoonFogNear", "MoonFogFar", "MoonFogColor"]
    } else {
        ["SunFogOn", "SunFogNear", "SunFogFar", "SunFogColor"]
    };
    if !raw.flag(is_on)? {
        return Ok(None);
    }
    let ([near, far], color) = (raw.numbers([near, far])?, color(raw, tint)?);
    Ok(Some(Fog { near, far, color }))
}

fn grass(raw: &Struct) -> Result<Option<Grass>, FieldError> {
    let Some(texture) = raw.resource("Grass_TexName")? else {
        return Ok(None);
    };
    let [density, size] = raw.numbers(["Grass_Density", "Grass_QuadSize"])?;
    let chances = raw.numbers([
        "Grass_Prob_LL",
        "Grass_Prob_LR",
        "Grass_Prob_UL",
        "Grass_Prob_UR",
    ])?;
    Ok((density > 0.0).then_some(Grass {
        texture,
        density,
        size,
        chances,
    }))
}

/// Red is in the lowest byte.
fn color(raw: &Struct, label: &str) -> Result<[u8; 3], FieldError> {
    let [red, green, blue, ..] = raw.integer::<i64>(label)?.unwrap_or(0).to_le_bytes();
    Ok([red, green, blue])
}
