//! Posing a skeleton as the game does: in model space, with angles mixed one by one.

use std::f32::consts::{PI, TAU};

use glam::{Affine3A, EulerRot, Mat3A, Quat, Vec3};

use super::{BoneKey, FrameMix, Mdx, Tag, Vertex};

const RADIANS_PER_STEP: f32 = TAU / 65_536.0;

/// One bone at one moment. Nothing in it is relative to the parent's rotation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BonePose {
    /// Pitch, yaw and roll, in radians.
    pub angles: Vec3,
    /// The unit vector from the parent to the bone.
    pub direction: Vec3,
}

impl From<BoneKey> for BonePose {
    #[inline]
    fn from(key: BoneKey) -> Self {
        Self {
            angles: key.radians(),
            direction: key.unit_direction(),
        }
    }
}

impl BoneKey {
    #[inline]
    fn radians(self) -> Vec3 {
        let [pitch, yaw, roll] = self.angles;
        Vec3::new(pitch.into(), yaw.into(), roll.into()) * RADIANS_PER_STEP
    }

    #[inline]
    fn unit_direction(self) -> Vec3 {
        let [pitch, yaw] = self.direction;
        let (sin_pitch, cos_pitch) = (f32::from(pitch) * RADIANS_PER_STEP).sin_cos();
        let (sin_yaw, cos_yaw) = (f32::from(yaw) * RADIANS_PER_STEP).sin_cos();
        Vec3::new(cos_pitch * cos_yaw, cos_pitch * sin_yaw, -sin_pitch)
    }
}

impl BonePose {
    /// Goes a fraction of the way to `other`, each angle the short way round.
    pub fn mix(self, other: Self, fraction: f32) -> Self {
        Self {
            angles: mix_angles(self.angles, other.angles, fraction),
            direction: mix_directions(self.direction, other.direction, fraction),
        }
    }

    /// The rotation from the bone's space to model space.
    pub fn rotation(self) -> Quat {
        rotation(self.angles)
    }
}

/// Mixes two [rotations](BonePose::rotation) as [`BonePose::mix`] does, for when their angles are not known.
#[cfg(feature = "bevy")]
pub(crate) fn mix_rotations(from: Quat, to: Quat, fraction: f32) -> Quat {
    let angles = |rotation: Quat| {
        let (yaw, pitch, roll) = rotation.conjugate().to_euler(EulerRot::ZYX);
        Vec3::new(pitch, yaw, roll)
    };
    rotation(mix_angles(angles(from), angles(to), fraction))
}

#[inline]
fn mix_angles(from: Vec3, to: Vec3, fraction: f32) -> Vec3 {
    let short_way = |turn: f32| turn - TAU * ((turn + PI) / TAU).floor();
    from + (to - from).map(short_way) * fraction
}

#[inline]
fn mix_directions(from: Vec3, to: Vec3, fraction: f32) -> Vec3 {
    from.lerp(to, fraction).normalize_or(from)
}

/// The stored angles turn model space into the bone's, hence the conjugate.
#[inline]
fn rotation(angles: Vec3) -> Quat {
    Quat::from_euler(EulerRot::ZYX, angles.y, angles.x, angles.z).conjugate()
}

/// A skeleton at one moment, which can still be mixed with another.
///
/// Methods that take a skeleton or a frame panic if it is not one that the pose fits.
#[derive(Clone, Debug, PartialEq)]
pub struct Pose {
    /// The position of the root bone.
    pub root: Vec3,
    /// In the order of [`Mdx::bones`].
    pub bones: Vec<BonePose>,
}

impl Pose {
    /// Goes a fraction of the way to `other`, which may be from another MDX.
    pub fn mix(mut self, other: &Self, fraction: f32) -> Self {
        self.root = self.root.lerp(other.root, fraction);
        for (bone, &other) in self.bones.iter_mut().zip(&other.bones) {
            *bone = bone.mix(other, fraction);
        }
        self
    }

    /// Takes this for the legs' pose, and moves each bone to `torso` by its torso weight.
    pub fn with_torso(mut self, torso: &Self, skeleton: &Mdx) -> Self {
        for ((pose, &torso), bone) in self.bones.iter_mut().zip(&torso.bones).zip(&skeleton.bones) {
            *pose = pose.mix(torso, bone.torso_weight);
        }
        self
    }

