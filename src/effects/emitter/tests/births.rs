use std::f32::consts::PI;

use super::*;
use crate::effects::ParticleCarrier;

#[test]
fn fountain_spreads_births_over_the_step() {
    let mut rig = Rig::fountain(&[(Birthrate, 40.0)]);
    rig.pose().position.x = 1.0;
    rig.step(0.1);
    assert_eq!(rig.count(), 4);
    for (index, (x, age)) in [(0.25, 0.075), (0.5, 0.05), (0.75, 0.025), (1.0, 0.0)]
        .into_iter()
        .enumerate()
    {
        assert_at(rig.particles().position[index], [x, 0.0, 0.0]);
        assert_near(rig.particles().age[index], age);
    }
}

#[test]
fn fountain_keeps_remainders_between_frames() {
    let mut rig = Rig::fountain(&[(Birthrate, 20.0)]);
    rig.run(1.0, 30.0);
    assert_eq!(rig.count(), 20);
}

#[test]
fn fountain_holds_birthrate_times_life() {
    let mut rig = Rig::fountain(&[(Birthrate, 20.0), (LifeExpectancy, 1.52)]);
    rig.run(5.0, 60.0);
    assert_eq!(rig.count(), 31);
    assert_near(rig.oldest().age, 1.5);
}

#[test]
fn nothing_is_born_below_a_birthrate_of_one() {
    let mut rig = Rig::fountain(&[(Birthrate, 0.9), (RandomBirthrate, 50.0)]);
    rig.run(5.0, 30.0);
    assert_eq!(rig.count(), 0);
    assert!(rig.with(|simulation, context| simulation.is_idle(context)));
}

#[test]
fn random_birthrate_varies_both_ways_and_stops_at_zero() {
    // The mean of max(0, 50 + U(-150, 150)) is 200^2 / 600.
    let mut rig = Rig::fountain(&[
        (Birthrate, 50.0),
        (RandomBirthrate, 150.0),
        (LifeExpectancy, -1.0),
    ]);
    rig.run(30.0, 30.0);
    assert!(rig.count().abs_diff(2000) < 150, "{}", rig.count());
}

#[test]
fn trail_places_particles_along_the_path_and_carries_the_rest() {
    let mut rig = Rig::new(Emission::Trail, &[(Birthrate, 2.0)]);
    rig.run(1.0, 30.0);
    assert_eq!(rig.count(), 0);
    for x in [0.8, 1.6] {
        rig.pose().position.x = x;
        rig.step(0.1);
    }
    assert_eq!(rig.count(), 3);
    for (position, x) in rig.particles().position.iter().zip([0.5, 1.0, 1.5]) {
        assert_at(*position, [x, 0.0, 0.0]);
    }
}

#[test]
fn trail_ignores_the_movement_of_a_model_that_carries_it() {
    let mut rig = Rig::new(Emission::Trail, &[(Birthrate, 2.0)]);
    rig.emitter.carrier = ParticleCarrier::ModelPosition;
    rig.pose().position.x = 1.6;
    rig.surroundings.placement.model.x = 1.0;
    rig.step(0.1);
    assert_eq!(rig.count(), 1);
}

#[test]
fn nothing_is_born_along_a_teleport() {
    for (emission, expected) in [(Emission::Trail, 0), (Emission::Fountain, 10)] {
        let mut rig = Rig::new(emission, &[(Birthrate, 500.0), (LifeExpectancy, 1.0)]);
        rig.pose().position.x = 100.0;
        rig.step(0.02);
        assert_eq!(rig.count(), expected);
        assert!(rig.particles().position.iter().all(|at| at.x == 100.0));
    }
}

#[test]
fn single_outlives_its_life_and_is_switched_by_the_birthrate() {
    let values = [
        (Birthrate, 5.0),
        (LifeExpectancy, 1.0),
        (SizeStart, 1.0),
        (SizeEnd, 3.0),
    ];
    let mut rig = Rig::new(Emission::Single { looping: false }, &values);
    rig.run(2.5, 30.0);
    assert_eq!(rig.count(), 1);
    assert_near(rig.particles().size[0].x, 3.0);
    rig.set(&[(Birthrate, 0.9)]);
    rig.step(0.01);
    assert_eq!(rig.count(), 0);
}

