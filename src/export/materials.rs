//! Materials, as near as glTF's come, with their pictures.

use std::collections::HashMap;

use glam::Vec3;
use gltf_json::{
    Image, Index, Texture,
    extensions::material as extension,
    image::MimeType,
    material::{
        AlphaCutoff, AlphaMode, EmissiveFactor, NormalTexture, OcclusionTexture,
        PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor,
    },
    texture::{Info, MagFilter, MinFilter, Sampler, WrappingMode},
    validation::Checked::Valid,
};
use serde_json::{Value, json};

use super::document::Document;
use crate::{
    format::{picture::Layers, quake::shader::Stage},
    model::{Lighting, Look, Material, Opacity, Stages, Tier},
};

/// What a creature's template replaces. The textures are those of the library's first entry.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Redress {
    pub texture: Option<Look>,
    pub reflection: Option<Look>,
}

/// How a picture is written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    /// Its first frame or face.
    Plain,
    /// The same without its alpha, which is no opacity.
    Solid,
    /// The same with its brightness as alpha, so that blending comes near to adding.
    Glow,
    /// The same with its green turned round, as glTF wants it in a normal map.
    GreenUp,
    /// All its frames or faces, one below another.
    Stack,
}

/// The look of a mesh, with indices into the library's pictures.
#[derive(Clone, Copy, Debug)]
struct Pictures {
    look: Look,
    color: Option<usize>,
    reflection: Option<usize>,
    bump: Option<usize>,
}

#[derive(Default)]
pub(super) struct Materials {
    /// By all that they say.
    known: HashMap<String, Index<gltf_json::Material>>,
    textures: HashMap<(usize, Form), Index<Texture>>,
}

pub(super) fn to_linear(color: Vec3) -> Vec3 {
    color
        .clamp(Vec3::ZERO, Vec3::ONE)
        .map(|it| match it <= 0.04045 {
            true => it / 12.92,
            false => ((it + 0.055) / 1.055).powf(2.4).min(1.0),
        })
}

