//! Tests of the plugins, through a real `App` and `AssetServer`.

mod support;

mod areas;
mod installs;
mod loading;
mod walkmeshes;
