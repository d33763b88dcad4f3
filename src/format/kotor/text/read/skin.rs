//! Weights, and the bind pose that text leaves out.

use std::collections::HashMap;

use super::{reader::Reader, tree::Labels};
use crate::format::{
    kotor::{Skin, text::placement::Placement},
    lexer::{Line, Result, parse_number},
};

/// The most words in the name of a bone.
const LONGEST_NAME: usize = 16;

/// What looking for a bone by one choice of words is counted as, so that the time is bounded too.
type LookUp = [u8; 128];

/// The skin of the node `own`, with one vertex for each row.
pub(super) fn read(
    rows: &[Line],
    own: usize,
    labels: &Labels,
    placements: &[Placement],
    reader: &mut Reader,
) -> Result<Skin> {
    let mut skin = Skin::default();
    let mut slots = HashMap::new();
    for &row in rows {
        let mut pairs = influences(row, labels, reader)?;
        if pairs.len() > 4 {
            pairs.sort_by(|a, b| b.1.total_cmp(&a.1));
            pairs.truncate(4);
            let what = "a vertex has more than four weights, and keeps the largest four";
            reader.doubt(row, what, "limit the skin to four bones for each vertex");
        }
        let sum: f32 = pairs.iter().map(|pair| pair.1).sum();
        // Weights that already sum to 1 stay as they were written.
        let sum = if (sum - 1.0).abs() < 1e-6 { 1.0 } else { sum };
        let (mut joints, mut weights) = ([0; 4], [0.0; 4]);
        for (place, (node, weight)) in pairs.into_iter().enumerate() {
            weights[place] = weight / sum;
            joints[place] = *slots.entry(node).or_insert_with(|| {
                skin.bones
                    .push(placements[node].bone(node, &placements[own]));
                (skin.bones.len() - 1) as u16
            });
        }
        skin.joints.push(joints);
        skin.weights.push(weights);
    }
    Ok(skin)
}

/// The nodes that a row names, with their weights, which are above 0.
fn influences(mut row: Line, labels: &Labels, reader: &mut Reader) -> Result<Vec<(usize, f32)>> {
    let mut pairs = Vec::new();
    while !row.is_done() {
        let start = row;
        reader.spend::<LookUp>(labels.most_words().clamp(1, LONGEST_NAME), row)?;
        let bone = bone(&mut row, labels);
        let weight = row.number()?;
        match bone {
            _ if weight <= 0.0 => {}
            Some(node) => pairs.push((node, weight)),
            // It stands for no bone, unless a node has that name.
            None if start.starts_with(&["root"]) => {}
            None => return Err(start.unexpected("the name of a node")),
        }
    }
    Ok(pairs)
}

/// Takes the words of a bone's name, or one word if they name no node. A name may hold spaces and
/// numbers, so the longest one that is followed by a weight wins.
fn bone(row: &mut Line, labels: &Labels) -> Option<usize> {
    let start = *row;
    *row = start.after(1);
    let (mut end, mut found) = (start, None);
    for _ in 0..labels.most_words().min(LONGEST_NAME) {
        end.word();
        let label = &start.rest()[..start.rest().len() - end.rest().len()];
        if parse_number(end.peek()).is_some()
            && let Some(node) = labels.first(label.trim_end())
        {
            (*row, found) = (end, Some(node));
        }
    }
    found
}
