//! The statements of one keyword and one value. Reader and writer share these tables.

use std::fmt::Write;

use glam::{Quat, Vec3};

use super::names::{self, Room};
use crate::format::{
    kotor::{Animation, Dangly, Emitter, Light, Mesh, Model, Reference, SpawnType, UvAnimation},
    lexer::{Line, Result},
};

/// What follows a keyword.
pub(super) trait Value: Sized {
    fn read(line: Line) -> Result<Self>;
    fn write(&self, out: &mut String);

    /// Whether its statement is left out.
    fn is_absent(&self) -> bool {
        false
    }
}

/// A field of a `T`.
pub(super) struct Field<T> {
    /// The one that is written, and then its synonyms.
    pub keywords: &'static [&'static str],
    pub read: fn(&mut T, Line) -> Result,
    pub write: fn(&T, &mut String),
    pub is_absent: fn(&T) -> bool,
}

/// Something that has a table of fields.
pub(super) trait Fields: Sized + 'static {
    const FIELDS: &[Field<Self>];

    /// Reads a statement, and tells whether its keyword is in the table. One that lacks its value
    /// changes nothing.
    fn read_field(&mut self, statement: Line) -> Result<bool> {
        let mut fields = Self::FIELDS.iter();
        let Some(field) = fields.find(|field| statement.starts_with(field.keywords)) else {
            return Ok(false);
        };
        let value = statement.after(1);
        if !value.is_done() {
            (field.read)(self, value)?;
        }
        Ok(true)
    }
}

macro_rules! fields {
    ($($owner:ty { $($($keyword:literal)|+ => $($part:ident).+ $([$index:literal])?,)+ })+) => {$(
        impl Fields for $owner {
            const FIELDS: &[Field<Self>] = &[$(Field {
                keywords: &[$($keyword),+],
                read: |owner, line| Value::read(line).map(|value| owner$(.$part)+$([$index])? = value),
                write: |owner, out| owner$(.$part)+$([$index])?.write(out),
                is_absent: |owner| owner$(.$part)+$([$index])?.is_absent(),
            }),+];
        }
    )+};
}

fields! {
    Model {
        "classification_unk1" => subclass,
        "setanimationscale" => animation_scale,
    }
    Animation {
        "length" => length,
        "transtime" => transition_time,
        "animroot" => root,
    }
    Mesh {
        "bitmap" => texture,
        "bitmap2" | "lightmap" => lightmap,
        "texture0" => extra_textures[0],
        "texture1" => extra_textures[1],
        "diffuse" => diffuse,
        "ambient" => ambient,
        "transparencyhint" => transparency_hint,
        "render" => render,
        "shadow" => shadow,
        "beaming" => beaming,
        "lightmapped" => lightmapped,
        "rotatetexture" => rotate_texture,
        "m_bIsBackgroundGeometry" | "m_blsBackgroundGeometry" => background_geometry,
        "dirt_enabled" => dirt.enabled,
        "dirt_texture" => dirt.texture,
        "dirt_worldspace" => dirt.coordinate_space,
        "hologram_donotdraw" => hide_in_hologram,
    }
    UvAnimation {
        "uvdirectionx" => direction.x,
        "uvdirectiony" => direction.y,
        "uvjitter" => jitter,
        "uvjitterspeed" => jitter_speed,
    }
    Dangly {
        "displacement" => displacement,
        "tightness" => tightness,
        "period" => period,
    }
    Light {
        "lightpriority" => priority,
        "ambientonly" => ambient_only,
        "ndynamictype" | "isdynamic" => dynamic_type,
        "affectdynamic" => affects_dynamic,
        "shadow" => shadow,
        "fadinglight" => fading,
        "flare" | "generateflare" => flare_flag,
        "flareradius" => flare_radius,
    }
    Emitter {
        "deadspace" => dead_space,
        "blastRadius" => blast_radius,
        "blastLength" => blast_length,
        "numBranches" => branch_count,
        "controlptsmoothing" => control_point_smoothing,
        "xgrid" => grid[0],
        "ygrid" => grid[1],
        "spawntype" => spawn_type,
        "texture" => texture,
        "chunkname" => chunk,
        "twosidedtex" => two_sided,
        "loop" => looping,
        "renderorder" => render_order,
        "m_bFrameBlending" => frame_blending,
        "m_sDepthTextureName" => depth_texture,
    }
    Reference {
        "refModel" => model,
        "reattachable" => reattachable,
    }
}

