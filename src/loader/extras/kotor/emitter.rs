//! Emitter nodes as [`ParticleEmitter`]s.

use crate::{
    asset::{Frames, Prototype},
    effects::{
        Emission, FlipbookOrder, MissingSprite, ParticleBlend, ParticleCarrier, ParticleEmitter,
        ParticleFacing, ParticleFlight, ParticleFlipbook, SpriteFrames,
    },
    format::kotor::{
        BlendMode, Emitter, EmitterFlags, Model, NodeKind, RenderMode, SpawnType, UpdateMode,
    },
    import::{KotorLeftovers, is_room},
    loader::source::paths,
};

pub(super) fn add<'a>(
    prototype: &mut Prototype,
    KotorLeftovers {
        file: model,
        chunks,
        ..
    }: &KotorLeftovers,
    frames: impl Fn(&str) -> Option<&'a Frames>,
) {
    let emitters = || {
        model
            .nodes
            .iter()
            .enumerate()
            .filter_map(|(index, node)| match &node.kind {
                NodeKind::Emitter(emitter) => Some((index, &**emitter)),
                _ => None,
            })
    };
    if emitters().next().is_none() {
        return;
    }
    let targets = first_reference_children(model);
    let chunk_emitters = emitters()
        .filter(|(_, emitter)| emitter.chunk.is_some())
        .count();
    let in_room = is_room(model);

    for (index, source) in emitters() {
        let chunk = chunks.get(&index).map(|path| paths::asset_path(path));
        let name = source.texture.as_ref().filter(|_| chunk.is_none());
        let sprite = name.and_then(|name| frames(name));
        let extras = &mut prototype.nodes[index].extras;
        match sprite {
            Some(frames) if frames.is_flipbook() => _ = extras.insert(SpriteFrames(frames.clone())),
            None if name.is_some() => _ = extras.insert(MissingSprite),
            _ => {}
        }
        let emitter = ParticleEmitter {
            target_node: targets[index],
            in_room,
            chunk_emitters,
            texture: sprite.and_then(Frames::first).cloned(),
            chunk,
            ..describe(source)
        };
        extras.insert_mending(emitter, ParticleEmitter::mend);
    }
}

fn first_reference_children(model: &Model) -> Vec<Option<usize>> {
    let mut children = vec![None; model.nodes.len()];
    for (index, node) in model.nodes.iter().enumerate() {
        if let (NodeKind::Reference(_), Some(parent)) = (&node.kind, node.parent) {
            children[parent].get_or_insert(index);
        }
    }
    children
}

/// All that needs neither another file nor another node.
fn describe(source: &Emitter) -> ParticleEmitter {
    let has = |flags| source.flags.contains(flags);
    let [columns, rows] = source
        .grid
        .map(|cells| u8::try_from(cells).unwrap_or(u8::MAX));
    ParticleEmitter {
        values: source.values.clone(),
        emission: match (source.update, source.spawn_type) {
            (UpdateMode::Fountain, SpawnType::Normal) => Emission::Fountain,
            (UpdateMode::Fountain, SpawnType::Trail) => Emission::Trail,
            (UpdateMode::Single, _) => Emission::Single {
                looping: source.looping,
            },
            (UpdateMode::Explosion, _) => Emission::Explosion {
                blast_radius: source.blast_radius,
                blast_seconds: source.blast_length,
            },
            (UpdateMode::Lightning, _) => Emission::Lightning {
                branches: source.branch_count,
                smooth: source.control_point_smoothing != 0,
            },
        },
        carrier: if has(EmitterFlags::INHERIT) {
            ParticleCarrier::Emitter
        } else if has(EmitterFlags::INHERIT_PART) {
            ParticleCarrier::EmitterPosition
        } else if has(EmitterFlags::INHERIT_LOCAL) {
            ParticleCarrier::ModelPosition
        } else {
            ParticleCarrier::World
        },
        flight: match (has(EmitterFlags::P2P), has(EmitterFlags::P2P_SEL)) {
            (false, _) => ParticleFlight::Free,
            (true, false) => ParticleFlight::Attracted,
            (true, true) => ParticleFlight::Bezier,
        },
        dead_space: source.dead_space,
        inherits_velocity: has(EmitterFlags::INHERIT_VELOCITY),
        windblown: has(EmitterFlags::AFFECTED_BY_WIND),
        bounces: has(EmitterFlags::BOUNCE),
        splats: has(EmitterFlags::SPLAT),
        facing: match source.render {
            RenderMode::Normal => ParticleFacing::Camera,
            RenderMode::Linked => ParticleFacing::Ribbon,
            RenderMode::MotionBlur => ParticleFacing::Streak,
            RenderMode::BillboardToLocalZ => ParticleFacing::EmitterPlane,
            RenderMode::BillboardToWorldZ => ParticleFacing::Ground,
            RenderMode::AlignedToWorldZ => ParticleFacing::Upright,
            RenderMode::AlignedToParticleDir => ParticleFacing::Launch,
        },
        blend: match source.blend {
            BlendMode::Normal => ParticleBlend::Alpha,
            BlendMode::Lighten => ParticleBlend::Add,
            BlendMode::PunchThrough => ParticleBlend::Cutout,
        },
        two_sided: source.two_sided,
        tinted: has(EmitterFlags::TINTED),
        render_order: source.render_order,
        flipbook: ParticleFlipbook {
            columns,
            rows,
            order: if has(EmitterFlags::FLAG_13) {
                FlipbookOrder::Shuffled
            } else if has(EmitterFlags::RANDOM) {
                FlipbookOrder::RandomStart
            } else {
                FlipbookOrder::Once
            },
            blended: source.frame_blending,
        },
        ..ParticleEmitter::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flagged(bits: u32) -> ParticleEmitter {
        describe(&Emitter {
            flags: EmitterFlags::from_bits_retain(bits),
            ..Emitter::default()
        })
    }

    #[test]
    fn p2p_sel_means_nothing_alone() {
        use ParticleFlight::*;
        assert_eq!(
            [0x2, 0x1, 0x3].map(|bits| flagged(bits).flight),
            [Free, Attracted, Bezier]
        );
    }

    #[test]
    fn inherit_outranks_the_other_carriers() {
        use ParticleCarrier::*;
        let carriers = [0, 0x100, 0x400, 0x540].map(|bits| flagged(bits).carrier);
        assert_eq!(carriers, [World, ModelPosition, EmitterPosition, Emitter]);
    }

    #[test]
    fn the_two_random_bits_choose_the_flipbook_order() {
        use FlipbookOrder::*;
        assert_eq!(
            [0, 0x20, 0x1020].map(|bits| flagged(bits).flipbook.order),
            [Once, RandomStart, Shuffled]
        );
    }
}
