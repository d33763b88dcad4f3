//! Writing animations. All models of the scene that have one of the same name share one glTF animation.

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::Vec4;
use gltf_json::{
    Accessor, Index, Node,
    animation::{Channel as GltfChannel, Interpolation, Property as Path, Sampler, Target},
    validation::Checked::Valid,
};
use serde_json::{Value, json};

use super::{
    curves::{Curve, Part},
    document::Document,
    scene::Instance,
};
use crate::{
    format::Cause,
    model::{Animation, Binding, BindingId, Channel, Deform, FrameKeys, Model, Shapes, Source},
};

/// So many weights take about as much room as a node does.
const WEIGHTS_PER_ITEM: usize = 100;

impl From<Part> for Path {
    fn from(part: Part) -> Self {
        match part {
            Part::Translation => Self::Translation,
            Part::Rotation => Self::Rotation,
            Part::Scale => Self::Scale,
        }
    }
}

/// An animation as one instance plays it.
struct Use<'a> {
    instance: usize,
    /// An index into [`Bindings::of_models`].
    owner: usize,
    animation: &'a Animation,
    /// Multiplies offsets.
    scale: f32,
}

/// Gives equal ids to the equal bindings of all models.
#[derive(Default)]
struct Bindings {
    ids: HashMap<Binding, BindingId>,
    /// The entries' models, and then the supermodels.
    of_models: Vec<Vec<BindingId>>,
}

impl Bindings {
    fn add(&mut self, model: &Model) {
        let mut own = Vec::<BindingId>::with_capacity(model.bindings.len());
        for binding in &model.bindings {
            let shared = match binding {
                Binding::Root => Binding::Root,
                Binding::Child(parent, name) => Binding::Child(own[parent.0], name.clone()),
                Binding::Private(path, node) => Binding::Private(own[path.0], *node),
            };
            let next = BindingId(self.ids.len());
            own.push(*self.ids.entry(shared).or_insert(next));
        }
        self.of_models.push(own);
    }
}

pub(super) fn add(
    document: &mut Document,
    instances: &[Instance],
    is_wanted: impl Fn(&str) -> bool,
) -> Result<(), Cause> {
    let library = document.library;
    let models = Vec::from_iter(
        library
            .entries
            .iter()
            .map(|it| &it.model)
            .chain(&library.supermodels),
    );
    let mut bindings = Bindings::default();
    models.iter().for_each(|model| bindings.add(model));
    let chain = |entry: usize| {
        let above = library.entries[entry].chain.iter();
        [entry]
            .into_iter()
            .chain(above.map(|link| library.entries.len() + link))
    };

    let (mut by_name, mut uses) = (HashMap::new(), Vec::<Vec<Use>>::new());
    // An instance is listed after those that it holds, and the outermost names should come first.
    for (index, instance) in instances.iter().enumerate().rev() {
        let scaled = chain(instance.entry).scan(1.0, |scale, owner| {
            Some((
                owner,
                std::mem::replace(scale, *scale * models[owner].animation_scale),
            ))
        });
        let borrowed = instance
            .host
            .into_iter()
            .flat_map(chain)
            .map(|owner| (owner, 1.0));
        let mut seen = HashSet::new();
        for (owner, scale) in scaled.chain(borrowed) {
            for animation in models[owner]
                .animations
                .iter()
                .filter(|it| is_wanted(&it.name))
            {
                let name = animation.name.to_ascii_lowercase();
                if seen.insert(name.clone()) {
                    document.spend(1)?;
                    let slot = *by_name.entry(name).or_insert(uses.len());
                    uses.resize_with(uses.len().max(slot + 1), Vec::new);
                    uses[slot].push(Use {
                        instance: index,
                        owner,
                        animation,
                        scale,
                    });
                }
            }
        }
    }
    let targets = Vec::from_iter(library.entries.iter().zip(&bindings.of_models).map(
        |(entry, ids)| {
            let mut nodes = HashMap::<_, Vec<_>>::new();
            for (index, node) in entry.model.nodes.iter().enumerate() {
                nodes.entry(ids[node.binding.0]).or_default().push(index);
            }
            nodes
        },
    ));
    for uses in uses {
        let mut writer = Writer::new(document, &uses);
        for used in &uses {
            let instance = &instances[used.instance];
            let nodes_of = |target: BindingId| {
                let nodes = targets[instance.entry].get(&bindings.of_models[used.owner][target.0]);
                nodes.map_or(&[][..], Vec::as_slice)
            };
            writer.add(used, instance, nodes_of)?;
        }
        writer.finish(uses[0].animation);
    }
    Ok(())
}

