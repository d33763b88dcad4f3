//! Prints the pose of a model.

fn main() {}
