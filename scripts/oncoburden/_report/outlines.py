"""The shapes of the study's places, projected: Natural Earth's, or those of a GeoJSON file."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oncoburden._core.errors import InputError
from oncoburden._reference.tables import FOLDER, reference_table
from oncoburden._report.places import ReportedPlaces

Ring = NDArray[np.float64]

FEWEST_PLACES = 5
"""Fewer have no quintiles."""

_SHARE_TO_RECOGNISE = 0.8
_RESOLUTION = 2500
_SMALL_SHARE_OF_WIDTH = 0.006


@dataclass(frozen=True)
class Outlines:
    shapes: dict[str, list[Ring]]
    """By location. Other keys are land outside the study."""
    points: dict[str, Ring]
    """Where to mark a place that is too small to see."""
    places: list[str]
    """Those that a map is about, with or without a shape."""
    credit: str

    @property
    def undrawn(self) -> list[str]:
        return [p for p in self.places if p not in self.shapes and p not in self.points]


def outlines_of(places: ReportedPlaces, file: Path | None) -> Outlines | None:
    return _from_geojson(file, places) if file else _natural_earth(places)


def _natural_earth(places: ReportedPlaces) -> Outlines | None:
    """Only where most codes are ISO's, since a district's may be a country's by chance."""
    known = reference_table("locations")["location"].isin(places.countries).sum()
    if known < max(FEWEST_PLACES, _SHARE_TO_RECOGNISE * len(places.countries)):
        return None
    world = json.loads((FOLDER / "outlines.json").read_text(encoding="utf-8"))
    return Outlines(
        {code: list(map(_equal_earth, rings)) for code, rings in world["shapes"].items()},
        {code: _equal_earth([point])[0] for code, point in world["points"].items()},
        places.countries,
        "Outlines: Natural Earth, through world-atlas. Borders imply no view on any territory.",
    )


def _equal_earth(degrees: Any) -> Ring:
    """The projection of Šavrič, Patterson and Jenny, which keeps areas in proportion."""
    a1, a2, a3, a4 = 1.340264, -0.081106, 0.000893, 0.003796
    longitude, latitude = np.radians(degrees).T
    t = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    slope = a1 + 3 * a2 * t**2 + 7 * a3 * t**6 + 9 * a4 * t**8
    x = 2 * longitude * np.cos(t) / (np.sqrt(3) * slope)
    return np.column_stack([x, a1 * t + a2 * t**3 + a3 * t**7 + a4 * t**9])


def _from_geojson(file: Path, places: ReportedPlaces) -> Outlines:
    try:
        features = json.loads(file.read_bytes())["features"]
        labels = [{"id": each.get("id"), **(each.get("properties") or {})} for each in features]
        rings = [_rings(each["geometry"]) for each in features]
        every = np.concatenate([ring for shape in rings for ring in shape])
    except (ValueError, KeyError, TypeError, IndexError, AttributeError) as error:
        raise InputError(
            f"{file}: report.outlines must be a GeoJSON FeatureCollection of polygons ({error!r}). "
            "Export it again as GeoJSON, or remove the setting."
        ) from None
    codes = _matched(labels, places)
    if not any(codes):
        raise InputError(
            f"{file}: no feature's id or property is the code or name of a location, such as "
            f'"{places.leaves[0]}". Add a property that holds the codes.'
        )
    is_in_degrees = (np.abs(every) <= (360, 90)).all()
    scale = np.array([np.cos(np.radians(every[:, 1].mean())) if is_in_degrees else 1, 1])
    width = np.ptp(every * scale, axis=0).max()
    has_units = bool(set(codes) & set(places.leaves) - set(places.countries))
    mapped = places.leaves if has_units else places.countries
    shapes: dict[str, list[Ring]] = {}
    for code, shape in zip(codes, rings, strict=True):
        thinned = [_thinned(ring * scale, width / _RESOLUTION) for ring in shape]
        if thinned:
            shapes.setdefault(code if code in mapped else "", []).extend(thinned)
    points = {
        code: shape[0].mean(axis=0)
        for code, shape in shapes.items()
        if code and np.ptp(np.concatenate(shape), axis=0).max() < _SMALL_SHARE_OF_WIDTH * width
    }
    return Outlines(shapes, points, mapped, f"Outlines: {file.name}.")


def _matched(labels: list[dict[str, Any]], places: ReportedPlaces) -> list[str]:
    """Each feature's location, or "", by the property that names the most locations."""
    known = {places.name(code).strip().casefold(): code for code in places.areas}
    known |= {code.casefold(): code for code in places.areas}
    by_property = (
        [known.get(str(each.get(key, "")).strip().casefold(), "") for each in labels]
        for key in dict.fromkeys(key for each in labels for key in each)
    )
    return max(by_property, key=lambda codes: len(set(codes) - {""}))


def _rings(geometry: dict[str, Any] | None) -> list[Ring]:
    if geometry is None or geometry["type"] not in ("Polygon", "MultiPolygon"):
        return []
    is_single = geometry["type"] == "Polygon"
    rings = []
    for polygon in [geometry["coordinates"]] if is_single else geometry["coordinates"]:
        for position, points in enumerate(polygon):
            ring = np.array(points, dtype=float)[:, :2]
            x, y = (ring - ring[0]).T
            # A hole shows only if it turns against its outer ring, which not all files ensure.
            is_anticlockwise = x[:-1] @ y[1:] > x[1:] @ y[:-1]
            rings.append(ring if is_anticlockwise == (position == 0) else ring[::-1])
    return rings


def _thinned(ring: Ring, step: float) -> Ring:
    """Without detail that no figure could show. Neighbours' borders snap to the same grid."""
    snapped = np.rint(ring / step) * step
    return snapped[np.r_[True, np.diff(snapped, axis=0).any(axis=1)]]
