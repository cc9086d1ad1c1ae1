"""Arguments and output that the commands share."""

import argparse
import dataclasses
import json
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from core.contours.compute import active_options
from core.contours.spec import ContourSpec
from core.design.surface_check import former_symbols
from core.errors import InputError
from core.evaluation.solvers import SolverChoice
from core.files.site_file import library, read_site
from core.frozen import declared, replace
from core.levels import YEARS, Level
from core.models.interface import MEANINGS, AnySite
from core.models.wind import series_of
from core.notes import ranked
from core.parameters import Choice, Declaration, Flag, Number, check
from core.paths import reachable
from core.project.project import ContourEntry, Project
from core.results.contours import ContourAnswer, contour
from core.results.drawings import kind_of
from core.results.result import Result
from core.results.tasks import Scheduler
from core.tables import Cell, Table
from core.uncertainty.refits import RefitSettings
from core.variables import Variable

_FLAGS = {
    "response": "--response-name",
    "heading_degrees": "--heading",
    "natural_period": "--resonator",
    "directions": "--direction-convention",
}
ALSO_YEARS = dataclasses.replace(YEARS, help="Further return periods, for the same table.")
SHAPE_OPTIONS = [name for name in declared(ContourSpec) if name not in ("method", "bootstrap")]


def add_option(parser: Any, flag: str, declaration: Declaration, **settings: Any) -> None:
    """An option with a declared range and help. Its value is None unless it is given."""

    def parse(text: str) -> object:
        try:
            if isinstance(declaration, Number):
                return declaration.parse(text)
            check(declaration, text)
            return text
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    help_text = declaration.help.replace("%", "%%")
    if isinstance(declaration, Flag):
        action = argparse.BooleanOptionalAction
        parser.add_argument(flag, action=action, help=help_text, **settings)
        return
    if isinstance(declaration, Choice):
        help_text += f" One of: {', '.join(declaration.options())}."
    settings.setdefault("metavar", "N" if isinstance(declaration, Number) else "NAME")
    parser.add_argument(flag, type=parse, help=help_text, **settings)


def add_declared(parser: Any, kind: type, names: Iterable[str]) -> None:
    """One option for each of these declared fields; `given` collects their values."""
    for name in names:
        add_option(parser, flag_of(name), declared(kind)[name], dest=name)


def given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def add_site(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", help="A library id or a site file.")
    about = "They take the place of what the site or its record says."
    add_declared(
        parser.add_argument_group("what the site's numbers mean", about), AnySite, MEANINGS
    )


def stated(
    site: AnySite, arguments: argparse.Namespace, names: Iterable[str] = MEANINGS
) -> AnySite:
    """With the meanings that the options state."""
    chosen = given(arguments, names)
    if "wind_height" in chosen:  # So that there is a warning if the site file states another.
        chosen["source_wind_height"] = site.source_wind_height or site.wind_height
    spectrum, gamma = site.spectrum_with(chosen.get("spectrum", ""), chosen.get("gamma"))
    return replace(site, **chosen | {"spectrum": spectrum, "gamma": gamma})


def add_waves_only(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--waves-only",
        action="store_true",
        help="At a site of three variables: the contour of height and period, over all winds.",
    )


def site_of(arguments: argparse.Namespace) -> AnySite:
    if (name := arguments.site) not in library() and not reachable(Path(name)).exists():
        raise InputError(
            f"{name!r} is neither a site file nor a library id; `seacontour sites` lists the ids"
        )
    return stated(library().get(name) or read_site(Path(name)), arguments)


def variable_of(site: AnySite, name: str) -> Variable:
    """By the site's symbol, or else by its former one, or the record's heading or symbol."""
    own = {each.symbol: each for each in site.variables}
    known = {former: own[symbol] for former, symbol in former_symbols(site).items()}
    for variable in site.variables:
        if series := series_of(site.record, variable):
            known |= dict.fromkeys((series.variable.symbol, series.column), variable)
    if (found := (known | own).get(name.strip())) is None:
        raise InputError(f"the site has no variable {name[:40]!r}, only {', '.join(own)}")
    return found


def refits_asked(arguments: argparse.Namespace, usual: int = 0) -> RefitSettings:
    count, seed = vars(arguments).get("bootstrap"), vars(arguments).get("seed")
    return RefitSettings(usual if count is None else count, 1 if seed is None else seed)


def flag_of(field: str) -> str:
    return _FLAGS.get(field, f"--{field.replace('_', '-')}")


def refuse(arguments: argparse.Namespace, names: Iterable[str], reason: str) -> None:
    for name in given(arguments, names):
        raise InputError(f"{flag_of(name)} {reason}")


@contextmanager
def naming_flags(*fields: str) -> Iterator[None]:
    """An error about one of these fields names the option that answers it."""
    try:
        yield
    except InputError as error:
        if error.field in fields:
            raise InputError(f"{error} ({flag_of(error.field)})") from error
        raise


def add_level(parser: argparse.ArgumentParser) -> None:
    add_declared(
        parser.add_mutually_exclusive_group(required=True), Level, ("years", "probability")
    )
    add_declared(parser, Level, ["count"])


def level_of(arguments: argparse.Namespace) -> Level:
    return Level(arguments.years, arguments.probability, arguments.count or "states")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="Print one JSON object.")


