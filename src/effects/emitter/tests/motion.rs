use super::*;
use crate::{
    effects::emitter::context::Contact,
    effects::{ParticleCarrier, ParticleFacing, ParticleFlight},
};

#[test]
fn mass_scales_gravity_and_nothing_drags() {
    let values = [
        (Velocity, 10.0),
        (Mass, 0.5),
        (ParticleRotation, -2.0),
        (Gravity, 4.0),
        (Drag, 1.0),
    ];
    let mut rig = Rig::one(&values, |_| {});
    rig.run(2.0, 30.0);
    assert_at(rig.oldest().position, [0.0, 20.0 - 9.81, 0.0]);
    assert_at(rig.oldest().velocity, [0.0, 10.0 - 9.81, 0.0]);
    assert_near(rig.oldest().angle, -4.0);
}

#[test]
fn scale_reaches_motion_only_when_asked() {
    for (scale_motion, height) in [(false, 5.095), (true, 10.19)] {
        let mut rig = Rig::one(&[(Velocity, 10.0), (Mass, 1.0)], |rig| {
            rig.surroundings.scale = 2.0;
            rig.settings.scale_motion = scale_motion;
        });
        rig.step(1.0);
        assert_at(rig.oldest().position, [0.0, height, 0.0]);
    }
}

#[test]
fn wind_shifts_without_accelerating() {
    let mut rig = Rig::one(&[], |rig| rig.surroundings.wind = Vec3A::X * 0.5);
    rig.run(2.0, 30.0);
    assert_at(rig.oldest().position, [1.0, 0.0, 0.0]);
    assert_at(rig.oldest().velocity, [0.0; 3]);
}

#[test]
fn each_carrier_passes_on_its_own_movement() {
    let cases = [
        (ParticleCarrier::World, [0.0, 1.0, 0.0], Vec3A::Y),
        (ParticleCarrier::Emitter, [9.0, 0.0, 0.0], Vec3A::NEG_X),
        (ParticleCarrier::EmitterPosition, [10.0, 1.0, 0.0], Vec3A::Y),
        (ParticleCarrier::ModelPosition, [0.0, 1.0, 3.0], Vec3A::Y),
    ];
    for (carrier, position, velocity) in cases {
        // The slow move is followed; the fast one is a teleport.
        for teleport_speed in [f32::MAX, 0.0] {
            let mut rig = Rig::one(&[(Velocity, 1.0)], |rig| rig.emitter.carrier = carrier);
            rig.settings.teleport_speed = teleport_speed;
            rig.step(1.0);
            rig.pose().position.x = 10.0;
            rig.pose().rotation = Quat::from_rotation_z(FRAC_PI_2) * rig.pose().rotation;
            rig.surroundings.placement.model.z = 3.0;
            rig.step(1e-5);
            assert_at(rig.oldest().position, position);
            assert_at(rig.oldest().velocity, velocity);
        }
    }
}

#[test]
fn inherited_velocity_dies_away() {
    let mut rig = Rig::explosion(1.0, &[]);
    rig.emitter.inherits_velocity = true;
    rig.pose().position.x = 0.4;
    rig.with(|simulation, context| simulation.wait(0.1, context));
    rig.detonate();
    rig.run(1.0, 30.0);
    assert_at(
        rig.oldest().position,
        [0.4 + 4.0 * (1.0 - (-1.0_f32).exp()), 0.0, 0.0],
    );
}