/// Writes one animation.
struct Writer<'d, 'a> {
    document: &'d mut Document<'a>,
    length: f32,
    /// Whether a key lies at that length, which is how glTF states it.
    is_long_enough: bool,
    channels: Vec<GltfChannel>,
    samplers: Vec<Sampler>,
    /// Those that any instance can use, by the owner of the animation and the track.
    shared: HashMap<(usize, usize, Part), Index<Sampler>>,
    property_tracks: Vec<Value>,
}

impl<'d, 'a> Writer<'d, 'a> {
    fn new(document: &'d mut Document<'a>, uses: &[Use]) -> Self {
        Self {
            document,
            length: uses
                .iter()
                .map(|it| it.animation.length)
                .fold(0.0, f32::max),
            is_long_enough: false,
            channels: Vec::new(),
            samplers: Vec::new(),
            shared: HashMap::new(),
            property_tracks: Vec::new(),
        }
    }

    fn add<'n>(
        &mut self,
        used: &Use,
        instance: &Instance,
        nodes_of: impl Fn(BindingId) -> &'n [usize],
    ) -> Result<(), Cause> {
        let (animation, model) = (
            used.animation,
            &self.document.library.entries[instance.entry].model,
        );
        if animation.clips.len() > 1 {
            self.document.leave_out("blends other than the neutral one");
        }
        let mut tracks = BTreeMap::<_, Vec<_>>::new();
        for (clip, weight) in animation
            .blend
            .weights(animation.blend.neutral())
            .filter(|it| it.1 > 0.0)
        {
            for track in animation.clips.get(clip).into_iter().flatten() {
                for &part in Part::all_of(&track.source) {
                    tracks
                        .entry((track.target.0, part))
                        .or_default()
                        .push((&track.source, weight));
                }
                if let Source::Frames(keys) = &track.source {
                    for (mesh, &node) in model.meshes.iter().zip(&instance.meshes) {
                        if matches!(mesh.deform, Deform::Frames(part) if nodes_of(track.target).contains(&part))
                        {
                            self.add_weights(node, keys, &mesh.geometry.shapes, animation.length)?;
                        }
                    }
                }
                if let Source::Keys(Channel::Property(property), keys) = &track.source {
                    self.property_tracks
                        .extend(nodes_of(track.target).iter().map(|&node| {
                        json!({
                            "node": instance.nodes[node],
                            "property": format!("{property:?}"),
                            "times": Vec::from_iter(keys.times()),
                            "values": Vec::from_iter(keys.rows().map(|row| &row[..keys.columns()])),
                        })
                    }));
                    self.document
                        .spend(nodes_of(track.target).len() * (1 + keys.len() / 4))?;
                }
            }
        }
        for ((target, part), sources) in tracks {
            let is_offset = matches!(sources[0].0, Source::Keys(Channel::Offset, _));
            for &node in nodes_of(BindingId(target)) {
                self.document.spend_on_channel()?;
                let key = (used.owner, target, part);
                let sampler = self.shared.get(&key).copied().unwrap_or_else(|| {
                    let mut curve = Curve::new(part, &sources, animation.length);
                    if let Some(layering) = &animation.layering {
                        let weight = layering
                            .weights
                            .iter()
                            .find(|it| it.0.0 == target)
                            .map_or(1.0, |it| it.1);
                        curve.lay_on(part, model.nodes[node].rest, layering.mixing, weight);
                    }
                    if is_offset {
                        curve.offset(model.nodes[node].rest.translation.extend(0.0), used.scale);
                    }
                    self.add_sampler(part, curve)
                });
                if !is_offset && animation.layering.is_none() {
                    self.shared.insert(key, sampler);
                }
                self.add_channel(instance.nodes[node], part.into(), sampler);
            }
        }
        Ok(())
    }

    fn add_sampler(&mut self, part: Part, mut curve: Curve) -> Index<Sampler> {
        if !std::mem::replace(&mut self.is_long_enough, true) {
            curve.hold_until(self.length);
        }
        let values = curve
            .values
            .iter()
            .map(|&it| if it.is_finite() { it } else { Vec4::W });
        let output: Index<Accessor> = match part {
            Part::Rotation => self
                .document
                .add_array(&Vec::from_iter(values.map(|it| it.to_array())), None),
            _ => self.document.add_array(
                &Vec::from_iter(values.map(|it| it.truncate().to_array())),
                None,
            ),
        };
        let sampler = Sampler {
            input: self.document.add_times(&curve.times),
            output,
            interpolation: Valid(if curve.is_cubic {
                Interpolation::CubicSpline
            } else {
                Interpolation::Linear
            }),
            extensions: None,
            extras: None,
        };
        Index::push(&mut self.samplers, sampler)
    }

    /// Drives the morph targets of the mesh on `node`.
    fn add_weights(
        &mut self,
        node: Index<Node>,
        keys: &FrameKeys,
        shapes: &Shapes,
        length: f32,
    ) -> Result<(), Cause> {
        // The key that closes a loop lies past the length.
        let mut keys = Vec::from_iter(keys.0.iter().copied().filter(|key| key.0 <= length));
        keys.dedup_by_key(|key| key.0);
        if let Some(&(_, last)) = keys.last().filter(|key| key.0 < self.length) {
            keys.push((self.length, last));
        }
        let count = shapes.targets.len();
        self.document
            .spend(1 + (keys.len() * count) / WEIGHTS_PER_ITEM)?;
        let mut weights = vec![[0.0_f32]; keys.len() * count];
        for (row, &(_, frame)) in weights.chunks_mut(count).zip(&keys) {
            if let Some(&Some(target)) = shapes.of_frame.get(frame as usize) {
                row[target] = [1.0];
            }
        }
        let sampler = Sampler {
            input: self
                .document
                .add_times(&Vec::from_iter(keys.iter().map(|key| key.0))),
            output: self.document.add_array(&weights, None),
            interpolation: Valid(Interpolation::Linear),
            extensions: None,
            extras: None,
        };
        let sampler = Index::push(&mut self.samplers, sampler);
        self.add_channel(node, Path::MorphTargetWeights, sampler);
        Ok(())
    }

    fn add_channel(&mut self, node: Index<Node>, path: Path, sampler: Index<Sampler>) {
        let path = Valid(path);
        let target = Target {
            node,
            path,
            extensions: None,
            extras: None,
        };
        self.channels.push(GltfChannel {
            sampler,
            target,
            extensions: None,
            extras: None,
        });
    }

    fn finish(mut self, first: &Animation) {
        // An animation needs a channel, and the root is always at the origin.
        if self.channels.is_empty() {
            let still = Curve {
                times: vec![0.0],
                values: vec![Vec4::ZERO],
                is_cubic: false,
            };
            let sampler = self.add_sampler(Part::Translation, still);
            self.add_channel(Index::new(0), Path::Translation, sampler);
        }
        let events = first
            .cues
            .iter()
            .map(|it| json!({"time": it.time, "name": it.name, "code": it.code}));
        let list = |values: Vec<Value>| json!((!values.is_empty()).then_some(values));
        let extras = self.document.extras([
            ("events", list(events.collect())),
            ("looping", json!(first.looping.then_some(true))),
            ("property tracks", list(self.property_tracks)),
        ]);
        self.document.root.push(gltf_json::Animation {
            name: Some(first.name.to_string()),
            channels: self.channels,
            samplers: self.samplers,
            extensions: None,
            extras,
        });
    }
}