def warn(notes: Iterable[str]) -> None:
    """Call it once the work has succeeded, so that a refusal is the only line."""
    for note in ranked(notes):
        print(f"warning: {note}", file=sys.stderr)


def report_progress(fraction: float) -> None:
    """A per cent count on a terminal, which the next line overwrites."""
    if sys.stderr.isatty():
        print(f"{fraction:4.0%}", end="\r", file=sys.stderr, flush=True)


def _finite(value: Any) -> Any:
    """JSON has no infinity or NaN."""
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _flattened(prefix: str, value: Any) -> Iterable[tuple[str, str]]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _flattened(f"{prefix} {key}".strip(), item)
    elif isinstance(value, list | tuple):
        for number, item in enumerate(value, 1):
            yield from _flattened(f"{prefix} {number}", item)
    elif isinstance(value, float):
        yield prefix, f"{value:.6g}"
    else:
        yield prefix, "none" if value is None else str(value)


def show(values: Mapping[str, Any], as_json: bool) -> None:
    """Print a result as a table of names and values, or as one JSON object."""
    if as_json:
        print(json.dumps(_finite(values), indent=1))
        return
    rows = list(_flattened("", values))
    width = max(len(name) for name, _ in rows)
    for name, text in rows:
        print(f"{name.replace('_', ' '):{width}}  {text}")


def print_table(
    table: Table, digits: str = ".2f", align: Callable[[str, int], str] = str.rjust
) -> None:
    """In aligned columns. The first is always set to the left."""

    def text(cell: Cell) -> str:
        return "" if cell is None else f"{cell:{digits}}" if isinstance(cell, float) else str(cell)

    lines = [list(map(text, row)) for row in (table.headings, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for first, *others in lines:
        print("  ".join([first.ljust(widths[0]), *map(align, others, widths[1:])]).rstrip())


def print_result(
    found: Result[Any], tables: int | None = None, basis: Iterable[str] | None = None
) -> None:
    """Its words, so many of its tables, and what it rests on."""
    print(answer_of(found))
    for sheet in (each for each in found.sheets[:tables] if not each.supporting):
        print("", f"{sheet.title}. {sheet.caption}".strip(), sep="\n")
        print_table(sheet.table, ".4g")
    print("", *(basis or found.basis), sep="\n")


def answer_of(found: Result[Any]) -> str:
    verdict = [found.verdict.text] if found.verdict else []
    return " ".join([f"{found.headline or found.label}.", *found.remarks, *verdict])


def show_result(found: Result[Any], values: Mapping[str, Any], as_json: bool) -> None:
    """As `print_result` does, or as its `values` in JSON. The warnings come last."""
    if as_json:
        show({**values, "answer": answer_of(found), "basis": " ".join(found.basis)}, True)
    else:
        print_result(found)
    sys.stdout.flush()
    warn(found.notes)


def add_contour_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--adjust", action="store_true", help=declared(ContourEntry)["adjust"].help)
    add_waves_only(parser)
    add_declared(parser, ContourEntry, ["criterion"])
    add_declared(parser, ContourSpec, SHAPE_OPTIONS)


def solver_of(arguments: argparse.Namespace) -> SolverChoice:
    return SolverChoice(**given(arguments, declared(SolverChoice)))


def contour_of(
    site: AnySite, arguments: argparse.Namespace, options: list[str]
) -> tuple[ContourEntry, list[str]]:
    """The contour that the named options describe, and warnings about those that do nothing."""
    site = site.waves if arguments.waves_only else site
    kind, chosen = kind_of(site), given(arguments, options)
    if not kind.criteria:
        reason = (
            "is not offered in three variables: --adjust goes by the largest supporting half-space"
        )
        refuse(arguments, ["criterion"], reason)
    if not arguments.adjust:
        refuse(arguments, ["criterion"], "needs --adjust")
    spec = ContourSpec(method=arguments.method, level=level_of(arguments), **chosen)
    used = {*active_options(site, spec), "bootstrap"}
    used |= {"seed"} if spec.bootstrap else set()
    used |= set(declared(SolverChoice)) if arguments.adjust and kind.criteria else set()
    idle = (name for name, value in chosen.items() if name not in used and value != "exact")
    entry = ContourEntry(
        spec=spec,
        adjust=arguments.adjust,
        criterion=arguments.criterion or "upper",
        evaluation=solver_of(arguments),
    )
    return entry, [f"{flag_of(name)} has no effect on this {kind.noun}." for name in idle]


def drawn(project: Project, jobs: Scheduler) -> ContourAnswer:
    """The question's one contour. It must have all that was asked for."""
    (found := contour(project, project.sites[0].contours[0], jobs)).complete()
    return found


def say(found: ContourAnswer, *remarks: str) -> None:
    """How it was adjusted, if it was, and the remarks. They keep out of the table's way."""
    adjusted = found.require().adjusted
    for text in (adjusted.text, *remarks) if adjusted else remarks:
        print(text, file=sys.stderr)
