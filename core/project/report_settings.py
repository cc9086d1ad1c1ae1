"""The report's title block, and the sections that it holds."""

import base64
import binascii
from dataclasses import dataclass
from typing import Annotated

from core.errors import InputError
from core.frozen import Frozen, replace
from core.parameters import Text

MAX_LOGO_BYTES = 2_000_000
_PNG = b"\x89PNG\r\n\x1a\n"


@dataclass(frozen=True)
class ReportSection:
    """`results` are keys of the table of results. It is in a new report if it is `usual`.

    `lacking` says why it has nothing to show, where no result of it does.
    """

    title: str
    about: str
    results: tuple[str, ...] = ()
    usual: bool = True
    lacking: str = ""


_NO_CONTOUR = "The site has no contour with a return period."
SECTIONS = {
    "data": ReportSection("Data", "The record, its quality, and what was left out of it."),
    "model": ReportSection("Model", "Every parameter, and the plots of the fit."),
    "backtest": ReportSection(
        "Back-test",
        "Each half of the record, predicted from the other.",
        lacking="It needs a model of all sea states that is fitted to a whole time series.",
    ),
    "returns": ReportSection(
        "Return values",
        "For the study's return periods. With wind, also the wind's, and a turbine's sea states.",
        ("returns", "wind", "turbine"),
    ),
    "models": ReportSection(
        "Other models",
        "The return values by every model, and the record year by year.",
        ("models", "years"),
    ),
    "parts": ReportSection(
        "By month or sector",
        "The return values of the parts that are chosen in this tab.",
        ("parts", "more-parts"),
        False,
    ),
    "statistics": ReportSection(
        "Record statistics",
        "The scatter table, the months, the wave rose and the misalignment.",
        ("statistics",),
        False,
    ),
    "contours": ReportSection(
        "Contours",
        "The design contour, and those that are ticked.",
        ("contour",),
        lacking=_NO_CONTOUR,
    ),
    "exceedance": ReportSection(
        "Exceedance",
        "How often each contour is really exceeded, and where.",
        ("exceedance",),
        lacking=_NO_CONTOUR,
    ),
    "sea-states": ReportSection(
        "Design sea states", "Of each of those contours.", ("sea-states",), lacking=_NO_CONTOUR
    ),
    "cases": ReportSection("Load cases", "Of the design contour.", ("cases",), False),
    "checks": ReportSection(
        "Design checks",
        "Those that are ticked in the tree, of fatigue too.",
        ("check", "fatigue"),
        lacking="No structure is checked at this site.",
    ),
    "lumped": ReportSection(
        "Sea states for fatigue", "Lumped by wind bin and misalignment.", ("lumped",), False
    ),
    "windows": ReportSection(
        "Weather windows", "For the limits that are given in this tab.", ("windows",), False
    ),
    "comparison": ReportSection(
        "Comparison of methods",
        "The table of Compare methods, in the Contours tab.",
        (),
        False,
        "No site is chosen for it.",
    ),
    "methods": ReportSection(
        "Methods", "The assumptions, the references, and how to reproduce it all."
    ),
}


class ReportSettings(Frozen, frozen=True, kw_only=True):
    """`logo` is a PNG image in base64."""

    title: Annotated[str, Text("Title", "On the first page.", True)] = "Metocean design basis"
    project: Annotated[str, Text("Project", "The field, vessel or wind farm.")] = ""
    client: Annotated[str, Text("Client", "Whom it is for.")] = ""
    author: Annotated[str, Text("Author", "Who answers for it.")] = ""
    number: Annotated[
        str, Text("Document number", "Also at the foot of each page.", longest=60)
    ] = ""
    revision: Annotated[str, Text("Revision", "Also at the foot of each page.", longest=20)] = ""
    date: Annotated[str, Text("Date", "Left empty, it is the day of the export.", longest=40)] = ""
    logo: str = ""
    sections: tuple[str, ...] = tuple(key for key, each in SECTIONS.items() if each.usual)

    def __post_init__(self) -> None:
        super().__post_init__()
        if unknown := set(self.sections) - set(SECTIONS):
            raise InputError(f"the report has no section called {min(unknown)[:40]!r}")
        if len(self.logo) > MAX_LOGO_BYTES * 4 / 3:
            raise InputError(f"the logo is larger than {MAX_LOGO_BYTES // 10**6} MB")
        try:
            is_sound = not self.logo or self.logo_bytes.startswith(_PNG)
        except (binascii.Error, ValueError):
            is_sound = False
        if not is_sound:
            raise InputError("the logo is not a PNG image")

    @property
    def logo_bytes(self) -> bytes:
        return base64.b64decode(self.logo, validate=True)

    def with_logo(self, png: bytes) -> "ReportSettings":
        return replace(self, logo=base64.b64encode(png).decode())

    @property
    def document(self) -> str:
        revision = self.revision and f"revision {self.revision}"
        return ", ".join(filter(None, (self.number, revision)))

    @property
    def title_block(self) -> list[tuple[str, str]]:
        """What is filled in, after its label."""
        labels = ("Project", "Client", "Author", "Document", "Date")
        texts = (self.project, self.client, self.author, self.document, self.date)
        return [(label, text) for label, text in zip(labels, texts, strict=True) if text]

    def with_section(self, key: str, on: bool) -> "ReportSettings":
        chosen = {*self.sections, key} if on else set(self.sections) - {key}
        return replace(self, sections=tuple(each for each in SECTIONS if each in chosen))
