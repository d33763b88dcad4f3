use glam::Affine3A;

use super::*;
use crate::effects::{ParticleCarrier, ParticleFacing, ParticleFlight};

#[test]
fn a_stream_past_the_cap_is_thinned_evenly() {
    let mut rig = Rig::fountain(&[(Birthrate, 1e6), (LifeExpectancy, 1.0)]);
    rig.surroundings.cap = 100;
    rig.run(3.0, 30.0);
    assert!((99..=100).contains(&rig.count()));
    assert!(
        rig.particles()
            .age
            .windows(2)
            .all(|pair| pair[0] - pair[1] < 0.021)
    );
}

#[test]
fn a_warm_fountain_stays_in_its_memory() {
    let mut rig = Rig::fountain(&[(Birthrate, 300.0), (LifeExpectancy, 1.0)]);
    rig.run(5.0, 60.0);
    let capacities = |rig: &Rig| {
        (
            rig.particles().position.capacity(),
            rig.particles().color.capacity(),
        )
    };
    let warm = capacities(&rig);
    rig.run(30.0, 60.0);
    assert_eq!(capacities(&rig), warm);
}

#[test]
fn a_flattened_or_mirrored_node_keeps_a_pose() {
    for scale in [
        Vec3::ZERO,
        Vec3::new(-2.0, 1.0, 3.0),
        Vec3::new(0.0, 1.0, 1.0),
    ] {
        let transform = Affine3A::from_rotation_x(-FRAC_PI_2) * Affine3A::from_scale(scale);
        assert_at(Pose::of(&transform).z(), Vec3A::Y);
    }
}

/// An emitter of any kind, with every number picked from `numbers`.
fn arbitrary(random: &mut fastrand::Rng, numbers: &[f32]) -> Rig {
    let emissions = [
        Emission::Fountain,
        Emission::Trail,
        Emission::Single { looping: true },
        Emission::Explosion {
            blast_radius: 0.0,
            blast_seconds: 0.0,
        },
        Emission::Lightning {
            branches: u32::MAX,
            smooth: true,
        },
    ];
    let flights = [
        ParticleFlight::Free,
        ParticleFlight::Attracted,
        ParticleFlight::Bezier,
    ];
    let facings = [
        ParticleFacing::Camera,
        ParticleFacing::Streak,
        ParticleFacing::Ribbon,
    ];
    let carriers = [ParticleCarrier::World, ParticleCarrier::Emitter];
    let mut rig = Rig::new(random.choice(emissions).unwrap(), &[]);
    let properties = EmitterProperty::ALL.iter();
    rig.set(&Vec::from_iter(
        properties.map(|&property| (property, *random.choice(numbers).unwrap())),
    ));
    rig.emitter.flight = random.choice(flights).unwrap();
    rig.emitter.facing = random.choice(facings).unwrap();
    rig.emitter.carrier = random.choice(carriers).unwrap();
    rig.emitter.bounces = random.bool();
    rig.emitter.inherits_velocity = random.bool();
    rig.emitter.texture = Some(Default::default());
    rig.emitter.flipbook.columns = random.u8(..);
    rig.surroundings.cap = 20;
    rig.aim_at([0.0, random.choice([0.0, 3.0]).unwrap(), 0.0]);
    rig
}

#[test]
fn hostile_numbers_give_finite_quads_within_the_cap() {
    let numbers = [
        0.0,
        1.0,
        30.0,
        -1.0,
        1e-30,
        f32::MAX,
        f32::MIN,
        f32::INFINITY,
        f32::NAN,
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut checked = 0;
    for _ in 0..500 {
        let mut rig = arbitrary(&mut random, &numbers);
        for seconds in [0.0, 1e-9, 0.016, 1.0, 0.0] {
            rig.pose().position.x += 0.5;
            rig.step(seconds);
            rig.detonate();
            assert!(rig.count() <= 20);
            for quad in rig.quads() {
                let vectors = [
                    quad.position,
                    quad.a,
                    quad.b,
                    quad.c,
                    quad.size.extend(quad.angle),
                ];
                assert!(
                    vectors.iter().all(|vector| vector.is_finite()) && quad.color.is_finite(),
                    "{quad:?}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 1000);
}

#[test]
fn reach_holds_the_particles_of_an_emitter_that_has_dozed() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut checked = 0;
    for _ in 0..300 {
        let mut rig = arbitrary(&mut random, &[0.0, 0.3, 1.0, 8.0]);
        for _ in 0..4 {
            rig.pose().position.x += 1.0;
            let reach = rig.with(|simulation, context| {
                simulation.wait(0.5, context);
                simulation.reach(context)
            });
            rig.detonate();
            for position in &*rig.particles().position {
                assert!(
                    position.distance(reach.center) <= reach.radius + 0.05,
                    "{:?}",
                    rig.emitter
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 1000);
}
