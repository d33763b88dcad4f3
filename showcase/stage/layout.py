"""Where things stand. The sentinel is at the origin and faces +Y, towards the camera."""

from kit.space import V, polar

NAME = "stage"
FLOOR_RADIUS = 7.2
WALKABLE_RADIUS, WALKABLE_SIDES = FLOOR_RADIUS - 0.25, 24
COLONNADE_RADIUS = 6.2

BRAZIER = V(1.95, -0.55, 0)
FIRE = BRAZIER + V(0, 0, 1.02)
LAMP_POST = V(-2.3, -0.55, 0)
LAMP = LAMP_POST + V(0.55, 0.1, 2.05)
# The crystals that the lightning joins. Each floats above an obelisk.
CRYSTALS = V(2.1, -4.4, 3.35), V(-2.1, -4.4, 3.35)
TOWARDS_MOON = polar(-90, 1, 0.135).unit()
# Higher than the moon that is seen, to keep shadows short.
TOWARDS_MOONLIGHT = polar(-90, 1, 0.47).unit()

FIRELIGHT, LAMPLIGHT = V(1.0, 0.5, 0.18), V(1.0, 0.82, 0.55)
ARCLIGHT, MOONLIGHT = V(0.6, 0.38, 1.0), V(0.38, 0.66, 1.0)