#[test]
fn motion_is_the_same_at_30_and_240_frames_a_second() {
    let kinds: [(fn(&mut ParticleEmitter), f32); 6] = [
        (|_| {}, 1e-3),
        (|emitter| emitter.inherits_velocity = true, 1e-3),
        (|emitter| emitter.carrier = ParticleCarrier::Emitter, 1e-3),
        (|emitter| emitter.flight = ParticleFlight::Bezier, 1e-3),
        (|emitter| emitter.flight = ParticleFlight::Attracted, 5e-3),
        (|emitter| emitter.bounces = true, 0.03),
    ];
    for (adjust, tolerance) in kinds {
        let [slow, fast] = [30.0, 240.0].map(|fps: f32| {
            let mut rig = Rig::fountain(&[
                (Birthrate, 23.0),
                (RandomBirthrate, 9.0),
                (LifeExpectancy, 1.3),
            ]);
            rig.set(&[
                (Velocity, 4.0),
                (RandomVelocity, 1.0),
                (Spread, 1.0),
                (Mass, 1.0),
                (XSize, 50.0),
            ]);
            rig.set(&[(Gravity, 4.0), (BounceCoefficient, 0.7)]);
            rig.aim_at([0.0, 9.0, 0.0]);
            rig.surroundings.placement.model.y = -0.1;
            adjust(&mut rig.emitter);
            for frame in 1..=2 * fps as usize {
                rig.pose().position.x = 3.0 * frame as f32 / fps;
                rig.step(1.0 / fps);
            }
            rig.particles().position.to_vec()
        });
        assert!(slow.len() > 20);
        assert_eq!(slow.len(), fast.len());
        for (slow, fast) in slow.into_iter().zip(fast) {
            assert_within(slow, fast, tolerance);
        }
    }
}

#[test]
fn streak_settles_at_speed_times_blur_length() {
    for fps in [30.0, 240.0] {
        let values = [(Velocity, 10.0), (BlurLength, 0.1)];
        let mut rig = Rig::one(&values, |rig| rig.emitter.facing = ParticleFacing::Streak);
        rig.run(0.1, fps);
        assert_at(rig.oldest().detail.tail, [0.0, (-1.0_f32).exp() - 1.0, 0.0]);
        rig.run(2.0, fps);
        assert_at(rig.oldest().detail.tail, [0.0, -1.0, 0.0]);
    }
}

#[test]
fn a_carried_particle_streaks_behind_its_emitter() {
    let mut rig = Rig::one(&[(BlurLength, 0.01)], |rig| {
        rig.emitter.facing = ParticleFacing::Streak;
        rig.emitter.carrier = ParticleCarrier::Emitter;
    });
    for _ in 0..30 {
        rig.pose().position.x += 1.0;
        rig.step(1.0 / 30.0);
    }
    assert_at(rig.oldest().position, [30.0, 0.0, 0.0]);
    assert_at(rig.oldest().detail.tail, [-0.5, 0.0, 0.0]);
}

/// A particle that falls 1 m at 4 m/s on to the level of the model's root.
fn dropped(values: &[(EmitterProperty, f32)], adjust: fn(&mut ParticleEmitter)) -> Rig {
    let mut rig = Rig::one(&[values, &[(Velocity, -4.0)]].concat(), |rig| {
        adjust(&mut rig.emitter);
        rig.surroundings.placement.model.y = -1.0;
    });
    rig.run(0.5, 10.0);
    rig
}

#[test]
fn bounce_keeps_three_quarters_times_the_coefficient() {
    let rig = dropped(&[(BounceCoefficient, 0.5)], |emitter| {
        emitter.bounces = true
    });
    assert_at(rig.oldest().velocity, [0.0, 1.5, 0.0]);
    assert_within(rig.oldest().position, [0.0, -1.0 + 1.5 * 0.25, 0.0], 2e-3);
}

#[test]
fn slow_particles_settle_flat_and_go_on_ageing() {
    for coefficient in [0.0, 0.2] {
        let mut rig = dropped(&[(BounceCoefficient, coefficient)], |emitter| {
            emitter.bounces = true
        });
        assert_at(rig.oldest().position, [0.0, -0.98, 0.0]);
        assert_near(rig.oldest().age, 0.5);
        let quad = rig.quads()[0];
        assert_at(quad.a.cross(quad.b), Vec3A::Y);
    }
}

