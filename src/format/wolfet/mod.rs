//! Wolfenstein: Enemy Territory meshes, skeletons and the text files that tie them together.
