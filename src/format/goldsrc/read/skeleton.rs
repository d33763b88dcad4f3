//! Bones, and what is fixed to them.

use std::mem::offset_of;

use super::{
    reader::{Reader, number, vector, vector_or_zero, within},
    records::{self, Header, Vector},
};
use crate::format::{
    ControllerInput, FormatError,
    bytes::{index_below, name},
    goldsrc::{Attachment, Axes, Bone, Channels, Controller, Hitbox},
    limits::{BONES, CONTROLLERS, NODES},
};

impl Reader<'_> {
    pub(super) fn bones(&mut self, header: &Header) -> Result<Vec<Bone>, FormatError> {
        within(BONES, header.bones.count, offset_of!(Header, bones))?;
        let mut earlier = 0;
        self.list(header.bones, "the bones", |_, at, bone: records::Bone| {
            let parent_at = at + offset_of!(records::Bone, parent);
            let parent = optional_index(bone.parent, earlier, parent_at, "earlier bone")?;
            earlier += 1;
            let mut controllers = [None; 6];
            let count = header.controllers.count as usize;
            for (channel, index) in bone.controllers.into_iter().enumerate() {
                let at = at + offset_of!(records::Bone, controllers) + 4 * channel;
                controllers[channel] = optional_index(index, count, at, "controller")?;
            }
            Ok(Bone {
                name: name(&bone.name),
                parent,
                controllers,
                default: channels(bone.default, at + offset_of!(records::Bone, default))?,
                scale: channels(bone.scale, at + offset_of!(records::Bone, scale))?,
            })
        })
    }

    pub(super) fn controllers(&mut self, header: &Header) -> Result<Vec<Controller>, FormatError> {
        const WRAPS: u32 = 0x8000;
        const MOUTH: usize = 4;

        let list = header.controllers;
        within(CONTROLLERS, list.count, offset_of!(Header, controllers))?;
        self.list(
            list,
            "the controllers",
            |_, at, raw: records::Controller| {
                let axis = Axes::from_bits_truncate(raw.axis);
                let turns = axis.intersects(Axes::TURNS);
                let [start, end] = raw.range.map(|end| {
                    let end = number(end, at + offset_of!(records::Controller, range));
                    end.map(|end| if turns { end.to_radians() } else { end })
                });
                let input_at = at + offset_of!(records::Controller, input);
                Ok(Controller {
                    input: match index_below(raw.input, 256, input_at, "controller input")? {
                        MOUTH => ControllerInput::Mouth,
                        input => ControllerInput::Numbered(input as u8),
                    },
                    axis,
                    wraps: turns && raw.axis & WRAPS != 0,
                    start: start?,
                    end: end?,
                })
            },
        )
    }

    pub(super) fn hitboxes(&mut self, header: &Header) -> Result<Vec<Hitbox>, FormatError> {
        let list = header.hitboxes;
        within(NODES, list.count, offset_of!(Header, hitboxes))?;
        self.list(list, "the hitboxes", |_, at, raw: records::Hitbox| {
            let [a, b] = raw.corners.map(vector_or_zero);
            Ok(Hitbox {
                bone: index_below(raw.bone, header.bones.count as usize, at, "bone")?,
                group: raw.group,
                min: a.min(b),
                max: a.max(b),
            })
        })
    }

    pub(super) fn attachments(&mut self, header: &Header) -> Result<Vec<Attachment>, FormatError> {
        let list = header.attachments;
        within(NODES, list.count, offset_of!(Header, attachments))?;
        self.list(
            list,
            "the attachments",
            |_, at, raw: records::Attachment| {
                let bone_at = at + offset_of!(records::Attachment, bone);
                Ok(Attachment {
                    name: name(&raw.name),
                    bone: index_below(raw.bone, header.bones.count as usize, bone_at, "bone")?,
                    position: vector_or_zero(raw.position),
                })
            },
        )
    }
}

fn optional_index(
    index: i32,
    count: usize,
    offset: usize,
    what: &'static str,
) -> Result<Option<usize>, FormatError> {
    (index != -1)
        .then(|| index_below(index, count, offset, what))
        .transpose()
}

fn channels([position, angles]: [Vector; 2], offset: usize) -> Result<Channels, FormatError> {
    Ok(Channels {
        position: vector(position, offset)?,
        angles: vector(angles, offset + size_of::<Vector>())?,
    })
}
