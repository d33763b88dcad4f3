//! The file's structures, as they are laid out.

use bytemuck::{Pod, Zeroable};

pub(super) type Vector = [f32; 3];

/// A count and an offset.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct List {
    pub count: u32,
    pub offset: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub _magic: [u32; 2],
    pub name: [u8; 64],
    pub _length: u32,
    pub eye_position: Vector,
    pub hull: [Vector; 2],
    pub clipping_box: [Vector; 2],
    pub flags: u32,
    pub bones: List,
    pub controllers: List,
    pub hitboxes: List,
    pub sequences: List,
    pub groups: List,
    pub textures: List,
    pub _texels: u32,
    pub skin_slots: u32,
    pub skin_families: List,
    pub body_groups: List,
    pub attachments: List,
    pub _sounds: [u32; 4],
    pub transitions: List,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Bone {
    pub name: [u8; 32],
    pub parent: i32,
    pub _flags: u32,
    pub controllers: [i32; 6],
    pub default: [Vector; 2],
    pub scale: [Vector; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Controller {
    pub _bone: i32,
    pub axis: u32,
    pub range: [f32; 2],
    pub _rest: i32,
    pub input: i32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Hitbox {
    pub bone: i32,
    pub group: i32,
    pub corners: [Vector; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Attachment {
    pub name: [u8; 32],
    pub _kind: i32,
    pub bone: i32,
    pub position: Vector,
    pub _axes: [Vector; 3],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Sequence {
    pub name: [u8; 32],
    pub fps: f32,
    pub flags: u32,
    pub activity: i32,
    pub activity_weight: i32,
    pub events: List,
    pub frame_count: u32,
    pub _pivots: List,
    pub motion: u32,
    pub motion_bone: i32,
    pub linear_movement: Vector,
    pub _automove: [u32; 2],
    pub bounds: [Vector; 2],
    pub clips: List,
    pub blend_axes: [u32; 2],
    pub blend_starts: [f32; 2],
    pub blend_ends: [f32; 2],
    pub _blend_parent: u32,
    pub group: i32,
    pub entry_node: i32,
    pub exit_node: i32,
    pub node_flags: u32,
    pub _next: i32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Group {
    pub _label: [u8; 32],
    pub path: [u8; 64],
    pub _cache: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Event {
    pub frame: i32,
    pub code: i32,
    pub _kind: i32,
    pub options: [u8; 64],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct BodyGroup {
    pub name: [u8; 64],
    pub submodel_count: u32,
    pub base: u32,
    pub submodels: u32,
}

/// Positions or normals, with a bone for each.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct BoneVectors {
    pub bones: List,
    pub vectors: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Submodel {
    pub name: [u8; 64],
    pub _kind_and_radius: [u32; 2],
    pub meshes: List,
    pub vertices: BoneVectors,
    pub normals: BoneVectors,
    pub _groups: List,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Mesh {
    pub _triangle_count: u32,
    pub commands: u32,
    pub skin_slot: u32,
    pub _normals: List,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Corner {
    pub vertex: u16,
    pub normal: u16,
    pub texel: [i16; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Texture {
    pub name: [u8; 64],
    pub flags: u32,
    pub width: u32,
    pub height: u32,
    pub texels: u32,
}
