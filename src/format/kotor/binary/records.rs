//! The structures of an MDL, byte for byte, as the reader and the writer share them.

use bytemuck::{Pod, Zeroable};
use glam::{Quat, Vec2, Vec3};

use crate::format::{keys::unit_rotation, kotor::Classification};

/// Declares structures, and checks each one's size against the format's.
macro_rules! records {
    ($($(#[$doc:meta])* struct $name:ident[$size:literal] { $($(#[$field_doc:meta])* $field:ident: $type:ty,)+ })+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Pod, Zeroable)]
        #[repr(C)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)+
        }
        const _: () = assert!(size_of::<$name>() == $size);
    )+};
}

records! {
    struct FileHeader[12] {
        zero: u32,
        mdl_length: u32,
        mdx_length: u32,
    }

    struct Array[12] {
        offset: u32,
        count: u32,
        capacity: u32,
    }

    struct Wxyz[16] {
        w: f32,
        xyz: Vec3,
    }

    struct Bounds[28] {
        min: Vec3,
        max: Vec3,
        radius: f32,
    }

    /// Opens the model and each animation.
    struct GeometryHeader[80] {
        functions: [u32; 2],
        name: [u8; 32],
        root: u32,
        node_count: u32,
        unused: [u32; 7],
        kind: u8,
        padding: [u8; 3],
    }

    struct ModelHeader[196] {
        geometry: GeometryHeader,
        classification: u8,
        subclass: u8,
        padding: u8,
        affected_by_fog: u8,
        child_models: u32,
        animations: Array,
        supermodel_pointer: u32,
        bounds: Bounds,
        animation_scale: f32,
        supermodel: [u8; 32],
        inheritance_root: u32,
        unused: u32,
        mdx_length: u32,
        mdx_offset: u32,
        names: Array,
    }

    struct AnimationHeader[136] {
        geometry: GeometryHeader,
        length: f32,
        transition_time: f32,
        root_name: [u8; 32],
        events: Array,
        unused: u32,
    }

    struct EventRecord[36] {
        time: f32,
        name: [u8; 32],
    }

    struct NodeHeader[80] {
        flags: u16,
        part_number: u16,
        name_index: u16,
        padding: u16,
        /// The geometry header that the node belongs to.
        owner: u32,
        parent: u32,
        position: Vec3,
        orientation: Wxyz,
        children: Array,
        controllers: Array,
        pool: Array,
    }

    struct ControllerRecord[16] {
        id: u32,
        marker: u16,
        key_count: u16,
        first_time: u16,
        first_value: u16,
        columns: u8,
        padding: [u8; 3],
    }

    /// What all variants share. [`K2MeshFields`] may follow, then [`MeshFooter`], and then on the
    /// PC the offset of a copy of the positions.
    struct MeshHeader[312] {
        functions: [u32; 2],
        faces: Array,
        bounds: Bounds,
        mean: Vec3,
        diffuse: Vec3,
        ambient: Vec3,
        transparency_hint: u32,
        texture: [u8; 32],
        lightmap: [u8; 32],
        extra_textures: [[u8; 12]; 2],
        index_count: Array,
        index_offset: Array,
        counter: Array,
        constants: [i32; 5],
        animate_uv: u32,
        uv_direction: Vec2,
        uv_jitter: f32,
        uv_jitter_speed: f32,
        row_size: u32,
        attribute_bits: u32,
        attribute_offsets: [i32; 11],
        vertex_count: u16,
        texture_count: u16,
        lightmapped: u8,
        rotate_texture: u8,
        background_geometry: u8,
        shadow: u8,
    }

    /// Between [`MeshHeader`] and [`K2MeshFields`].
    struct MeshSwitches[2] {
        beaming: u8,
        render: u8,
    }

    struct K2MeshFields[8] {
        dirt_enabled: u8,
        padding: u8,
        dirt_texture: u16,
        dirt_coordinate_space: u16,
        hide_in_hologram: u8,
        more_padding: u8,
    }

    /// Follows two bytes of padding.
    struct MeshFooter[12] {
        area: f32,
        unused: u32,
        first_row: u32,
    }

    struct Face[32] {
        normal: Vec3,
        distance: f32,
        material: u32,
        neighbours: [u16; 3],
        vertices: [u16; 3],
    }

    struct SkinHeader[100] {
        unused: Array,
        weights_offset: i32,
        slots_offset: i32,
        bone_map: u32,
        bone_map_count: u32,
        rotations: Array,
        translations: Array,
        constants: Array,
        slot_nodes: [u16; MAX_BONES],
        padding: u16,
    }

    struct DanglyHeader[28] {
        constraints: Array,
        displacement: f32,
        tightness: f32,
        period: f32,
        rest_positions: u32,
    }

    struct AabbRecord[40] {
        min: Vec3,
        max: Vec3,
        children: [u32; 2],
        face: i32,
        split_axis: u32,
    }

    struct SaberHeader[20] {
        positions: u32,
        uvs: u32,
        normals: u32,
        counters: [u32; 2],
    }

    struct LightHeader[92] {
        flare_radius: f32,
        unused: Array,
        flare_sizes: Array,
        flare_positions: Array,
        flare_color_shifts: Array,
        flare_textures: Array,
        priority: i32,
        ambient_only: u32,
        dynamic_type: u32,
        affects_dynamic: u32,
        shadow: u32,
        flare_flag: u32,
        fading: u32,
    }

    struct EmitterHeader[224] {
        dead_space: f32,
        blast_radius: f32,
        blast_length: f32,
        branch_count: u32,
        control_point_smoothing: u32,
        grid: [u32; 2],
        spawn_type: u32,
        update: [u8; 32],
        render: [u8; 32],
        blend: [u8; 32],
        texture: [u8; 32],
        chunk: [u8; 16],
        two_sided: u32,
        looping: u32,
        render_order: u16,
        frame_blending: u8,
        depth_texture: [u8; 32],
        padding: u8,
        flags: u32,
    }

    struct ReferenceHeader[36] {
        model: [u8; 32],
        reattachable: u32,
    }
}