#[test]
fn bounce_asks_the_scene_when_there_is_one() {
    let ceiling = |from: Vec3A, to: Vec3A| {
        (to.y > 0.5).then(|| Contact {
            fraction: (0.5 - from.y) / (to.y - from.y),
            normal: Vec3A::Y,
        })
    };
    let mut rig = Rig::one(&[(Velocity, 8.0), (BounceCoefficient, 1.0)], |rig| {
        rig.emitter.bounces = true
    });
    rig.with(|simulation, context| {
        simulation.wait(0.3125, context);
        simulation.catch_up(
            false,
            &Context {
                scene: Some(&ceiling),
                ..*context
            },
        );
    });
    assert_within(rig.oldest().position, [0.0, 0.5 - 6.0 * 0.25, 0.0], 2e-3);
}

#[test]
fn splat_flies_at_its_start_size_and_lands_at_its_end_size() {
    let sizes = [(SizeStart, 0.1), (SizeEnd, 0.5), (BounceCoefficient, 1.0)];
    let mut flying = Rig::one(&sizes, |rig| rig.emitter.splats = true);
    flying.step(5.0);
    assert_near(flying.quads()[0].size.x, 0.2);
    assert_at(flying.quads()[0].b, Vec3A::Y);
    assert_near(
        dropped(&sizes, |emitter| emitter.splats = true).quads()[0]
            .size
            .x,
        1.0,
    );
}

#[test]
fn chunk_rests_its_start_size_higher() {
    let rig = dropped(&[(SizeStart, 0.3)], |emitter| {
        emitter.bounces = true;
        emitter.chunk = Some("rock.mdl".into());
    });
    assert_at(rig.oldest().position, [0.0, -0.68, 0.0]);
}

fn seeker(flight: ParticleFlight, values: &[(EmitterProperty, f32)], target: [f32; 3]) -> Rig {
    Rig::one(values, |rig| {
        rig.emitter.flight = flight;
        rig.aim_at(target);
    })
}

#[test]
fn attraction_pulls_against_drag() {
    // v' = 4 - v / 2 gives v = 8 (1 - exp(-t / 2)) and x = 8 t - 2 v.
    let mut rig = seeker(
        ParticleFlight::Attracted,
        &[(Gravity, 4.0), (Drag, 1.0)],
        [50.0, 0.0, 0.0],
    );
    rig.run(1.0, 30.0);
    assert_at(rig.oldest().velocity, [3.1478, 0.0, 0.0]);
    assert_at(rig.oldest().position, [1.7045, 0.0, 0.0]);
}

#[test]
fn a_fast_particle_cannot_tunnel_through_the_threshold() {
    for (aside, left) in [(0.0, 0), (0.02, 1)] {
        let mut rig = seeker(
            ParticleFlight::Attracted,
            &[(Velocity, 500.0), (Threshold, 0.01)],
            [aside, 1.0, 0.0],
        );
        rig.step(0.1);
        assert_eq!(rig.count(), left);
    }
}

#[test]
fn bezier_follows_the_curve_to_a_moving_target() {
    let values = [(P2pBezier2, 4.0), (P2pBezier3, 2.0), (CombineTime, 2.0)];
    let mut rig = seeker(ParticleFlight::Bezier, &values, [8.0, 0.0, 0.0]);
    rig.step(1.0);
    assert_at(rig.oldest().position, [4.0, 0.375 * (4.0 - 2.0), 0.0]);
    rig.aim_at([0.0, 0.0, 5.0]);
    rig.step(3.0);
    assert_at(rig.oldest().position, [0.0, 0.0, 5.0]);
}

#[test]
fn seekers_vanish_without_a_target() {
    let mut rig = seeker(ParticleFlight::Bezier, &[], [1.0; 3]);
    assert_eq!(rig.count(), 1);
    rig.surroundings.target = None;
    rig.step(0.1);
    assert_eq!(rig.count(), 0);
}
