//! Which frames make an animation. Models do not say, so it comes from names or from tables.

use std::ops::Range;

use super::Frame;
use crate::format::{
    FormatError, text,
    wolfet::{
        Clip,
        tokens::{Token, Tokens, ended_before},
    },
};

/// Frames that belong together.
pub(crate) struct FrameRun {
    pub name: String,
    pub frames: Range<usize>,
}

/// Each group of an MDL, and each run of other frames whose names differ only in their numbers.
pub(crate) fn named_runs(frames: &[Frame]) -> Vec<FrameRun> {
    let parts = Vec::from_iter(frames.iter().map(|it| (it.group, split_number(&it.name))));
    let (mut runs, mut start) = (Vec::new(), 0);
    let together = parts.chunk_by(|(before, (a, _)), (after, (b, _))| match (before, after) {
        (_, Some(time)) => time.start > 0.0,
        (None, None) => a == b,
        (Some(_), None) => false,
    });
    for run in together {
        // `pain101` to `pain304` are three animations.
        let has_hundreds = run
            .iter()
            .all(|(group, (_, it))| group.is_none() && it.len() == 3 && !it.starts_with('0'));
        let hundreds = |number: &str| {
            if has_hundreds {
                number[..1].to_owned()
            } else {
                String::new()
            }
        };
        for run in run.chunk_by(|a, b| hundreds(a.1.1) == hundreds(b.1.1)) {
            let (stem, number) = &run[0].1;
            runs.push(FrameRun {
                name: format!("{stem}{}", hundreds(number)),
                frames: start..start + run.len(),
            });
            start += run.len();
        }
    }
    runs
}

fn split_number(name: &str) -> (String, &str) {
    let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
    let word = Some(stem.trim_end_matches([' ', '_', '.', '-'])).filter(|it| !it.is_empty());
    (word.unwrap_or("frame").to_lowercase(), &name[stem.len()..])
}

/// An animation of a Quake 3 player.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlayerClip {
    /// What it moves.
    pub part: PlayerPart,
    /// Its name, such as `legs_run`, and its frames in that part's own model.
    pub clip: Clip,
}

/// What an animation of a Quake 3 player moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlayerPart {
    /// `lower.md3` and `upper.md3`.
    Both,
    /// `upper.md3`.
    Torso,
    /// `lower.md3`.
    Legs,
}

const PLAYER_ROWS: [(PlayerPart, &str, &str); 4] = [
    (
        PlayerPart::Both,
        "both",
        "death1 dead1 death2 dead2 death3 dead3",
    ),
    (
        PlayerPart::Torso,
        "torso",
        "gesture attack attack2 drop raise stand stand2",
    ),
    (
        PlayerPart::Legs,
        "legs",
        "walkcr walk run back swim jump land jumpb landb idle idlecr turn",
    ),
    (
        PlayerPart::Torso,
        "torso",
        "getflag guardbase patrol followme affirmative negative",
    ),
];
const FACE_ROWS: &str = "idle1 idle2 idle3 idle4 idle5 idle6 idle7 idle8 damaged_idle1 damaged_idle2 \
                         damaged_idle3 left right attack attack_end pain";

/// Reads the `animation.cfg` of a Quake 3 player. A row's place in the file gives its name.
pub fn parse_player_clips(bytes: &[u8]) -> Result<Vec<PlayerClip>, FormatError> {
    let names = PLAYER_ROWS.iter().flat_map(|&(part, prefix, names)| {
        names
            .split(' ')
            .map(move |name| (part, format!("{prefix}_{name}")))
    });
    let rows = names.clone().zip(rows(bytes, names.count())?);
    let mut clips =
        Vec::from_iter(
            rows.map(|((part, name), [first, length, looped, fps])| PlayerClip {
                part,
                clip: clip(&name, [first, length, looped, fps]),
            }),
        );
    // The table numbers all frames together, but the legs' model lacks those of the torso.
    let start = |part| {
        clips
            .iter()
            .find(|it| it.part == part)
            .map(|it| it.clip.first_frame as i64)
    };
    let skipped = start(PlayerPart::Legs)
        .zip(start(PlayerPart::Torso))
        .map_or(0, |(legs, torso)| legs - torso);
    for PlayerClip { clip, .. } in clips.iter_mut().filter(|it| it.part == PlayerPart::Legs) {
        clip.first_frame = (clip.first_frame as i64 - skipped).max(0) as usize;
    }
    Ok(clips)
}

/// Reads the table of an Enemy Territory head, which a character's `hudheadanims` names.
pub fn parse_face_clips(bytes: &[u8]) -> Result<Vec<Clip>, FormatError> {
    let names = FACE_ROWS.split(' ');
    let rows = names.clone().zip(rows(bytes, names.count())?);
    Ok(rows
        .map(|(name, [first, length, fps, looped])| clip(name, [first, length, looped, fps]))
        .collect())
}

/// From one to `most` rows of four numbers, after any settings.
fn rows(bytes: &[u8], most: usize) -> Result<Vec<[f64; 4]>, FormatError> {
    let text = text::decode_script(bytes)?;
    let mut tokens = Tokens::new(&text).peekable();
    let is_setting = |token: &Token| !token.text.starts_with(|it: char| it.is_ascii_digit());
    while let Some(setting) = tokens.next_if(is_setting) {
        tokens
            .by_ref()
            .take(if setting.is("headoffset") { 3 } else { 0 })
            .for_each(drop);
    }
    let mut numbers = Vec::new();
    for token in tokens.take(4 * most) {
        match token.number() {
            Some(number) => numbers.push(number.clamp(-1e6, 1e6)),
            // Mods put settings of their own after the last row.
            None if numbers.len() % 4 == 0 && !numbers.is_empty() => break,
            None => return Err(token.is_not("a number")),
        }
    }
    match numbers.as_chunks() {
        (rows @ [_, ..], []) => Ok(rows.to_vec()),
        _ => Err(ended_before("a row of four numbers")),
    }
}

fn clip(name: &str, [first, length, looped, fps]: [f64; 4]) -> Clip {
    let count = (length.abs() as usize).max(1);
    Clip {
        first_frame: first as usize,
        loop_frames: if looped < 0.0 {
            count
        } else {
            (looped as usize).min(count)
        },
        fps: if fps >= 0.01 { fps as f32 } else { 1.0 },
        reversed: length < 0.0,
        ..Clip::whole(name, count)
    }
}