/// The most bones that a skin's header has room for.
pub const MAX_BONES: usize = 17;

impl ControllerRecord {
    /// A bit of [`columns`](Self::columns).
    pub const BEZIER: u8 = 0x10;
    /// The [`columns`](Self::columns) of an orientation that is packed into one word.
    pub const PACKED: u8 = 2;
}

impl From<Wxyz> for Quat {
    fn from(stored: Wxyz) -> Self {
        unit_rotation(stored.xyz.extend(stored.w).to_array())
    }
}

impl From<Quat> for Wxyz {
    fn from(rotation: Quat) -> Self {
        Self {
            w: rotation.w,
            xyz: rotation.xyz(),
        }
    }
}

bitflags::bitflags! {
    /// Which headers a node has.
    #[derive(Clone, Copy)]
    pub struct NodeFlags: u16 {
        const NODE = 0x001;
        const LIGHT = 0x002;
        const EMITTER = 0x004;
        const REFERENCE = 0x010;
        const MESH = 0x020;
        const SKIN = 0x040;
        const DANGLY = 0x100;
        const AABB = 0x200;
        const SABER = 0x800;
    }
}

/// Part of an MDX row. As a number it indexes [`MeshHeader::attribute_offsets`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attribute {
    Position,
    Normal,
    Color,
    Uv,
    LightmapUv,
    ThirdUv,
    FourthUv,
    TangentSpace,
}

impl Attribute {
    /// Its bit in [`MeshHeader::attribute_bits`].
    pub const fn bit(self) -> u32 {
        match self {
            Self::Position => 0x01,
            Self::Uv => 0x02,
            Self::LightmapUv => 0x04,
            Self::ThirdUv => 0x08,
            Self::FourthUv => 0x10,
            Self::Normal => 0x20,
            Self::Color => 0x40,
            Self::TangentSpace => 0x80,
        }
    }
}

/// The byte that stands for a classification.
pub const fn classification_byte(classification: Classification) -> u8 {
    match classification {
        Classification::Other => 0,
        Classification::Effect => 1,
        Classification::Tile => 2,
        Classification::Character => 4,
        Classification::Door => 8,
        Classification::Lightsaber => 16,
        Classification::Placeable => 32,
        Classification::Flyer => 64,
    }
}
