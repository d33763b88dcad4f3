//! Tests of the parsers, the writers and the command line tool. They need no Bevy.

mod goldsrc;
mod identify;
mod kotor_text;
mod support;
mod wolfet;
mod world;
