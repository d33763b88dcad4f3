//! What an importer builds a model with.

use std::sync::Arc;

use bevy_animation::{AnimationClip, AnimationTargetId};
use bevy_asset::{Asset, AssetPath, Handle, LoadContext};
use bevy_ecs::prelude::*;
use bevy_math::Mat4;
use bevy_mesh::{Mesh, skinning::SkinnedMeshInverseBindposes};
use bevy_platform::collections::{HashMap, HashSet};
use bevy_transform::components::Transform;

use super::{
    Autoplay, Content, Dangly, Decoded, Extras, FileRole, Finder, Mdl, MdlAnimation,
    MdlAnimationEvent, MdlAssetLabel, MdlLoaderSettings, MdlMesh, MdlNode, MdlWarning, Model, Skin,
};
use crate::format::{Format, limits::Limit};

/// The most joints that Bevy's renderer takes in one skin.
pub(crate) const MAX_JOINTS: usize = bevy_pbr::MAX_JOINTS;

/// A model under construction.
pub(crate) struct Import<'a, 'context> {
    pub model: Model,
    pub finder: &'a Finder,
    pub settings: &'a MdlLoaderSettings,
    pub context: &'a mut LoadContext<'context>,
    /// Keeps apart the labels of another file's model that is stored inside this asset.
    pub label_prefix: String,
    /// The textures that were looked for, by lower-case name.
    pub textures: HashMap<(String, Content), Option<Decoded>>,
    /// What they took, against [`TEXTURE_BYTES`](crate::format::limits::TEXTURE_BYTES).
    pub texture_bytes: usize,
    targets: HashSet<AnimationTargetId>,
    warned: HashSet<MdlWarning>,
    skins: usize,
}

impl<'a, 'context> Import<'a, 'context> {
    pub fn new(
        format: Format,
        finder: &'a Finder,
        settings: &'a MdlLoaderSettings,
        context: &'a mut LoadContext<'context>,
    ) -> Self {
        Self {
            model: Model::new(finder.files().asset_path(&finder.path), format),
            finder,
            settings,
            context,
            label_prefix: String::new(),
            textures: HashMap::new(),
            texture_bytes: 0,
            targets: HashSet::new(),
            warned: HashSet::new(),
            skins: 0,
        }
    }

    pub fn add_labeled<A: Asset>(&mut self, label: impl std::fmt::Display, asset: A) -> Handle<A> {
        self.context
            .add_labeled_asset(format!("{}{label}", self.label_prefix), asset)
    }

    /// Warns that what is past a limit is left out.
    pub fn warn_past(&mut self, Limit { what, max }: Limit) {
        let text = format!("whatever is past {max} {what} is left out");
        self.warn(MdlWarning::Repaired(text));
    }

    /// Logs a warning and lists it on the asset, unless it is there already.
    pub fn warn(&mut self, warning: MdlWarning) {
        if self.warned.insert(warning.clone()) {
            tracing::warn!("{}: {warning}", self.model.path);
            self.model.warnings.push(warning);
        }
    }

    pub fn warn_missing(&mut self, role: FileRole, name: &str) {
        self.warn(MdlWarning::Missing {
            role,
            name: name.to_ascii_lowercase(),
        });
    }

    /// Adds a node below one that was added before, and returns its index.
    ///
    /// Its target id is that of its path of names, made unique if another node has the same path.
    pub fn add_node(&mut self, name: &str, parent: Option<usize>, rest: Transform) -> usize {
        let nodes = &self.model.nodes;
        let ancestors = std::iter::successors(parent, |&index| nodes[index].parent);
        let names = std::iter::once(name).chain(ancestors.map(|index| nodes[index].name()));
        let mut target = target_of_path(names);
        if !self.targets.insert(target) {
            target = private_target(target, nodes.len());
        }
        self.add_node_with_target(name, parent, rest, target)
    }

    pub fn add_node_with_target(
        &mut self,
        name: &str,
        parent: Option<usize>,
        rest: Transform,
        target: AnimationTargetId,
    ) -> usize {
        let is_usable = rest.is_finite() && rest.rotation.is_normalized();
        self.model.nodes.push(MdlNode {
            name: Name::new(name.to_owned()),
            parent,
            rest: if is_usable { rest } else { Transform::IDENTITY },
            rest_properties: Vec::new(),
            target,
            reference: None,
            extras: Extras::default(),
        });
        self.model.nodes.len() - 1
    }

