"""A door and a placeable, in the stage's textures."""
