//! Reading a file of any format in full, and summing it up.

mod drawing;
mod goldsrc;
mod kotor;
mod layout;
mod wolfet;

use bevy_mdl::format::Format;
use futures_lite::future::block_on;

use crate::{
    Failure,
    input::{Input, Target},
    summary::Summary,
};

pub fn describe(target: &Target, input: &Input<'_>) -> Result<Summary, Failure> {
    let mut summary = match input.format {
        Format::KotorBinary | Format::KotorText => block_on(kotor::describe(input))?,
        Format::KotorLayout => block_on(layout::describe(input))?,
        Format::GoldSrc => block_on(goldsrc::describe(input))?,
        Format::WolfEtMesh | Format::WolfEtCharacter => block_on(wolfet::describe_body(input))?,
        Format::WolfEtSkeleton | Format::WolfEtAnimationGroup => {
            block_on(wolfet::describe_animations(input))?
        }
        format => return Err(format!("this tool cannot read a {format}").into()),
    };
    summary.file = target.to_string();
    summary.format = match bevy_mdl::format::kotor::Variant::of(&input.bytes) {
        Some(variant) => format!("{} ({variant})", input.format),
        None => input.format.to_string(),
    };
    summary.note_missing();
    Ok(summary)
}
