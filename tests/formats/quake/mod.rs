//! Quake's models, pictures, scripts and archives.

mod archives;
pub mod build;
mod models;
mod mutations;
mod samples;
mod scripts;
pub mod soundness;
