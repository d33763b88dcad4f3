"""The archive: the area's room, its atmosphere and where its objects stand."""

import math
from typing import NamedTuple

from kit import erf, gff
from kit.gff import Fields, Struct, byte, colour, english, integer, real, resource, string
from kit.space import Turn, V, Y
from stage import walkmesh
from stage.layout import NAME as ROOM
from stage.masonry import Masonry
from stage.textures import MIST

NAME = "shrine"


class Place(NamedTuple):
    at: V
    # In degrees, counter-clockwise from +Y.
    yaw: float


# The line x = 0 is kept clear, from the entry through the gate to the altar.
ENTRY = Place(V(0, 5, 0), 180)
SENTINEL = Place(V(-1.4, 0.5, 0), -15)
CHEST = Place(V(1.7, 0.9, 0), 30)
GATE = Place(V(0, -2.8, 0), 0)
ALTAR = Place(V(0, -4.8, 0), 0)
CAMERA = Place(V(2.4, 4.4, 0), 155)
# From the gate.
THRESHOLD = V(-0.8, -0.5, 0), V(0.8, -0.5, 0), V(0.8, 0.5, 0), V(-0.8, 0.5, 0)

LAYOUT = f"""#MAXLAYOUT ASCII
filedependancy {NAME}.max
beginlayout
   roomcount 1
      {ROOM} 0.0 0.0 0.0
   trackcount 0
   obstaclecount 0
   doorhookcount 0
donelayout
"""


def archive(ruins: Masonry) -> bytes:
    return erf.mod(
        {
            "module.ifo": gff.file("IFO", _module()),
            f"{NAME}.are": gff.file("ARE", _atmosphere()),
            f"{NAME}.git": gff.file("GIT", _objects()),
            f"{NAME}.lyt": LAYOUT.replace("\n", "\r\n").encode("ascii"),
            f"{ROOM}.wok": walkmesh.file(ruins),
        }
    )


def _module() -> Fields:
    return {
        "Mod_Name": english("The Shrine"),
        "Mod_Tag": string("Shrine"),
        "Mod_Entry_Area": resource(NAME),
        **_axes("Mod_Entry_{}", ENTRY.at),
        **_axes("Mod_Entry_Dir_{}", _facing(ENTRY)),
        "Mod_Area_list": [Struct(6, {"Area_Name": resource(NAME)})],
    }


def _atmosphere() -> Fields:
    return {
        "Name": english("The Shrine"),
        "Tag": string("Shrine"),
        "SunFogOn": byte(1),
        "SunFogNear": real(6),
        "SunFogFar": real(60),
        "SunFogColor": colour(MIST * 0.6),
        "DynAmbientColor": colour(V(0.16, 0.18, 0.26)),
        "WindPower": integer(1),
        "Rooms": [Struct(0, {"RoomName": string(ROOM)})],
    }


def _objects() -> Fields:
    altar = {"Tag": string("Altar"), **_standing(ALTAR)}
    threshold = {
        "Tag": string("Threshold"),
        **_axes("{}Position", GATE.at),
        "Geometry": [Struct(3, _axes("Point{}", corner)) for corner in THRESHOLD],
    }
    camera = {
        "CameraID": integer(1),
        "Position": gff.vector(CAMERA.at),
        "Height": real(1.9),
        "Orientation": gff.orientation(Turn.of(CAMERA.yaw)),
        "Pitch": real(84),
        "FieldOfView": real(50),
    }
    # Each list's structs have the id that the game's editor gives them.
    return {
        "UseTemplates": byte(1),
        "Creature List": [Struct(4, {"TemplateResRef": resource("sentinel"), **_standing(SENTINEL)})],
        "Door List": [Struct(8, {"TemplateResRef": resource("gate"), "Tag": string("Gate"), **_placed(GATE)})],
        "Placeable List": [Struct(9, {"TemplateResRef": resource("chest"), **_placed(CHEST)})],
        "WaypointList": [Struct(5, altar)],
        "TriggerList": [Struct(1, threshold)],
        "CameraList": [Struct(14, camera)],
    }


def _axes(label: str, values: tuple[float, ...]) -> Fields:
    return {label.format(axis): real(value) for axis, value in zip("XYZ", values, strict=False)}


def _facing(place: Place) -> tuple[float, ...]:
    return Turn.of(place.yaw).apply(Y)[:2]


def _standing(place: Place) -> Fields:
    return {**_axes("{}Position", place.at), **_axes("{}Orientation", _facing(place))}


def _placed(place: Place) -> Fields:
    return {**_axes("{}", place.at), "Bearing": real(math.radians(place.yaw))}