    /// Adds a skin of at most [`MAX_JOINTS`] joints, each a node index and its inverse bind matrix.
    pub fn add_skin(&mut self, joints: impl IntoIterator<Item = (usize, Mat4)>) -> Skin {
        let (joints, matrices): (Vec<_>, Vec<_>) = joints.into_iter().unzip();
        let label = format!("Skin{}/InverseBindposes", self.skins);
        self.skins += 1;
        let inverse_bindposes =
            self.add_labeled(label, SkinnedMeshInverseBindposes::from(matrices));
        Skin {
            joints: joints.into(),
            inverse_bindposes,
        }
    }

    /// Adds a mesh of at least one triangle to a node, and returns its index.
    /// It has joint attributes, all in range, exactly if it has a skin.
    pub fn add_mesh(&mut self, node: usize, mut mesh: Mesh, skin: Option<Skin>) -> usize {
        if skin.is_some()
            && let Err(error) = mesh.generate_skinned_mesh_bounds()
        {
            self.warn(MdlWarning::Repaired(format!(
                "a skin has no bounds: {error}"
            )));
        }
        let index = self.model.meshes.len();
        let mesh = self.add_labeled(MdlAssetLabel::Mesh(index), mesh);
        let name = Name::new(format!("{}.Mesh{index}", self.model.nodes[node].name()));
        self.model.meshes.push(MdlMesh {
            name,
            node,
            mesh,
            material: Handle::default(),
            skin,
            visible: true,
            extras: Extras::default(),
        });
        index
    }

    /// Adds an animation with its clip, or its grid of clips. Durations and events are set here.
    pub fn add_animation(&mut self, mut animation: MdlAnimation, clips: Vec<AnimationClip>) {
        let index = self.model.animations.len();
        let key = animation.name.to_ascii_lowercase().into_boxed_str();
        let is_first_of_name = *self.model.animation_indices.entry(key).or_insert(index) == index;
        if is_first_of_name && animation.autoplay != Autoplay::Never {
            self.model.autoplaying.push(index);
        }
        for cue in &mut animation.cues {
            cue.time = cue.time.max(0.0).min(animation.length);
        }
        animation.cues.sort_by(|a, b| a.time.total_cmp(&b.time));

        let neutral = animation.neutral_index();
        for (cell, mut clip) in clips.into_iter().enumerate() {
            clip.set_duration(if animation.looping {
                animation.cycle.end
            } else {
                animation.length
            });
            let handle = if cell == neutral {
                add_events(&mut clip, &animation);
                if is_first_of_name {
                    self.add_labeled(MdlAssetLabel::Animation(animation.name.to_string()), clip)
                } else {
                    self.add_labeled(format_args!("Clip{index}"), clip)
                }
            } else {
                self.add_labeled(format_args!("Clip{index}/{cell}"), clip)
            };
            animation.clips.push(handle);
        }
        self.model.animations.push(animation);
    }

    /// Inherits the animations of another model, which is loaded once for all its heirs.
    /// That model must not lead back to this one.
    pub fn inherit(&mut self, supermodel: AssetPath<'static>) {
        self.model.supermodel = Some(self.context.load(supermodel));
    }

    pub fn finish(mut self) -> Mdl {
        self.model.spawn_cost = spawn_cost(&self.model);
        Mdl {
            model: Arc::new(self.model),
            scene: None,
        }
    }
}

/// The id of a node, from its name and those of its ancestors, nearest first.
pub(crate) fn target_of_path<'a>(
    names_upwards: impl Iterator<Item = &'a str>,
) -> AnimationTargetId {
    let names: Vec<String> = names_upwards.map(str::to_ascii_lowercase).collect();
    names.iter().rev().collect()
}

/// An id that only the node at `index` of this model has.
pub(crate) fn private_target(shared: AnimationTargetId, index: usize) -> AnimationTargetId {
    // No name from a file holds a NUL.
    [format!("\0{}/{index}", shared.0)].into_iter().collect()
}

/// These serve users' own graphs. The animator keeps its clips paused and sends events itself.
fn add_events(clip: &mut AnimationClip, animation: &MdlAnimation) {
    for cue in &animation.cues {
        let (animation, cue) = (animation.name.clone(), cue.clone());
        clip.add_event_fn(cue.time, move |commands, entity, _, _| {
            commands.trigger(MdlAnimationEvent {
                entity,
                animation: animation.clone(),
                cue: cue.clone(),
            });
        });
    }
}

/// What an instance holds of its own, in nodes.
fn spawn_cost(model: &Model) -> usize {
    const VALUES_PER_NODE: usize = 64;
    let values = model.meshes.iter().map(|mesh| {
        let joints = mesh.skin.as_ref().map_or(0, |skin| skin.joints.len());
        joints + mesh.get::<Dangly>().map_or(0, |it| it.constraints.len())
    });
    model.nodes.len().max(model.meshes.len()) + values.sum::<usize>() / VALUES_PER_NODE
}
