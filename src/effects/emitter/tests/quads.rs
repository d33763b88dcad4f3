use super::*;
use crate::{effects::ParticleFacing, effects::emitter::quads::Shape};

/// A spinning particle launched upwards, after its emitter has tipped over towards -X.
fn quad(facing: ParticleFacing) -> Quad {
    let values = [(ParticleRotation, 1.0), (Velocity, 2.0), (BlurLength, 0.05)];
    let mut rig = Rig::one(&values, |rig| rig.emitter.facing = facing);
    rig.pose().rotation = Quat::from_rotation_z(FRAC_PI_2) * rig.pose().rotation;
    rig.step(1.0);
    rig.quads()[0]
}

#[test]
fn each_facing_has_its_axes_and_spin() {
    let cases = [
        (
            ParticleFacing::Camera,
            Shape::Billboard,
            Vec3::ZERO,
            Vec3::ZERO,
            1.0,
        ),
        (
            ParticleFacing::Upright,
            Shape::Upright,
            Vec3::ZERO,
            Vec3::ZERO,
            1.0,
        ),
        (
            ParticleFacing::EmitterPlane,
            Shape::Plane,
            Vec3::Y,
            Vec3::NEG_Z,
            1.0,
        ),
        (
            ParticleFacing::Ground,
            Shape::Plane,
            Vec3::X,
            Vec3::NEG_Z,
            1.0,
        ),
        (ParticleFacing::Launch, Shape::Plane, Vec3::X, Vec3::Y, 0.0),
        (
            ParticleFacing::Streak,
            Shape::Streak,
            Vec3::Y * 1.9,
            Vec3::ZERO,
            1.0,
        ),
    ];
    for (facing, shape, a, b, angle) in cases {
        let quad = quad(facing);
        assert_eq!(quad.shape, shape as u32);
        assert_at(quad.position, [0.0, 2.0, 0.0]);
        assert_at(quad.a, a);
        assert_at(quad.b, b);
        assert_near(quad.angle, angle);
    }
}

#[test]
fn ribbon_links_neighbours_in_the_colour_of_the_older() {
    let mut rig = Rig::fountain(&[
        (Birthrate, 1.0),
        (Velocity, 1.0),
        (AlphaEnd, 0.0),
        (SizeEnd, 10.0),
    ]);
    rig.emitter.facing = ParticleFacing::Ribbon;
    rig.step(3.0);
    let [older, newer] = rig.quads()[..] else {
        panic!("three particles make two quads");
    };
    assert_at(older.position, [0.0, 2.0, 0.0]);
    assert_near(older.color.w, 0.8);
    assert_near(older.size.x, 2.0);
    assert_eq!(
        (older.a, older.c, older.size.y),
        (newer.position, newer.b, newer.size.x)
    );
}

#[test]
fn clear_particles_make_no_quads() {
    let mut rig = Rig::one(&[(AlphaStart, 0.0)], |_| {});
    assert_eq!((rig.count(), rig.quads().len()), (1, 0));
}
