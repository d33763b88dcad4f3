//! Tests of the parsers, the writers and the command line tool. They need no Bevy.

mod findings;
mod goldsrc;
mod identify;
mod kotor_binary;
mod kotor_text;
mod showcase;
mod support;
#[cfg(feature = "cli")]
mod tool;
mod wolfet;
mod world;
