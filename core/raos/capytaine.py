"""Capytaine's NetCDF: an RAO that was stored in it, or else the one that its coefficients give.

Headings and rotations are in radians. Time goes as exp(-iωt).
"""

import re
from math import prod
from typing import Any

import numpy as np

from core.errors import InputError
from core.raos.foreign import BEMIO
from core.raos.listed import FULL_TURN, Curve, Listed, motion_unit
from core.raos.rao import MAX_NETCDF_VALUES, MAX_RESPONSES, check_size
from core.records.formats.netcdf import attribute, numbers, opened, texts
from core.records.limits import check_limit

_WAVES = ("omega", "freq", "period", "wavenumber", "wavelength")
_ABSCISSAS = {"omega": "rad/s", "freq": "hz", "period": "period"}
_LAST = ("wave_direction", "influenced_dof", "radiating_dof")
# Older versions have the second name.
_MATRICES = (
    ("inertia_matrix", "mass"),
    ("hydrostatic_stiffness",),
    ("added_mass",),
    ("radiation_damping",),
)
_UNSURE = "The stored amplitudes have no unit. They are taken to be radians, as Capytaine's are."
_SOLVED = (
    "The RAO was solved from the file's coefficients, without viscous damping, mooring or power "
    "take-off. Resonant peaks, above all of roll, may be far too high."
)


def _within_limit(variable: Any) -> Any:
    check_limit(prod(variable.shape), MAX_NETCDF_VALUES, "values in one variable")
    return variable


def _aligned(dataset: Any, name: str, axes: list[str]) -> Any:
    """With these axes in this order, of length 1 where it has none. Complex, if it has parts."""
    variable = _within_limit(dataset[name])
    own = list(variable.dimensions)
    if parts := getattr(variable.dtype, "names", None):
        values = np.asarray(variable[...])
        values = values[parts[0]] + 1j * values[parts[1]]
    elif "complex" in own:
        pair = list(np.moveaxis(numbers(variable), own.index("complex"), 0))
        order = texts(_within_limit(dataset["complex"])) if "complex" in dataset.variables else []
        if len(pair) != 2 or sorted(order) not in ([], ["im", "re"]):
            raise InputError(f"its {name} does not have both a real and an imaginary part")
        values = pair[order == ["im", "re"]] + 1j * pair[order != ["im", "re"]]
        own.remove("complex")
    else:
        values = numbers(variable)
    shape = [values.shape[own.index(axis)] if axis in own else 1 for axis in axes]
    if prod(shape) != values.size:
        raise InputError(f"it has several values of {name}, and does not say which its RAO is for")
    places = [axes.index(axis) if axis in axes else 0 for axis in own]
    return values.transpose(np.argsort(places)).reshape(shape)


def _is_rao(variable: Any) -> bool:
    """`rao(dataset).to_netcdf()` gives it no name. Real numbers must be named as amplitudes."""
    if "complex" in variable.dimensions or getattr(variable.dtype, "names", None):
        return bool(re.search(r"(?i)rao|^__xarray", variable.name))
    return bool(re.fullmatch(r"(?i)(abs_?)?raos?(_?(abs|amp|mod|mag)\w*)?", variable.name))


def _coefficients(variables: Any) -> list[str]:
    """The names of the four matrices, and then of the forces that add up to the excitation."""
    forces = [("Froude_Krylov_force",), ("diffraction_force",)]
    needed = [*_MATRICES, *([("excitation_force",)] if "excitation_force" in variables else forces)]
    if missing := [names[0] for names in needed if not set(names) & set(variables)]:
        raise InputError(
            f"it is Capytaine's, but has no RAO, nor the {' and '.join(missing)} to solve it with. "
            "Add what is missing to the dataset, or store capytaine.post_pro.rao's result as RAO"
        )
    return [next(name for name in names if name in variables) for names in needed]


def _solved(dataset: Any, names: list[str], axes: list[str], waves: Any, speeds: Any) -> Any:
    """`waves` are the frequencies, of which 0 and infinity have no solution."""
    mass, stiffness, added, damping, *forces = (_aligned(dataset, name, axes) for name in names)
    if not all(np.iscomplexobj(force) for force in forces):
        raise InputError("its forces lack their imaginary parts; save it with export_dataset")
    if added.shape[-1] != added.shape[-2]:
        raise InputError("its radiating and influenced degrees of freedom differ; store the RAO")
    if "encounter_omega" in dataset.variables:
        waves = _aligned(dataset, "encounter_omega", axes)
    elif np.any(speeds):
        raise InputError("it has a forward speed, but no encounter_omega; store the RAO in it")
    shape = np.broadcast_shapes(*map(np.shape, (mass, stiffness, added, damping, waves, speeds)))
    check_limit(prod(shape), MAX_NETCDF_VALUES, "values in its equations of motion")
    # At rest, radiation is solved for one heading only, even beside other speeds.
    added, damping = (
        np.where(speeds == 0, np.fmax.reduce(each, axis=-3, keepdims=True), each)
        for each in (added, damping)
    )
    impedance = stiffness - waves**2 * (mass + added) - 1j * waves * damping
    impedance = np.where((waves == 0) | np.isinf(waves), np.eye(shape[-1]), impedance)
    try:
        return (np.linalg.inv(impedance) @ sum(forces)).swapaxes(-1, -2)
    except np.linalg.LinAlgError as error:
        raise InputError("a degree of freedom in it has neither inertia nor stiffness") from error