    /// The transform from each bone's space to model space.
    pub fn transforms(&self, skeleton: &Mdx) -> Vec<Affine3A> {
        let mut transforms = vec![Affine3A::IDENTITY; skeleton.bones.len()];
        for &index in skeleton.parents_first() {
            let (bone, pose) = (&skeleton.bones[index], self.bones[index]);
            let position = bone.parent.map_or(self.root, |parent| {
                Vec3::from(transforms[parent].translation) + bone.distance * pose.direction
            });
            transforms[index] = Affine3A::from_rotation_translation(pose.rotation(), position);
        }
        transforms
    }

    /// The [`transforms`](Self::transforms) with the torso turned by `twist`, relative to the legs.
    ///
    /// As in the game, a bone that is only partly the torso's is also squashed a little.
    pub fn twisted(&self, skeleton: &Mdx, twist: Quat) -> Vec<Affine3A> {
        let mut transforms = self.transforms(skeleton);
        let centre = transforms[skeleton.torso_parent].translation;
        let twist = Mat3A::from_quat(twist);
        for (transform, bone) in transforms.iter_mut().zip(&skeleton.bones) {
            let share = Mat3A::IDENTITY * (1.0 - bone.torso_weight) + twist * bone.torso_weight;
            transform.matrix3 = share * transform.matrix3;
            transform.translation = centre + share * (transform.translation - centre);
        }
        transforms
    }
}

/// Each of these panics if there is no such frame or bone.
impl Mdx {
    /// The pose in one frame.
    pub fn pose(&self, frame: usize) -> Pose {
        Pose {
            root: self.frames[frame].root,
            bones: self.keys(frame).iter().map(|&key| key.into()).collect(),
        }
    }

    /// The pose between two frames.
    pub fn pose_between(&self, frames: FrameMix) -> Pose {
        self.pose(frames.from)
            .mix(&self.pose(frames.to), frames.fraction)
    }

    /// One bone's rotation relative to its parent, for a scene graph.
    pub fn local_rotation(&self, bone: usize, frames: FrameMix) -> Quat {
        let own = self.model_rotation(bone, frames);
        match self.bones[bone].parent {
            Some(parent) => self.model_rotation(parent, frames).conjugate() * own,
            None => own,
        }
    }

    /// One bone's position in its parent's space, for a scene graph.
    pub fn local_translation(&self, bone: usize, frames: FrameMix) -> Vec3 {
        let FrameMix { from, to, fraction } = frames;
        let Some(parent) = self.bones[bone].parent else {
            return self.frames[from].root.lerp(self.frames[to].root, fraction);
        };
        let direction = |frame| self.keys(frame)[bone].unit_direction();
        let direction = mix_directions(direction(from), direction(to), fraction);
        self.model_rotation(parent, frames).conjugate() * (direction * self.bones[bone].distance)
    }

    #[inline]
    fn model_rotation(&self, bone: usize, frames: FrameMix) -> Quat {
        let angles = |frame| self.keys(frame)[bone].radians();
        rotation(mix_angles(
            angles(frames.from),
            angles(frames.to),
            frames.fraction,
        ))
    }
}

/// Each of these takes [`Pose::transforms`], and panics unless [`Mdm::check_fit`](super::Mdm::check_fit) passed.
impl Vertex {
    /// The position in model space.
    pub fn position(&self, bones: &[Affine3A]) -> Vec3 {
        self.weights
            .iter()
            .map(|point| point.weight * bones[point.bone].transform_point3(point.offset))
            .sum()
    }

    /// The normal in model space, which follows the first weight's bone alone.
    pub fn model_normal(&self, bones: &[Affine3A]) -> Vec3 {
        self.weights.first().map_or(self.normal, |first| {
            bones[first.bone].transform_vector3(self.normal)
        })
    }
}

impl Tag {
    /// The transform from the tag's space to model space, given [`Pose::transforms`].
    ///
    /// # Panics
    /// If its bone is not among them.
    pub fn transform(&self, bones: &[Affine3A]) -> Affine3A {
        bones[self.bone] * Affine3A::from_mat3_translation(self.axes, self.offset)
    }
}
