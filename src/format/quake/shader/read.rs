//! The text of a script to shaders.

use std::{collections::HashMap, iter::Peekable, sync::Arc};

use glam::{Affine2, Vec2, Vec3};

use super::{AlphaTest, Factor, Shader, Sides, Stage, UvChange, Wave, WaveShape, key};
use crate::format::wolfet::tokens::{Token, Tokens};

/// The games' own limits. What is past them is skipped.
const MOST_STAGES: usize = 8;
const MOST_PICTURES: usize = 16;
const MOST_UV_CHANGES: usize = 4;
const MOST_SKIPPED: usize = 8;

type Words<'a> = Peekable<Tokens<'a>>;

pub(super) fn shaders(text: &str) -> HashMap<String, Arc<Shader>> {
    let (mut words, mut shaders, mut name) =
        (Tokens::new(text).peekable(), HashMap::new(), String::new());
    while let Some(word) = words.next() {
        if word.is("{") {
            let shader = read_shader(&mut words, &name);
            shaders
                .entry(key(&std::mem::take(&mut name)))
                .or_insert_with(|| Arc::new(shader));
        } else {
            name = word.text;
        }
    }
    shaders.remove("");
    shaders
}

/// A keyword and what follows it on its line.
struct Line {
    /// In lower case, without brackets.
    words: Vec<String>,
    /// As they are spelt, without the keyword.
    arguments: Vec<String>,
}

impl Line {
    fn read(first: Token, words: &mut Words) -> Self {
        let rest = std::iter::from_fn(|| {
            words.next_if(|it| it.shares_line_with(&first) && !it.is("{") && !it.is("}"))
        });
        let arguments = Vec::from_iter(rest.filter(|it| !it.is(",")).map(|it| it.text));
        let all = [&first.text]
            .into_iter()
            .chain(&arguments)
            .map(|it| it.trim_matches(['(', ')']).to_lowercase());
        Self {
            words: all.filter(|it| !it.is_empty()).collect(),
            arguments,
        }
    }

    fn words(&self) -> Vec<&str> {
        self.words.iter().map(String::as_str).collect()
    }
}

impl Shader {
    fn skip(&mut self, what: String) {
        if self.skipped.len() < MOST_SKIPPED && !self.skipped.contains(&what) {
            self.skipped.push(what);
        }
    }
}

fn read_shader(words: &mut Words, name: &str) -> Shader {
    let mut shader = Shader::default();
    while let Some(word) = words.next().filter(|it| !it.is("}")) {
        if !word.is("{") {
            let line = Line::read(word, words);
            if set_general(&mut shader, &line, name).is_none() {
                shader.skip(
                    line.words
                        .iter()
                        .take(2)
                        .cloned()
                        .collect::<Vec<_>>()
                        .join(" "),
                );
            }
            continue;
        }
        let (mut stage, mut is_drawn) = (Stage::default(), true);
        while let Some(word) = words.next().filter(|it| !it.is("}")) {
            let line = Line::read(word, words);
            match line.words()[..] {
                // Newer renderers keep their maps of normals and gloss in stages.
                ["stage" | "blend", kind, ..] => is_drawn = kind == "diffusemap",
                _ if set_in_stage(&mut stage, &line).is_some() => {}
                ref all => shader.skip(all[..all.len().min(2)].join(" ")),
            }
        }
        match shader.stages.len() {
            _ if !is_drawn => {}
            MOST_STAGES => shader.skip(format!("the stages past {MOST_STAGES}")),
            _ => shader.stages.push(stage),
        }
    }
    shader.stages.shrink_to_fit();
    shader
}

/// `None` if the line would change the look, and cannot be followed.
fn set_general(shader: &mut Shader, line: &Line, name: &str) -> Option<()> {
    match line.words()[..] {
        ["cull", "none" | "disable" | "twosided", ..] => shader.sides = Sides::Both,
        ["cull", "back" | "backside" | "backsided", ..] => shader.sides = Sides::Inside,
        ["polygonoffset", ..] => shader.is_decal = true,
        ["deformvertexes", "autosprite", ..] => shader.is_sprite = true,
        ["deformvertexes", "wave", length, ref rest @ ..] if shader.ripple.is_none() => {
            shader.ripple = Some((wave(rest)?, numbers::<1>(&[length])?[0]));
        }
        ["deformvertexes", ..] => return None,
        [
            kind @ ("implicitmap" | "implicitmask" | "implicitblend" | "diffusemap"),
            ..,
        ] if shader.stages.is_empty() => {
            let picture = line
                .arguments
                .first()
                .filter(|it| *it != "-")
                .map_or(name, String::as_str);
            shader.stages.push(Stage {
                pictures: vec![picture.to_owned()],
                is_lit: true,
                test: (kind == "implicitmask").then_some(AlphaTest::FromHalf),
                blend: if kind == "implicitblend" {
                    Stage::BLEND
                } else {
                    Stage::OPAQUE
                },
                ..Stage::default()
            });
            if matches!(kind, "implicitmask" | "implicitblend") {
                shader.sides = Sides::Both;
            }
        }
        // The rest is for map compilers and editors.
        _ => {}
    }
    Some(())
}

