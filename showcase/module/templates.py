"""The creature, its weapon, the door and the placeable."""

from kit import gff
from kit.gff import Struct, byte, dword, english, integer, resource, string, word

from .tables import DEFAULT_SPEED

RIGHT_HAND = 0x10
DOOR_CLOSED, PLACEABLE_CLOSED = 0, 2


def files() -> dict[str, bytes]:
    templates = {
        "sentinel.utc": {
            "FirstName": english("Sentinel"),
            "Appearance_Type": word(0),
            "GoodEvil": byte(50),
            "WalkRate": integer(DEFAULT_SPEED),
            "Equip_ItemList": [Struct(RIGHT_HAND, {"EquippedRes": resource("blade")})],
        },
        "blade.uti": {
            "LocalizedName": english("Blade"),
            "BaseItem": integer(0),
            "ModelVariation": byte(1),
            "PropertiesList": [],
        },
        "gate.utd": {
            "LocName": english("Gate"),
            "Appearance": dword(0),
            "GenericType": byte(0),
            "AnimationState": byte(DOOR_CLOSED),
            "Static": byte(0),
        },
        "chest.utp": {
            "LocName": english("Chest"),
            "Appearance": dword(0),
            "AnimationState": byte(PLACEABLE_CLOSED),
            "Static": byte(0),
            "Useable": byte(1),
        },
    }
    return {name: _file(name, fields) for name, fields in templates.items()}


def _file(file_name: str, fields: gff.Fields) -> bytes:
    name, extension = file_name.split(".")
    return gff.file(extension.upper(), {"TemplateResRef": resource(name), "Tag": string(name.title()), **fields})
