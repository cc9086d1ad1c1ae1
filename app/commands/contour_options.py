"""The options that say which contour is meant, shared by `contour`, `evaluate` and `cases`."""

import argparse
import sys

from app.commands import common
from core.contours.compute import active_options
from core.contours.spec import ContourSpec
from core.evaluation.solvers import SolverChoice
from core.frozen import declared
from core.models.interface import AnySite
from core.project.project import ContourEntry, Project
from core.results.contours import ContourAnswer, contour
from core.results.drawings import kind_of
from core.results.tasks import Scheduler

SHAPE_OPTIONS = [name for name in declared(ContourSpec) if name not in ("method", "bootstrap")]


def add_contour_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--adjust", action="store_true", help=declared(ContourEntry)["adjust"].help)
    common.add_declared(parser, ContourEntry, ["criterion"])
    common.add_declared(parser, ContourSpec, SHAPE_OPTIONS)


def solver_of(arguments: argparse.Namespace) -> SolverChoice:
    return SolverChoice(**common.given(arguments, declared(SolverChoice)))


def contour_of(
    site: AnySite, arguments: argparse.Namespace, options: list[str]
) -> tuple[ContourEntry, list[str]]:
    """The contour that the named options describe, and warnings about those that do nothing."""
    kind, chosen = kind_of(site), common.given(arguments, options)
    if not kind.criteria:
        reason = (
            "is not offered in three variables: --adjust goes by the largest supporting half-space"
        )
        common.refuse(arguments, ["criterion"], reason)
    if not arguments.adjust:
        common.refuse(arguments, ["criterion"], "needs --adjust")
    spec = ContourSpec(method=arguments.method, level=common.level_of(arguments), **chosen)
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
    return entry, [f"{common.flag_of(name)} has no effect on this {kind.noun}." for name in idle]


def drawn(project: Project, jobs: Scheduler) -> ContourAnswer:
    """The question's one contour. It must have all that was asked for."""
    (found := contour(project, project.sites[0].contours[0], jobs)).complete()
    return found


def say(found: ContourAnswer, *remarks: str) -> None:
    """How it was adjusted, if it was, and the remarks. They keep out of the table's way."""
    adjusted = found.require().adjusted
    for text in (adjusted.text, *remarks) if adjusted else remarks:
        print(text, file=sys.stderr)
