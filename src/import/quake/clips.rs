//! Runs of frames to animations.

use foldhash::HashMap;

use super::part::Part;
use crate::{
    format::{
        Cause, Format,
        limits::{ANIMATIONS, Budget},
        quake::{FrameRun, named_runs},
        wolfet::Clip,
    },
    import::{Import, textures::Inspector},
    model::{Animation, Autoplay, MdlWarning, OutlineAnimation},
    vfs::Tree,
};

/// The rate at which Quake and Quake 2 step through frames.
const QUAKE_FPS: f32 = 10.0;
const CROSS_FADE: f32 = 0.1;
/// An animation whose name has one of these plays once. Nothing in a file says which loop.
const FINAL_WORDS: [&str; 3] = ["death", "deth", "die"];

/// Stands for the memory that one key of one tag takes.
type TagKey = [f32; 16];

/// Adds the animations of a model that is one file, which is called `name`.
pub(super) fn add_own<F: Tree, I: Inspector>(
    import: &mut Import<'_, F, I>,
    part: &Part,
    name: &str,
) -> Result<(), Cause> {
    let (frames, mut budget) = (&part.file.frames, Budget::default());
    for clip in &import.options.frame_clips {
        add(import, &mut budget, clip, &[part], &[])?;
    }
    if frames.len() == 1 {
        return Ok(());
    }
    if !matches!(import.model.format, Format::Quake | Format::Md2) {
        return add(
            import,
            &mut budget,
            &Clip::whole(name, frames.len()),
            &[part],
            &[],
        )
        .map(drop);
    }
    let (runs, mut uses) = (named_runs(frames), HashMap::<_, usize>::default());
    ANIMATIONS.check(runs.len())?;
    for FrameRun { name, frames: run } in runs {
        let count = *uses
            .entry(name.clone())
            .and_modify(|it| *it += 1)
            .or_insert(1);
        let name = if count == 1 {
            name
        } else {
            format!("{name}_{count}")
        };
        let times = Vec::from_iter(frames[run.clone()].iter().filter_map(|it| it.group));
        let Some(last) = times.last() else {
            let mut clip = Clip {
                first_frame: run.start,
                fps: QUAKE_FPS,
                ..Clip::whole(&name, run.len())
            };
            if FINAL_WORDS.iter().any(|word| name.contains(word)) {
                clip.loop_frames = 0;
            }
            add(import, &mut budget, &clip, &[part], &[])?;
            continue;
        };
        let keys = times
            .iter()
            .map(|it| it.start)
            .zip(run.clone())
            .chain([(last.end, run.start)]);
        let animation = Animation {
            clips: vec![part.tracks(&import.model, &Vec::from_iter(keys))],
            looping: true,
            cycle: 0.0..last.end,
            // The game shows the first frame unless its code picks another, and a group plays by itself.
            autoplay: if run.start == 0 {
                Autoplay::WhenIdle
            } else {
                Autoplay::Never
            },
            ..Animation::new(name, last.start)
        };
        push(import, animation);
    }
    Ok(())
}

/// Adds an animation that `moves` some parts, and holds others at `rest`.
pub(super) fn add<'m, F: Tree, I: Inspector>(
    import: &'m mut Import<'_, F, I>,
    budget: &mut Budget,
    clip: &Clip,
    moves: &[&Part],
    rest: &[&Part],
) -> Result<&'m mut Animation, Cause> {
    let frame_count = moves
        .iter()
        .map(|it| it.file.frames.len())
        .min()
        .unwrap_or(1);
    let mut clip = clip.clone();
    if clip.first_frame.saturating_add(clip.frame_count) > frame_count {
        let text = format!(
            "the animation {:?} runs past the model's {frame_count} frames, and is cut short",
            clip.name
        );
        import.warn(MdlWarning::Repaired(text));
        clip.first_frame = clip.first_frame.min(frame_count - 1);
        clip.frame_count = clip.frame_count.min(frame_count - clip.first_frame);
        clip.loop_frames = clip.loop_frames.min(clip.frame_count);
    }
    // A loop needs a key that leads back to its start.
    let steps = clip.frame_count + usize::from(clip.loop_frames > 0);
    budget.spend::<TagKey>(steps * moves.iter().map(|it| it.file.tags.len() + 1).sum::<usize>())?;
    let keys = Vec::from_iter((0..steps).map(|step| (step as f32 / clip.fps, clip.frame_of(step))));
    let moved = moves
        .iter()
        .flat_map(|part| part.tracks(&import.model, &keys));
    let held = rest
        .iter()
        .flat_map(|part| part.tracks(&import.model, &[(0.0, part.rest_frame)]));
    let mut animation = Animation::new(clip.name.as_str(), clip.length());
    animation.clips = vec![moved.chain(held).collect()];
    if let Some(cycle) = clip.cycle() {
        (animation.looping, animation.cycle) = (true, cycle);
    }
    Ok(push(import, animation))
}

fn push<'m, F, I>(import: &'m mut Import<'_, F, I>, animation: Animation) -> &'m mut Animation {
    if let Some(outline) = &mut import.model.outline {
        outline.animations.push(OutlineAnimation {
            name: animation.name.to_string(),
            length: animation.length,
            events: Vec::new(),
        });
    }
    import.model.animations.push_mut(Animation {
        fade_in: CROSS_FADE,
        ..animation
    })
}