/// The keywords of each set of UVs, and of the list that indexes it.
pub(super) const UV_LISTS: [(&str, &str); 4] = [
    ("tverts", "texindices0"),
    ("tverts1", "texindices1"),
    ("tverts2", "texindices2"),
    ("tverts3", "texindices3"),
];

/// The node that `headlink` makes the inheritance root.
pub(super) const HEAD_LINK: &str = "neck_g";

/// The rotation that an axis and an angle stand for. Without an axis there is none.
pub(super) fn rotation([x, y, z, angle]: [f32; 4]) -> Quat {
    let axis = Vec3::new(x, y, z).as_dvec3().try_normalize();
    axis.map_or(Quat::IDENTITY, |axis| {
        Quat::from_axis_angle(axis.as_vec3(), angle)
    })
}

/// The inverse of [`rotation`]. Unlike glam's, it keeps the smallest turns.
pub(super) fn axis_and_angle([x, y, z, w]: [f32; 4]) -> [f32; 4] {
    let axis = Vec3::new(x, y, z).as_dvec3();
    let angle = 2.0 * axis.length().atan2(w.into());
    axis.try_normalize().map_or([1.0, 0.0, 0.0, 0.0], |axis| {
        axis.as_vec3().extend(angle as f32).to_array()
    })
}

impl Value for f32 {
    fn read(mut line: Line) -> Result<Self> {
        line.number()
    }

    /// The shortest form that reads back exactly.
    fn write(&self, out: &mut String) {
        let _ = write!(out, "{self:?}");
    }
}

impl Value for Vec3 {
    fn read(mut line: Line) -> Result<Self> {
        line.numbers().map(Self::from)
    }

    fn write(&self, out: &mut String) {
        let _ = write!(out, "{:?} {:?} {:?}", self.x, self.y, self.z);
    }
}

impl Value for bool {
    fn read(mut line: Line) -> Result<Self> {
        if line.starts_with(&["true", "false"]) {
            return Ok(line.starts_with(&["true"]));
        }
        Ok(line.number()? != 0.0)
    }

    fn write(&self, out: &mut String) {
        u8::from(*self).write(out);
    }
}

/// Tools print the same bits with or without a sign, so both ranges are accepted.
macro_rules! integer_values {
    ($($integer:ty: $signed:ty, $unsigned:ty;)+) => {$(
        impl Value for $integer {
            fn read(line: Line) -> Result<Self> {
                let number = { line }.integer()?;
                let range = i64::from(<$signed>::MIN)..=i64::from(<$unsigned>::MAX);
                if !range.contains(&number) {
                    return Err(line.unexpected(concat!("a number that fits in ", stringify!($integer))));
                }
                Ok(number as Self)
            }

            fn write(&self, out: &mut String) {
                let _ = write!(out, "{self}");
            }
        }
    )+};
}

integer_values! {
    u8: i8, u8;
    u16: i16, u16;
    u32: i32, u32;
    i32: i32, u32;
}

impl Value for SpawnType {
    fn read(line: Line) -> Result<Self> {
        let is_trail = if line.starts_with(&["normal", "trail"]) {
            line.starts_with(&["trail"])
        } else {
            u32::read(line)? == Self::Trail as u32
        };
        Ok(if is_trail { Self::Trail } else { Self::Normal })
    }

    fn write(&self, out: &mut String) {
        (*self as u32).write(out);
    }
}

/// A name.
impl Value for String {
    fn read(line: Line) -> Result<Self> {
        Ok(names::name(line.rest()).into_owned())
    }

    fn write(&self, out: &mut String) {
        out.push_str(&names::label(self, Room::RestOfLine));
    }
}

/// The name of a resource.
impl Value for Option<String> {
    fn read(line: Line) -> Result<Self> {
        Ok(names::resource_name(line.rest()))
    }

    fn write(&self, out: &mut String) {
        match self {
            Some(name) => name.write(out),
            None => out.push_str("NULL"),
        }
    }

    /// MDLOps takes `NULL` for a name.
    fn is_absent(&self) -> bool {
        self.is_none()
    }
}
