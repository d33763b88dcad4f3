//! Arrays of numbers, as accessors into the file's one buffer.

use bytemuck::Pod;
use gltf_json::{
    Accessor, Index,
    accessor::{ComponentType, GenericComponentType, Type},
    buffer::{Target, View},
    validation::Checked::Valid,
};

use super::document::Document;

/// A number that an accessor can hold.
pub(super) trait Number: Pod {
    const TYPE: ComponentType;
}

impl Number for f32 {
    const TYPE: ComponentType = ComponentType::F32;
}

impl Number for u16 {
    const TYPE: ComponentType = ComponentType::U16;
}

impl Number for u32 {
    const TYPE: ComponentType = ComponentType::U32;
}

pub(super) const VERTICES: Option<Target> = Some(Target::ArrayBuffer);
pub(super) const INDICES: Option<Target> = Some(Target::ElementArrayBuffer);

impl Document<'_> {
    pub fn add_view(&mut self, bytes: &[u8], target: Option<Target>) -> Index<View> {
        let start = self.data.len().next_multiple_of(4);
        if self.make_room(bytes.len()) {
            self.data.resize(start, 0);
            self.data.extend_from_slice(bytes);
        }
        self.root.push(View {
            buffer: Index::new(0),
            byte_length: bytes.len().into(),
            byte_offset: Some(start.into()),
            target: target.map(Valid),
            byte_stride: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }

    /// There must be at least one row.
    pub fn add_array<T: Number, const N: usize>(
        &mut self,
        rows: &[[T; N]],
        target: Option<Target>,
    ) -> Index<Accessor> {
        let view = self.add_view(bytemuck::cast_slice(rows.as_flattened()), target);
        self.root.push(Accessor {
            buffer_view: Some(view),
            count: rows.len().into(),
            component_type: Valid(GenericComponentType(T::TYPE)),
            type_: Valid(match N {
                1 => Type::Scalar,
                2 => Type::Vec2,
                3 => Type::Vec3,
                4 => Type::Vec4,
                _ => Type::Mat4,
            }),
            byte_offset: None,
            min: None,
            max: None,
            normalized: false,
            sparse: None,
            name: None,
            extensions: None,
            extras: None,
        })
    }

    /// Positions and times must state their range.
    pub fn add_bounded_array<const N: usize>(
        &mut self,
        rows: &[[f32; N]],
        target: Option<Target>,
    ) -> Index<Accessor> {
        let index = self.add_array(rows, target);
        let extreme = |pick: fn(f32, f32) -> f32| {
            Some(
                (0..N)
                    .map(|axis| rows.iter().map(|row| row[axis]).reduce(pick))
                    .collect(),
            )
        };
        let accessor = &mut self.root.accessors[index.value()];
        (accessor.min, accessor.max) = (extreme(f32::min), extreme(f32::max));
        index
    }

    pub fn add_times(&mut self, times: &[f32]) -> Index<Accessor> {
        let bits = bytemuck::cast_slice::<_, u32>(times);
        if let Some(&known) = self.times.get(bits) {
            return known;
        }
        let accessor = self.add_bounded_array::<1>(times.as_chunks().0, None);
        self.times.insert(bits.to_vec(), accessor);
        accessor
    }
}
