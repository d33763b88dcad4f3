//! Dangly meshes.

use crate::{asset::Dangly, format::kotor};

pub(super) fn describe(source: &kotor::Dangly) -> Dangly {
    Dangly {
        displacement: source.displacement,
        tightness: source.tightness,
        period: source.period,
        constraints: source.constraints.as_slice().into(),
    }
}
