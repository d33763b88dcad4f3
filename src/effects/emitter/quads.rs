//! Particles as the records that the vertex shader expands, the same for every camera.

use bytemuck::{Pod, Zeroable};
use glam::{Quat, Vec2, Vec3, Vec3A, Vec4};

use super::{context::Context, particles::Particles, simulation::Simulation};
use crate::effects::ParticleFacing;

/// How the shader finds the corners of a [`Quad`]. `particles.wgsl` has the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Along the camera's axes, spun.
    Billboard = 0,
    /// Along the axes `a` and `b`, spun.
    Plane = 1,
    /// Along the vertical and the camera's right, which is spun about the vertical.
    Upright = 2,
    /// From the position to the tail at `a`.
    Streak = 3,
    /// From the position to `a`, where the ribbon runs along `b` and `c`. The size holds the
    /// width at each end.
    Link = 4,
}

/// One sprite, in world space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Quad {
    /// Display (gamma) RGB, and alpha.
    pub color: Vec4,
    pub position: Vec3,
    pub angle: f32,
    pub a: Vec3,
    /// How far the cell has faded into the next.
    pub cell_blend: f32,
    pub b: Vec3,
    /// The alpha at and below which a cut-out is clear.
    pub cutoff: f32,
    pub c: Vec3,
    pub shape: u32,
    pub size: Vec2,
    /// The cell, the next cell, and the columns and rows of the flipbook.
    pub cells: [u16; 4],
}

/// Appends the quads of an emitter, with their colours multiplied by `tint`.
pub(super) fn build(quads: &mut Vec<Quad>, simulation: &Simulation, tint: Vec4, context: &Context) {
    let particles = &simulation.particles;
    let sprite = |index| sprite(particles, index, tint, context);
    if context.emitter.facing != ParticleFacing::Ribbon && !context.emitter.is_lightning() {
        let shown = (0..particles.len()).filter(|&index| particles.color[index].w > 0.0);
        return quads.extend(shown.map(|index| orient(sprite(index), particles, index, context)));
    }
    let mut first = 0;
    for end in simulation.ribbon_ends() {
        let point = |index: usize| particles.position[index.clamp(first, end - 1)];
        let direction = |index: usize| point(index + 1) - point(index.saturating_sub(1));
        quads.extend((first + 1..end).map(|newer| Quad {
            shape: Shape::Link as u32,
            a: point(newer).into(),
            b: direction(newer - 1).into(),
            c: direction(newer).into(),
            size: Vec2::new(particles.size[newer - 1].x, particles.size[newer].x),
            ..sprite(newer - 1)
        }));
        first = end;
    }
}

#[inline]
fn sprite(particles: &Particles, index: usize, tint: Vec4, context: &Context) -> Quad {
    let mut quad = Quad {
        color: particles.color[index] * tint,
        position: particles.position[index].into(),
        angle: particles.angle[index],
        size: particles.size[index],
        cutoff: context.settings.cutout_threshold,
        cells: [0, 0, 1, 1],
        ..Quad::default()
    };
    let (flipbook, cells) = (context.emitter.flipbook, &context.parameters.cells);
    // The stand-in for a missing texture is one cell.
    if (flipbook.columns > 1 || flipbook.rows > 1) && context.emitter.texture.is_some() {
        let steps = particles.age[index] * cells.per_second;
        let (step, seed) = (steps as u32, particles.detail[index].seed);
        let cell = cells.at(flipbook, step, seed);
        quad.cells = [
            cell,
            cell,
            flipbook.columns.max(1).into(),
            flipbook.rows.max(1).into(),
        ];
        if flipbook.blended && context.settings.frame_blending {
            quad.cells[1] = cells.at(flipbook, step.saturating_add(1), seed);
            quad.cell_blend = steps.fract();
        }
    }
    quad
}

#[inline]
fn orient(quad: Quad, particles: &Particles, index: usize, context: &Context) -> Quad {
    let emitter = context.emitter;
    let detail = &particles.detail[index];
    let shaped = |shape: Shape| Quad {
        shape: shape as u32,
        ..quad
    };
    let plane = |turn: Quat, up: Vec3| Quad {
        a: turn * Vec3::X,
        b: turn * up,
        ..shaped(Shape::Plane)
    };
    if emitter.collides()
        && let Some(normal) = detail.resting_on
    {
        return plane(Quat::from_rotation_arc(Vec3::Y, normal.into()), Vec3::NEG_Z);
    }
    match if emitter.splats {
        ParticleFacing::Launch
    } else {
        emitter.facing
    } {
        ParticleFacing::Camera | ParticleFacing::Ribbon => shaped(Shape::Billboard),
        ParticleFacing::EmitterPlane => plane(context.placement.emitter.rotation, Vec3::Y),
        ParticleFacing::Ground => plane(Quat::IDENTITY, Vec3::NEG_Z),
        ParticleFacing::Upright => shaped(Shape::Upright),
        ParticleFacing::Launch => Quad {
            angle: 0.0,
            ..plane(detail.launch, Vec3::Z)
        },
        ParticleFacing::Streak => Quad {
            a: (Vec3A::from(quad.position) + detail.tail).into(),
            ..shaped(Shape::Streak)
        },
    }
}