impl Document<'_> {
    pub fn add_material(
        &mut self,
        entry: usize,
        index: usize,
        redress: Redress,
    ) -> Index<gltf_json::Material> {
        let (template, entry) = (&self.library.entries[0], &self.library.entries[entry]);
        let source = &entry.model.materials[index];
        let (owner, mut look) = redress
            .texture
            .map_or((entry, source.texture), |it| (template, it));
        let mut reflection = owner.picture(look.reflection);
        if let Some(map) = redress.reflection {
            reflection = template.picture(map.picture);
            if matches!(look.opacity, Opacity::CutOut | Opacity::Blended) {
                look.opacity = Opacity::Opaque;
            }
        }
        let pictures = Pictures {
            color: owner.picture(look.picture),
            bump: owner.picture(look.bump),
            reflection,
            look: Look {
                picture: None,
                reflection: None,
                bump: None,
                ..look
            },
        };
        let material = source.map(pictures, |id| entry.picture(Some(id)));
        let key = format!("{material:?}");
        if let Some(&known) = self.materials.known.get(&key) {
            return known;
        }
        let converted = self.convert(&material);
        let added = self.root.push(converted);
        self.materials.known.insert(key, added);
        added
    }

    fn convert(&mut self, source: &Material<Pictures, usize>) -> gltf_json::Material {
        let Pictures {
            look, color, bump, ..
        } = source.texture;
        let alpha = match look.opacity {
            Opacity::Uniform(opacity) => source.alpha * opacity,
            _ => source.alpha,
        };
        let (mode, cutoff, form) = match look.opacity {
            Opacity::Additive => (AlphaMode::Blend, None, Form::Glow),
            Opacity::Opaque | Opacity::Uniform(_) if alpha < 1.0 => {
                (AlphaMode::Blend, None, Form::Solid)
            }
            Opacity::Opaque | Opacity::Uniform(_) => (AlphaMode::Opaque, None, Form::Plain),
            Opacity::Masked(cutoff) if alpha == 1.0 => (AlphaMode::Mask, Some(cutoff), Form::Plain),
            Opacity::CutOut if alpha == 1.0 => (AlphaMode::Mask, Some(0.5), Form::Plain),
            _ => (AlphaMode::Blend, None, Form::Plain),
        };
        let is_unlit = source.lighting == Lighting::Unlit
            || look.unlit
            || source.self_illumination.min_element() >= 1.0;
        let (tint, glow) = match is_unlit {
            true => (Vec3::ONE, Vec3::ZERO),
            false => (
                to_linear(source.diffuse),
                to_linear(source.self_illumination),
            ),
        };
        if is_unlit {
            self.use_extension("KHR_materials_unlit");
        }
        let texture = color.map(|it| Info {
            index: self.add_texture(it, form),
            tex_coord: 0,
            extensions: None,
            extras: None,
        });
        let glowing = source
            .stages
            .as_ref()
            .and_then(|it| it.glow())
            .filter(|_| !is_unlit);
        let (glow, glowing) = match glowing {
            Some(&it) => (
                Vec3::ONE,
                Some(Info {
                    index: self.add_texture(it, Form::Plain),
                    tex_coord: 0,
                    extensions: None,
                    extras: None,
                }),
            ),
            None => (glow, texture.clone().filter(|_| glow != Vec3::ZERO)),
        };
        let extras = self.material_extras(source);
        #[allow(
            clippy::needless_update,
            reason = "the features of gltf-json add fields"
        )]
        let unlit = extension::Material {
            unlit: Some(extension::Unlit {}),
            ..Default::default()
        };
        gltf_json::Material {
            name: color.and_then(|it| self.picture_name(it)),
            alpha_mode: Valid(mode),
            alpha_cutoff: cutoff.map(AlphaCutoff),
            double_sided: source.two_sided || look.decal,
            emissive_factor: EmissiveFactor(glow.into()),
            emissive_texture: glowing,
            pbr_metallic_roughness: PbrMetallicRoughness {
                base_color_factor: PbrBaseColorFactor(tint.extend(alpha.clamp(0.0, 1.0)).into()),
                base_color_texture: texture,
                metallic_factor: StrengthFactor(0.0),
                ..Default::default()
            },
            normal_texture: bump.map(|it| NormalTexture {
                index: self.add_texture(
                    it,
                    if source.green_is_down {
                        Form::GreenUp
                    } else {
                        Form::Plain
                    },
                ),
                scale: 1.0,
                tex_coord: 0,
                extensions: None,
                extras: None,
            }),
            // It is the nearest that glTF has to a lightmap.
            occlusion_texture: source.lightmap.map(|it| OcclusionTexture {
                index: self.add_texture(it, Form::Plain),
                strength: StrengthFactor(1.0),
                tex_coord: 1,
                extensions: None,
                extras: None,
            }),
            extensions: is_unlit.then_some(unlit),
            extras: self.extras(extras),
        }
    }

    fn material_extras(
        &mut self,
        source: &Material<Pictures, usize>,
    ) -> Vec<(&'static str, Value)> {
        let Pictures {
            look,
            color,
            reflection,
            ..
        } = source.texture;
        let (pictures, motion) = (&self.library.pictures, source.motion);
        let mut stack = |picture: usize| {
            let layers = pictures[picture].picture.layers();
            json!({
                "texture": self.add_texture(picture, Form::Stack),
                "layers": layers.count(),
                "is_cube": layers == Layers::Cube,
                "per_second": pictures[picture].sampling.frames_per_second,
            })
        };
        let flipbook =
            color.filter(|&it| matches!(pictures[it].picture.layers(), Layers::Frames(_)));
        let flag = |is_set: bool| json!(is_set.then_some(true));
        let motion = (motion != Default::default()).then(|| {
            json!({"scroll": motion.scroll.to_array(), "jitter": motion.jitter, "jitter_speed": motion.jitter_speed})
        });
        vec![
            ("reflection map", json!(reflection.map(&mut stack))),
            ("flipbook", json!(flipbook.map(stack))),
            (
                "lightmap",
                json!(
                    source.lightmap.map(
                        |it| json!({"index": self.add_texture(it, Form::Plain), "texCoord": 1})
                    )
                ),
            ),
            ("additive blending", flag(look.opacity == Opacity::Additive)),
            ("decal", flag(look.decal)),
            ("background", flag(source.tier == Tier::Background)),
            ("chrome", json!(source.chrome.map(|it| it.to_array()))),
            ("moving uvs", json!(motion)),
            (
                "shader stages",
                json!(source.stages.as_ref().map(|it| self.describe_stages(it))),
            ),
        ]
    }

    fn describe_stages(&mut self, stages: &Stages<usize>) -> Vec<Value> {
        let describe = |(stage, pictures): (&Stage, &Vec<usize>)| {
            json!({
                "textures": Vec::from_iter(pictures.iter().map(|&it| self.add_texture(it, Form::Plain))),
                "per_second": stage.per_second,
                "blend": stage.blend.map(|it| format!("{it:?}")),
                "alpha_test": stage.test.map(|it| format!("{it:?}")),
                "is_lit": stage.is_lit,
                "reflects": stage.reflects,
                "color": stage.color.extend(stage.alpha).to_array(),
                "uv_changes": Vec::from_iter(stage.uv_changes.iter().map(|it| format!("{it:?}"))),
            })
        };
        stages
            .shader
            .stages
            .iter()
            .zip(&stages.pictures)
            .map(describe)
            .collect()
    }

    fn picture_name(&self, picture: usize) -> Option<String> {
        let file = crate::format::files::split(self.library.pictures[picture].name.as_ref()?).1;
        Some(file.rsplit_once('.').map_or(file, |(stem, _)| stem).into())
    }

    fn add_texture(&mut self, index: usize, form: Form) -> Index<Texture> {
        if let Some(&known) = self.materials.textures.get(&(index, form)) {
            return known;
        }
        let (picture, sampling) = (
            &self.library.pictures[index].picture,
            self.library.pictures[index].sampling,
        );
        let layers = if form == Form::Stack {
            picture.layers().count()
        } else {
            1
        };
        let size = (picture.width(), picture.height() * layers);
        let mut pixels = picture.clone().into_rgba8().into_data();
        pixels.truncate(size.0 as usize * size.1 as usize * 4);
        match form {
            Form::Solid => pixels
                .as_chunks_mut::<4>()
                .0
                .iter_mut()
                .for_each(|it| it[3] = u8::MAX),
            Form::Glow => pixels
                .as_chunks_mut()
                .0
                .iter_mut()
                .for_each(brightness_to_alpha),
            Form::GreenUp => pixels
                .as_chunks_mut::<4>()
                .0
                .iter_mut()
                .for_each(|it| it[1] = !it[1]),
            Form::Plain | Form::Stack => {}
        }
        let view = self.add_view(&crate::format::picture::encode_png(size, &pixels), None);
        let source = self.root.push(Image {
            name: self.picture_name(index),
            buffer_view: Some(view),
            mime_type: Some(MimeType("image/png".into())),
            uri: None,
            extensions: None,
            extras: None,
        });
        let [wrap_s, wrap_t] = (sampling.clamp).map(|it| {
            Valid(if it {
                WrappingMode::ClampToEdge
            } else {
                WrappingMode::Repeat
            })
        });
        let (magnify, minify) = match (sampling.smooth, sampling.mipmaps) {
            (true, true) => (MagFilter::Linear, MinFilter::LinearMipmapLinear),
            (true, false) => (MagFilter::Linear, MinFilter::Linear),
            (false, _) => (MagFilter::Nearest, MinFilter::Nearest),
        };
        let sampler = self.root.push(Sampler {
            mag_filter: Some(Valid(magnify)),
            min_filter: Some(Valid(minify)),
            wrap_s,
            wrap_t,
            ..Sampler::default()
        });
        let texture = self.root.push(Texture {
            source,
            sampler: Some(sampler),
            name: None,
            extensions: None,
            extras: None,
        });
        self.materials.textures.insert((index, form), texture);
        texture
    }
}

/// Over black, blending the result gives what adding the pixel did.
fn brightness_to_alpha(pixel: &mut [u8; 4]) {
    let [red, green, blue, alpha] = pixel.map(u16::from);
    let peak = red.max(green).max(blue);
    let full = |channel: u16| (channel * 255).checked_div(peak).unwrap_or(0) as u8;
    *pixel = [
        full(red),
        full(green),
        full(blue),
        (peak * alpha / 255) as u8,
    ];
}
