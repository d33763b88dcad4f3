"""Tools for making models and pictures. +Z is up, figures face +Y, and the unit is the metre."""