def _responses(dataset: Any, names: list[str], label: str) -> list[Listed]:
    """From the RAO's variable, or the coefficients'. Each further dimension gives responses."""
    variables = dataset.variables
    sizes = {axis: len(dataset.dimensions[axis]) for n in names for axis in dataset[n].dimensions}
    across = next((axis for axis in _WAVES if axis in sizes), None)
    given = next((name for name in _ABSCISSAS if name in variables), None)
    if not (across and given and all(sizes.values())):
        raise InputError("an RAO needs at least two frequencies, as omega, freq or period")
    further = [axis for axis in sizes if axis not in (across, "complex", *_LAST)]
    axes = [*further, across, *_LAST]
    check_size(sizes[across], sizes.get("wave_direction", 1))
    count = prod(sizes[axis] for axis in further) * max(sizes.get(dof, 1) for dof in _LAST[1:])
    check_limit(count, MAX_RESPONSES, "responses")
    check_limit(count * sizes[across] * sizes.get(_LAST[0], 1), MAX_NETCDF_VALUES, "amplitudes")
    waves, notes = _aligned(dataset, given, axes), []
    waves = {"omega": waves, "freq": 2 * np.pi * waves, "period": 2 * np.pi / waves}[given]
    speeds = _aligned(dataset, "forward_speed", axes) if "forward_speed" in variables else 0.0
    if len(names) > 1:
        motions, notes = _solved(dataset, names, axes, waves, speeds), [_SOLVED]
    else:
        motions = _aligned(dataset, names[0], axes)
        motions = motions.swapaxes(-1, -2) if "radiating_dof" not in sizes else motions
        if motions.shape[-2] > 1:
            raise InputError(f"its {names[0]} is a matrix, and no RAO")
    amplitudes = np.abs(motions) if np.iscomplexobj(motions) else motions

    def labels(axis: str, count: int) -> list[str]:
        found = texts(_within_limit(dataset[axis])) if axis in variables else []
        return found if len(found) == count else [f"number {n + 1}" for n in range(count)]

    headings: list[Any] = [None] * amplitudes.shape[-3]
    heading_unit = None
    if "wave_direction" in variables and dataset["wave_direction"].size == len(headings):
        headings = numbers(dataset["wave_direction"]).ravel().tolist()
        heading_unit = "rad" if np.abs(headings).max() <= FULL_TURN else None
        if "deg" in attribute(dataset["wave_direction"], "units"):
            heading_unit = "deg"
    shape, found = amplitudes.shape[:-4], []
    cases = [labels(axis, count) for axis, count in zip(further, shape, strict=True)]
    dofs = labels(_LAST[2] if _LAST[2] in variables else _LAST[1], amplitudes.shape[-1])
    stated = attribute(dataset[names[0]], "units")
    degrees = 1.0 if "deg" in stated else 180 / np.pi
    unsure = [] if stated or np.iscomplexobj(motions) else [_UNSURE]
    for case in np.ndindex(shape):
        frequencies = np.broadcast_to(waves, (*shape, sizes[across], 1, 1, 1))[case].ravel()
        kept = (frequencies != 0) & ~np.isinf(frequencies)
        if not kept.any():
            raise InputError("it has no frequencies but 0 and infinity")
        frequencies, own = frequencies[kept], amplitudes[case][kept, :, 0].T
        speed = float(np.broadcast_to(speeds, (*shape, 1, 1, 1, 1))[case].item())
        owner = [f"{a} {c[n]}" for a, c, n in zip(further, cases, case, strict=True) if len(c) > 1]
        for dof, rows in zip(dofs, own, strict=True):
            body, _, motion = dof.rpartition("__")
            unit = motion_unit(motion := motion.lower())
            name = ", ".join(filter(None, (motion, body, *owner, label)))
            curves = tuple(
                Curve(h, frequencies, row) for h, row in zip(headings, rows, strict=True)
            )
            factor, said = (degrees, (*notes, *unsure)) if unit == "deg" else (1.0, (*notes,))
            found.append(
                Listed(name, unit, curves, "rad/s", factor, None, speed, "", said, heading_unit)
            )
    return found


def decode_capytaine(data: bytes, name: str) -> tuple[Listed, ...]:
    with opened(data) as dataset:
        variables = dataset.variables
        if "simulation_parameters" in dataset.groups:
            raise InputError(f"it is {BEMIO}")
        stored = [name for name, variable in variables.items() if _is_rao(variable)]
        if not {*_LAST[1:]} & {*variables, *dataset.dimensions}:
            raise InputError(
                "it is a NetCDF or HDF5 file, but not Capytaine's: it has no radiating_dof. Save "
                "the RAO as a table"
            )
        if not stored:
            return tuple(_responses(dataset, _coefficients(variables), ""))
        check_limit(sum(prod(variables[n].shape) for n in stored), MAX_NETCDF_VALUES, "values")
        found: list[Listed] = []
        for each in stored:
            found += _responses(dataset, [each], each * (len(stored) > 1))
            check_limit(len(found), MAX_RESPONSES, "responses")
        return tuple(found)
