//! The particles of one emitter, as an array for each thing that a step touches.

use std::ops::{Deref, DerefMut};

use glam::{Quat, Vec2, Vec3A, Vec4};

/// One particle, in world space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Particle {
    pub position: Vec3A,
    pub velocity: Vec3A,
    pub age: f32,
    pub angle: f32,
    pub detail: Detail,
}

/// What only some kinds of emitter need.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Detail {
    /// The orientation at birth, whose Z is the direction of launch.
    pub launch: Quat,
    pub birthplace: Vec3A,
    /// What is left of the emitter's velocity at birth.
    pub inherited: Vec3A,
    /// From the particle to the end of its streak.
    pub tail: Vec3A,
    /// The normal of the surface that it has settled on.
    pub resting_on: Option<Vec3A>,
    pub seed: u32,
}

/// A queue that is always one slice, so that the oldest die without moving the rest.
#[derive(Debug, Default)]
pub(super) struct Column<T> {
    values: Vec<T>,
    dead: usize,
}

impl<T> Column<T> {
    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.values.capacity()
    }

    fn push(&mut self, value: T) {
        // Reclaiming only a good share of the room keeps the moving cheap on average.
        if self.values.len() == self.values.capacity() && self.dead * 4 > self.values.len() {
            self.values.drain(..self.dead);
            self.dead = 0;
        }
        self.values.push(value);
    }

    fn keep(&mut self, first: usize, end: usize) {
        self.values.truncate(self.dead + end);
        self.dead += first;
    }
}

impl<T> Deref for Column<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values[self.dead..]
    }
}

impl<T> DerefMut for Column<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.dead..]
    }
}

/// Particles in order of birth, which is also their order of death.
#[derive(Debug, Default)]
pub(super) struct Particles {
    pub position: Column<Vec3A>,
    pub velocity: Column<Vec3A>,
    pub age: Column<f32>,
    pub angle: Column<f32>,
    pub detail: Column<Detail>,
    /// Display (gamma) RGB and alpha, worked out anew from the ramps after each update.
    pub color: Vec<Vec4>,
    /// Full width and height, likewise.
    pub size: Vec<Vec2>,
}

impl Particles {
    pub fn len(&self) -> usize {
        self.age.len()
    }

    pub fn is_empty(&self) -> bool {
        self.age.is_empty()
    }

    pub fn push(&mut self, particle: Particle) {
        self.position.push(particle.position);
        self.velocity.push(particle.velocity);
        self.age.push(particle.age);
        self.angle.push(particle.angle);
        self.detail.push(particle.detail);
    }

    pub fn get(&self, index: usize) -> Particle {
        Particle {
            position: self.position[index],
            velocity: self.velocity[index],
            age: self.age[index],
            angle: self.angle[index],
            detail: self.detail[index],
        }
    }

    /// Changes each particle, and removes those for which `update` is false.
    pub fn retain_mut(&mut self, mut update: impl FnMut(&mut Particle) -> bool) {
        let mut kept = 0;
        for index in 0..self.len() {
            let mut particle = self.get(index);
            if update(&mut particle) {
                self.position[kept] = particle.position;
                self.velocity[kept] = particle.velocity;
                self.age[kept] = particle.age;
                self.angle[kept] = particle.angle;
                self.detail[kept] = particle.detail;
                kept += 1;
            }
        }
        self.keep(0, kept);
    }

    pub fn remove_as_old_as(&mut self, age: f32) {
        let dead = self.age.iter().take_while(|&&own| own >= age).count();
        self.keep(dead, self.len());
    }

    pub fn clear(&mut self) {
        self.keep(0, 0);
        self.color.clear();
        self.size.clear();
    }

    fn keep(&mut self, first: usize, end: usize) {
        self.position.keep(first, end);
        self.velocity.keep(first, end);
        self.age.keep(first, end);
        self.angle.keep(first, end);
        self.detail.keep(first, end);
    }
}
