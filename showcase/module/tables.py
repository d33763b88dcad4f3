"""The tables that lead from a template to its models. Templates name row 0."""

from kit import twoda
from props import chest, gate
from sentinel import blade, body, clips, head

# The row of `creaturespeed.2da` that leaves the speed to the appearance.
DEFAULT_SPEED = 7


def files() -> dict[str, bytes]:
    sentinel = {
        "label": "Sentinel",
        "modeltype": "B",
        "race": "",
        "racetex": "",
        "modela": body.NAME,
        "texa": "",
        "normalhead": 0,
        "envmap": "",
        "moverate": "NORM",
        "walkdist": clips.WALK_METRES,
        "rundist": clips.RUN_METRES,
        "perspace": 0.35,
        "height": 1.9,
    }
    weapon = {"label": "Blade", "itemclass": "w_blade", "defaultmodel": blade.NAME, "weaponwield": 2, "bodyvar": ""}
    tables = {
        "appearance": [sentinel],
        "heads": [{"head": head.NAME}],
        "baseitems": [weapon],
        "genericdoors": [{"label": "Gate", "modelname": gate.NAME}],
        "placeables": [{"label": "Chest", "modelname": chest.NAME}],
        "creaturespeed": _speeds(),
    }
    return {f"{name}.2da": twoda.file(rows) for name, rows in tables.items()}


def _speeds() -> list[dict[str, object]]:
    """At NORM the clips play at their own speed."""
    walk, run = clips.WALK_METRES / clips.WALK_SECONDS, clips.RUN_METRES / clips.RUN_SECONDS
    paces = {"PLAYER": 1.25, "NOMOVE": 0, "VSLOW": 0.5, "SLOW": 0.75, "NORM": 1, "FAST": 1.25, "VFAST": 1.5}
    rows = [{"2daname": name, "walkrate": walk * pace, "runrate": run * pace} for name, pace in paces.items()]
    return [*rows, {"2daname": "DEFAULT"}]