#[test]
fn looping_single_starts_again() {
    let values = [(Birthrate, 1.0), (LifeExpectancy, 0.75), (Velocity, 2.0)];
    for fps in [0.5, 30.0, 240.0] {
        let mut rig = Rig::new(Emission::Single { looping: true }, &values);
        rig.run(2.0, fps);
        assert_near(rig.oldest().age, 0.5);
        assert_at(rig.oldest().position, [0.0, 1.0, 0.0]);
    }
}

#[test]
fn explosion_waits_then_adds_the_whole_birthrate() {
    let mut rig = Rig::explosion(7.9, &[]);
    rig.run(1.0, 30.0);
    assert_eq!(rig.count(), 0);
    rig.detonate();
    assert_eq!(rig.count(), 7);
    rig.set(&[(Birthrate, 3.0)]);
    rig.detonate();
    assert_eq!(rig.count(), 10);
}

#[test]
fn birth_rectangle_is_in_centimetres_times_the_scale() {
    let mut rig = Rig::explosion(1000.0, &[(XSize, 100.0), (YSize, 300.0)]);
    rig.surroundings.scale = 2.0;
    rig.detonate();
    let positions = &rig.particles().position;
    assert_spans(positions.iter().map(|at| at.x), -1.0, 1.0);
    assert_spans(positions.iter().map(|at| at.z), -3.0, 3.0);
    assert!(positions.iter().all(|at| at.y.abs() < 1e-5));
}

#[test]
fn spread_is_the_full_angle_and_speed_varies_both_ways() {
    for (spread, widest) in [(1.0, 0.5), (360.0, PI)] {
        let mut rig = Rig::explosion(
            2000.0,
            &[(Spread, spread), (Velocity, 5.0), (RandomVelocity, 2.0)],
        );
        rig.detonate();
        let velocities = &rig.particles().velocity;
        let tilts = || {
            velocities
                .iter()
                .map(|velocity| velocity.angle_between(Vec3A::Y))
        };
        assert_spans(tilts(), 0.0, widest);
        assert!(
            tilts()
                .filter(|&tilt| tilt < widest / 2.0)
                .count()
                .abs_diff(1000)
                < 100
        );
        assert_spans(
            velocities
                .iter()
                .map(|velocity| velocity.x.atan2(velocity.z)),
            -PI,
            PI,
        );
        assert_spans(
            velocities.iter().map(|velocity| velocity.length()),
            3.0,
            7.0,
        );
    }
}

#[test]
fn prewarming_gives_the_particles_of_a_real_run() {
    let values = [
        (Birthrate, 30.0),
        (LifeExpectancy, 1.01),
        (Spread, 1.0),
        (Velocity, 3.0),
        (Mass, 0.2),
    ];
    let (mut real, mut warmed) = (Rig::fountain(&values), Rig::fountain(&values));
    real.run(10.0, 60.0);
    warmed.simulation = Simulation::new(&Random::new(7), 10.0);
    warmed.step(0.0);
    assert_eq!((real.count(), warmed.count()), (31, 31));
    assert_at(warmed.oldest().position, real.oldest().position);
}

#[test]
fn a_seed_repeats_and_another_differs() {
    let velocity = |seed| {
        let mut rig = Rig::fountain(&[(Birthrate, 30.0), (Spread, 1.0), (Velocity, 3.0)]);
        rig.simulation = Simulation::new(&Random::new(seed), 1.0);
        rig.step(0.0);
        rig.oldest().velocity
    };
    assert_eq!(velocity(1), velocity(1));
    assert_ne!(velocity(1), velocity(2));
}

#[test]
fn launches_are_steered_out_of_the_dead_space_unless_it_leaves_no_room() {
    let nearest_angle = |dead_space| {
        let mut rig = Rig::explosion(200.0, &[(Velocity, 1.0), (Spread, 2.0)]);
        rig.emitter.dead_space = dead_space;
        rig.surroundings.eye = Some(Vec3A::Y * 10.0);
        rig.detonate();
        let velocities = &rig.simulation.particles.velocity;
        assert_eq!(velocities.len(), 200);
        let angles = velocities.iter().map(|it| it.angle_between(Vec3A::Y));
        angles.fold(f32::MAX, f32::min)
    };
    assert!((nearest_angle(0.5) - 0.5).abs() < 1e-3);
    assert!(nearest_angle(0.0) < 0.1);
    assert_eq!(nearest_angle(12.0), nearest_angle(0.0));
}
