//! Tests of the parsers, the writers and the command line tool. They need no Bevy.

#[macro_use]
mod support;

mod blessed;
mod findings;
mod goldsrc;
mod identify;
mod kotor_binary;
mod kotor_data;
mod kotor_text;
mod layers;
mod quake;
mod seeds;
mod showcase;
mod source;
#[cfg(feature = "cli")]
mod tool;
mod wolfet;
mod world;
