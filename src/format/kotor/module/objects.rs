//! GIT files.

use glam::{Quat, Vec3};

use super::yaw_facing;
use crate::format::kotor::{
    FieldError,
    gff::{Gff, Struct},
};

/// A GIT file, which says what stands where in an area.
///
/// Sounds, stores and encounters show nothing, and are only in `raw`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AreaObjects {
    /// Each names a UTC.
    pub creatures: Vec<Instance>,
    /// Items on the ground. Each names a UTI.
    pub items: Vec<Instance>,
    /// Each names a UTD.
    pub doors: Vec<Instance>,
    /// Each names a UTP.
    pub placeables: Vec<Instance>,
    /// Named places. They need no template.
    pub waypoints: Vec<Instance>,
    /// Each names a UTT.
    pub triggers: Vec<Trigger>,
    /// The fixed cameras that dialogue uses.
    pub cameras: Vec<Camera>,
    /// Whether it comes from a saved game, where each instance's `raw` holds the whole object.
    pub is_saved_game: bool,
    /// Every field of the file.
    pub raw: Struct,
}

/// One object in an area.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The name of its template.
    pub template: Option<String>,
    /// The tag that replaces the template's. Doors, waypoints and triggers can have one.
    pub tag: Option<String>,
    /// Where it stands.
    pub position: Vec3,
    /// Which way it faces.
    pub yaw: f32,
    /// Where a door or trigger leads.
    pub destination: Option<Destination>,
    /// Every field of its entry.
    pub raw: Struct,
}

/// Where a door or trigger leads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Destination {
    /// The module, if one is named.
    pub module: Option<String>,
    /// The tag of the object to arrive at, if one is named.
    pub tag: Option<String>,
}

/// A patch of ground that notices who enters it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trigger {
    /// Its yaw is always 0.
    pub instance: Instance,
    /// Its corners, relative to its position. It may be concave, or have fewer than three.
    pub outline: Vec<Vec3>,
}

/// A fixed camera.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The number that dialogue knows it by.
    pub id: Option<i32>,
    /// The spot below it.
    pub position: Vec3,
    /// How far above that spot the lens is.
    pub height: f32,
    /// Of unit length, with the pitch, for a camera that looks down its -Z with +Y up.
    pub rotation: Quat,
    /// In radians.
    pub field_of_view: Option<f32>,
    /// Every field of its entry.
    pub raw: Struct,
}

const POSITION: [&str; 3] = ["XPosition", "YPosition", "ZPosition"];

impl AreaObjects {
    /// Reads a GIT file.
    pub fn parse(bytes: &[u8]) -> Result<Self, FieldError> {
        let raw = Gff::parse(bytes)?.root;
        Ok(Self {
            creatures: raw.read_list("Creature List", Instance::with_facing)?,
            items: raw.read_list("List", Instance::with_facing)?,
            doors: raw.read_list("Door List", |door| Instance::with_bearing(door)?.linked())?,
            placeables: raw.read_list("Placeable List", Instance::with_bearing)?,
            waypoints: raw.read_list("WaypointList", Instance::with_facing)?,
            triggers: raw.read_list("TriggerList", Trigger::read)?,
            cameras: raw.read_list("CameraList", Camera::read)?,
            is_saved_game: raw.integer::<i64>("UseTemplates")? == Some(0),
            raw,
        })
    }
}

impl Instance {
    fn with_facing(raw: &Struct) -> Result<Self, FieldError> {
        let facing = raw.numbers(["XOrientation", "YOrientation"])?;
        Self::read(raw, POSITION, yaw_facing(facing))
    }

    fn with_bearing(raw: &Struct) -> Result<Self, FieldError> {
        Self::read(raw, ["X", "Y", "Z"], raw.number("Bearing")?.unwrap_or(0.0))
    }

    fn read(raw: &Struct, position: [&str; 3], yaw: f32) -> Result<Self, FieldError> {
        Ok(Self {
            template: raw.resource("TemplateResRef")?,
            tag: raw.text("Tag")?.map(str::to_owned),
            position: raw.numbers(position)?.into(),
            yaw,
            destination: None,
            raw: raw.clone(),
        })
    }

    fn linked(mut self) -> Result<Self, FieldError> {
        let module = self.raw.resource("LinkedToModule")?;
        let tag = self.raw.text("LinkedTo")?.filter(|tag| !tag.is_empty());
        let tag = tag.map(str::to_owned);
        self.destination =
            (module.is_some() || tag.is_some()).then_some(Destination { module, tag });
        Ok(self)
    }
}

impl Trigger {
    fn read(raw: &Struct) -> Result<Self, FieldError> {
        Ok(Self {
            instance: Instance::read(raw, POSITION, 0.0)?.linked()?,
            outline: raw.read_list("Geometry", |corner| {
                Ok(corner.numbers(["PointX", "PointY", "PointZ"])?.into())
            })?,
        })
    }
}

impl Camera {
    fn read(raw: &Struct) -> Result<Self, FieldError> {
        let [height, pitch] = raw.numbers(["Height", "Pitch"])?;
        Ok(Self {
            id: raw.integer("CameraID")?,
            position: raw.vector("Position")?,
            height,
            rotation: raw.rotation("Orientation")? * Quat::from_rotation_x(pitch.to_radians()),
            field_of_view: raw.number("FieldOfView")?.map(f32::to_radians),
            raw: raw.clone(),
        })
    }
}
