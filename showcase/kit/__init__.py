"""Tools for making models, pictures and modules. +Z is up, figures face +Y, and the unit is the metre."""