fn set_in_stage(stage: &mut Stage, line: &Line) -> Option<()> {
    match line.words()[..] {
        [
            "map" | "lightmap",
            "$whiteimage" | "*white" | "$lightmap",
            ..,
        ] => stage.pictures.clear(),
        [kind @ ("map" | "clampmap" | "diffusemap"), _, ..] => {
            (stage.pictures, stage.is_clamped) = (line.arguments[..1].to_vec(), kind == "clampmap");
        }
        ["animmap", rate, _, ..] => {
            [stage.per_second] = numbers(&[rate])?;
            stage.pictures = line
                .arguments
                .iter()
                .skip(1)
                .take(MOST_PICTURES)
                .cloned()
                .collect();
            if line.arguments.len() > 1 + MOST_PICTURES {
                return None;
            }
        }
        ["blendfunc", "add", ..] => stage.blend = Stage::ADD,
        ["blendfunc", "blend", ..] => stage.blend = Stage::BLEND,
        ["blendfunc", "filter", ..] => stage.blend = [Factor::Behind, Factor::Zero],
        ["blendfunc", own, behind, ..] => stage.blend = [factor(own)?, factor(behind)?],
        ["alphafunc", "gt0", ..] => stage.test = Some(AlphaTest::AboveZero),
        ["alphafunc", "lt128", ..] => stage.test = Some(AlphaTest::BelowHalf),
        ["alphafunc", "ge128", ..] => stage.test = Some(AlphaTest::FromHalf),
        ["rgbgen", "lightingdiffuse" | "vertex" | "exactvertex", ..] => stage.is_lit = true,
        ["rgbgen", "const", ref rest @ ..] => {
            stage.color = Vec3::from(numbers(rest)?).clamp(Vec3::ZERO, Vec3::ONE)
        }
        ["rgbgen", "wave", ref rest @ ..] => stage.color_wave = Some(wave(rest)?),
        ["alphagen", "const", ref rest @ ..] => {
            stage.alpha = numbers::<1>(rest)?[0].clamp(0.0, 1.0)
        }
        ["alphagen", "wave", ref rest @ ..] => stage.alpha_wave = Some(wave(rest)?),
        // The game tints an entity white unless its code says otherwise.
        [
            "rgbgen" | "alphagen",
            "identity" | "identitylighting" | "entity" | "vertex",
            ..,
        ] => {}
        ["rgbgen", "oneminusentity", ..] => stage.color = Vec3::ZERO,
        ["alphagen", "oneminusentity", ..] => stage.alpha = 0.0,
        // A highlight is absent from most of a surface.
        ["alphagen", "lightingspecular", ..] => {
            stage.alpha = 0.0;
            return None;
        }
        ["tcgen" | "texgen", "environment", ..] => stage.reflects = true,
        ["tcgen" | "texgen", "base" | "texture" | "lightmap", ..] => {}
        ["tcmod", kind, ref rest @ ..] if stage.uv_changes.len() < MOST_UV_CHANGES => {
            stage.uv_changes.push(uv_change(kind, rest)?);
        }
        [
            "blendfunc" | "alphafunc" | "rgbgen" | "alphagen" | "tcgen" | "texgen" | "tcmod"
            | "videomap",
            ..,
        ] => return None,
        _ => {}
    }
    Some(())
}

fn factor(word: &str) -> Option<Factor> {
    Some(match word.strip_prefix("gl_")? {
        // The games' frame has no alpha of its own.
        "zero" | "one_minus_dst_alpha" => Factor::Zero,
        "one" | "dst_alpha" => Factor::One,
        "src_alpha" => Factor::Alpha,
        "one_minus_src_alpha" => Factor::OneMinusAlpha,
        "src_color" => Factor::Color,
        "one_minus_src_color" => Factor::OneMinusColor,
        "dst_color" => Factor::Behind,
        "one_minus_dst_color" => Factor::OneMinusBehind,
        _ => return None,
    })
}

fn uv_change(kind: &str, words: &[&str]) -> Option<UvChange> {
    Some(match kind {
        "scroll" => UvChange::Scroll(numbers(words)?.into()),
        "scale" => UvChange::Transform(Affine2::from_scale(Vec2::from(numbers(words)?))),
        "rotate" => UvChange::Rotate(numbers::<1>(words)?[0]),
        "stretch" => UvChange::Stretch(wave(words)?),
        "transform" => UvChange::Transform(Affine2::from_cols_array(&numbers(words)?)),
        "turb" => UvChange::Turbulence(wave(
            &[&["sin"], words.strip_prefix(&["sin"]).unwrap_or(words)].concat(),
        )?),
        _ => return None,
    })
}

fn wave(words: &[&str]) -> Option<Wave> {
    let shape = match *words.first()? {
        "sin" => WaveShape::Sine,
        "triangle" => WaveShape::Triangle,
        "square" => WaveShape::Square,
        "sawtooth" => WaveShape::Sawtooth,
        "inversesawtooth" => WaveShape::InverseSawtooth,
        "noise" => WaveShape::Noise,
        _ => return None,
    };
    let [base, amplitude, phase, frequency] = numbers(&words[1..])?;
    Some(Wave {
        shape,
        base,
        amplitude,
        phase,
        frequency,
    })
}

fn numbers<const N: usize>(words: &[&str]) -> Option<[f32; N]> {
    let numbers = words
        .get(..N)?
        .iter()
        .map(|it| it.parse().ok().filter(|it: &f32| it.abs() <= 1e6));
    numbers.collect::<Option<Vec<_>>>()?.try_into().ok()
}
