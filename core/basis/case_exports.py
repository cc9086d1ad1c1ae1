"""The table of ways to export load cases."""

from collections.abc import Callable
from dataclasses import dataclass

from core.basis.cases import CaseSettings, Exported, LoadCases
from core.basis.openfast import openfast_files
from core.basis.orcaflex import orcaflex_files
from core.basis.weis import weis_files
from core.parameters import Choice, check
from core.tables import csv_bytes


@dataclass(frozen=True)
class CaseExport:
    """`fields` are those of `CaseSettings` that only shape this export."""

    label: str
    write: Callable[[LoadCases, CaseSettings], Exported]
    fields: tuple[str, ...] = ()


CASE_EXPORTS = {
    "table": CaseExport("Table (CSV)", lambda found, settings: Exported({})),
    "orcaflex": CaseExport(
        "OrcaFlex variation files",
        orcaflex_files,
        ("base_model", "wave_train", "build_up"),
    ),
    "openfast": CaseExport(
        "OpenFAST SeaState and InflowWind",
        openfast_files,
        ("seastate_file", "inflow_file", "build_up"),
    ),
    "weis": CaseExport("WEIS metocean conditions", weis_files),
}
CASE_FORMAT = Choice(
    "Export as",
    "Which program the load cases are for.",
    lambda: {key: export.label for key, export in CASE_EXPORTS.items()},
)


def export_cases(found: LoadCases, settings: CaseSettings, kind: str) -> Exported:
    """Every export has the table, which says what each of its other files holds."""
    check(CASE_FORMAT, kind)
    made = CASE_EXPORTS[kind].write(found, settings)
    return Exported({"load-cases.csv": csv_bytes(found.table), **made.files}, made.notes)
