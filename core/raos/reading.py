"""Reading an RAO in two steps: see what its file has and leaves open, then read with answers."""

import dataclasses
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from core.arrays import Packed
from core.errors import InputError
from core.frozen import replace
from core.raos.aqwa import decode_aqwa, is_aqwa
from core.raos.building import on_one_grid
from core.raos.capytaine import decode_capytaine
from core.raos.foreign import refuse_foreign
from core.raos.hydrostar import decode_hydrostar, is_hydrostar
from core.raos.listed import FULL_TURN, MOTIONS, Listed
from core.raos.nemoh import decode_nemoh, is_nemoh
from core.raos.orcaflex import decode_orcaflex, is_orcaflex
from core.raos.rao import ABSCISSAS, MAX_BYTES, MAX_RESPONSES, METRES, UNANSWERED, Rao, RaoOptions
from core.raos.table import decode_table
from core.raos.wamit import decode_wamit, is_wamit
from core.reading_files import in_file, open_file, size_of
from core.records.formats.netcdf import is_netcdf
from core.records.formats.old_workbook import OLE
from core.records.formats.text import plain_text
from core.records.formats.workbook import ZIP
from core.records.limits import check_limit
from core.records.options import AUTO
from core.records.spelling.headings import one_line

NO_ANSWERS = RaoOptions()
_SYNONYMS = {"force": "load", "moment": "load", "displacement": "", "motion": "", "rao": ""}


@dataclass(frozen=True)
class Format:
    """`takes` judges the text. `decode` gets the text and the file's name.

    A format that is not text has `takes_bytes`, and its `decode` gets the bytes.
    """

    label: str
    suffixes: str
    takes: Callable[[str], bool]
    decode: Callable[[Any, str], tuple[Listed, ...]]
    takes_bytes: Callable[[bytes], bool] = lambda data: False


def _is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLE))


FORMATS = (
    Format("HydroStar", "rao", is_hydrostar, decode_hydrostar),
    Format("OrcaFlex", "yml yaml", is_orcaflex, decode_orcaflex),
    Format("AQWA", "lis LIS", is_aqwa, decode_aqwa),
    Format("Nemoh", "tec", is_nemoh, decode_nemoh),
    Format("WAMIT", "4", is_wamit, decode_wamit),
    Format("Capytaine", "nc", lambda text: False, decode_capytaine, is_netcdf),
    Format("Table", "csv txt tsv dat xlsx xls", lambda text: True, decode_table, _is_workbook),
)
SUFFIXES = tuple(suffix for one in FORMATS for suffix in one.suffixes.split())


@dataclass(frozen=True)
class Question:
    """`field` is the field of `RaoOptions` that answers it."""

    field: str
    text: str


def _key(name: str) -> set[str]:
    """Its words. A number is one word however it is written, so that 5 is not found in 0.5."""
    found = re.findall(r"((?:(?<!\S)-)?\d+(?:\.\d+)?(?:e[-+]?\d+)?\b)|([^\W_]+)", name.casefold())
    return {_SYNONYMS.get(word, word) if word else str(float(n)) for n, word in found} - {""}


def _listing(responses: Sequence[Listed]) -> str:
    return "; ".join(each.name for each in responses[:24]) + ("; …" if len(responses) > 24 else "")


def _heading_unit(listed: Listed, options: RaoOptions) -> str | None:
    return listed.evident_unit if options.heading_unit == UNANSWERED else options.heading_unit


def _answered(listed: Listed, options: RaoOptions) -> Listed:
    """With amplitudes for its pairs, and its headings in degrees."""
    curves, notes = listed.curves, listed.notes
    if listed.is_paired and options.pairs == "real-imaginary":
        curves = tuple(
            dataclasses.replace(c, amplitudes=np.hypot(c.amplitudes, np.asarray(c.partners)))
            for c in curves
        )
    unit, stated = _heading_unit(listed, options), listed.heading_unit
    if len(listed.given_headings) != len(curves) or unit == stated == "deg":
        return dataclasses.replace(listed, curves=curves)
    if stated and unit and unit != stated:
        notes += (f"The RAO's headings are read in {unit} as asked, but its file says {stated}.",)
    elif unit == "rad" and not stated and options.heading_unit == UNANSWERED:
        notes += ("The RAO's headings are fractions of π, so they are read as radians.",)
    turned = zip(curves, listed.headings_from(unit), strict=True)
    curves = tuple(dataclasses.replace(curve, heading=heading) for curve, heading in turned)
    return dataclasses.replace(listed, curves=curves, notes=notes)


@dataclass(frozen=True, eq=False)
class RaoFile:
    """What a file holds. Each response has its `name`, `unit`, `headings` and `abscissa`."""

    name: str
    format: str
    responses: tuple[Listed, ...]

    def chosen(self, options: RaoOptions) -> Listed | None:
        """A file's only response takes any name, except that of another motion."""
        wanted, found = _key(options.response), self.responses
        if len(found) == 1:
            own, other = (set(MOTIONS) & each for each in (_key(found[0].name), wanted))
            return None if own and other and own != other else found[0]
        exact = [each for each in found if each.name == options.response] or [
            each for each in found if _key(each.name) == wanted
        ]
        alike = [
            each
            for each in found
            if wanted <= _key(each.name) and "load" not in _key(each.name.split(",")[0]) - wanted
        ]
        matches = exact or alike
        return matches[0] if wanted and len(matches) == 1 else None

    def questions(self, options: RaoOptions = NO_ANSWERS) -> tuple[Question, ...]:
        """What is still open. Choosing a response can open another question."""
        listed, asked = self.chosen(options), []
        if listed is None:
            wanted = f"no one response called {options.response[:60]!r}"
            problem = wanted if options.response else "several responses"
            alike = [each for each in self.responses if _key(options.response) <= _key(each.name)]
            text = f"it has {problem}; choose one of: {_listing(alike or self.responses)}"
            asked.append(Question("response", text))
        if options.abscissa == UNANSWERED and not (listed or self.responses[0]).abscissa:
            text = "it does not say whether its waves are given by period, hz or rad/s; say which"
            asked.append(Question("abscissa", text))
        if listed and listed.divisor == "length_scale" and options.length_scale is None:
            text = (
                f"it does not state WAMIT's length scale ULEN, which {listed.name} needs; give it"
            )
            asked.append(Question("length_scale", text))
        if listed and listed.divisor == "length_unit" and options.length_unit == UNANSWERED:
            text = f"it does not state its unit of length, which {listed.name} needs; give it"
            asked.append(Question("length_unit", text))
        if listed and listed.is_paired and options.pairs == UNANSWERED:
            text = (
                "it does not say whether its two blocks of columns are amplitude-phase or "
                "real-imaginary (cos and sin); say which"
            )
            asked.append(Question("pairs", text))
        if listed and not _heading_unit(listed, options):
            text = (
                f"its headings go only to {np.abs(listed.given_headings).max():.4g}, so they may "
                "be radians; say whether they are in deg or rad"
            )
            asked.append(Question("heading_unit", text))
        return tuple(asked)

    def may_mean_radians(self, heading: float, options: RaoOptions) -> bool:
        """Whether a heading that is asked for may have been copied from a file in radians."""
        listed = self.chosen(options)
        if not (listed and _heading_unit(listed, options) == "rad"):
            return False
        is_titled = self.format == FORMATS[-1].label and listed.heading_unit == "rad"
        return 0 < abs(heading) <= FULL_TURN and bool(heading % 1 or not is_titled)

    def guesses(self, options: RaoOptions = NO_ANSWERS) -> RaoOptions:
        """The answers so far, with a guess for each that is open. Only for a preview."""
        usable = (each for each in self.responses if not (each.is_zero or each.refusal))
        if not (listed := self.chosen(options)):
            listed = next(usable, self.responses[0])
            options = replace(options, response=listed.name)
        middle = np.median(listed.curves[0].abscissas)
        abscissa = "period" if middle > 3 else "rad/s" if middle > 0.35 else "hz"
        likely = {"abscissa": abscissa, "length_scale": 1.0, "length_unit": "m"}
        signed = any((curve.amplitudes < 0).any() for curve in listed.curves)
        likely |= {
            "pairs": "real-imaginary" if signed else "amplitude-phase",
            "heading_unit": "rad",
        }
        asked = {question.field for question in self.questions(options)}
        return replace(options, **{key: value for key, value in likely.items() if key in asked})

    def read(self, options: RaoOptions = NO_ANSWERS) -> Rao:
        """Refuses while a question is open; the error's `field` is that question's."""
        with in_file(self.name):
            for question in self.questions(options):
                raise InputError(question.text, question.field)
            listed = self.chosen(options)
            assert listed
            return self._built(listed, options)

    def _built(self, listed: Listed, options: RaoOptions) -> Rao:
        if listed.refusal:
            raise InputError(f"{listed.name} cannot be used: {listed.refusal}")
        listed = _answered(listed, options)
        if listed.is_zero:
            others = _listing([each for each in self.responses if not each.is_zero])
            advice = f"; these are not: {others}" if others else ""
            raise InputError(f"the RAO of {listed.name} is zero at every frequency{advice}")
        abscissa = options.abscissa if options.abscissa != UNANSWERED else listed.abscissa
        assert abscissa
        frequencies, headings, rows, notes = on_one_grid(listed.curves, abscissa)
        if listed.abscissa not in (None, abscissa):
            notes += (
                f"The RAO is read by {ABSCISSAS[abscissa]} as asked, but its file says "
                f"{ABSCISSAS[listed.abscissa or '']}.",
            )
        divisors = {
            "length_scale": options.length_scale,
            "length_unit": METRES.get(options.length_unit),
        }
        name = (len(self.responses) == 1 and options.response.strip()) or listed.name
        return Rao(
            name=one_line(name, 60) or "response",
            unit=one_line(listed.unit, 40),
            source=one_line(self.name, 200),
            frequencies=Packed(frequencies),
            headings=headings,
            amplitudes=Packed(rows * listed.factor / (divisors.get(listed.divisor or "") or 1)),
            speed=listed.speed,
            notes=listed.notes + notes,
        )


def inspect_rao(data: bytes, name: str) -> RaoFile:
    """From the bytes of a file, or pasted text as UTF-8. The content decides the format."""
    with in_file(name):
        check_limit(len(data), MAX_BYTES, "bytes")
        kind = next((one for one in FORMATS if one.takes_bytes(data)), None)
        text = None
        try:
            if not kind:
                text = plain_text(data, AUTO)[0].decode()
                kind = next(one for one in FORMATS if one.takes(text))
                if kind is FORMATS[-1]:
                    refuse_foreign(name, text)
            responses = kind.decode(data if text is None else text, name)
        except InputError:
            if text is None and b"\0" in data:
                refuse_foreign(name, None)
            raise
        check_limit(len(responses), MAX_RESPONSES, "responses")
    named = (dataclasses.replace(each, name=one_line(each.name, 300)) for each in responses)
    return RaoFile(name, kind.label, tuple(named))


def is_solvers_netcdf(path: Path) -> bool:
    """Whether it is Capytaine's or BEMIO's, and so no record. Names are never compressed."""
    with suppress(InputError, OSError), open_file(path) as file:
        if is_netcdf(file.read(8)):
            data = file.read(MAX_BYTES)
            return b"radiating_dof" in data or b"hydro_coeffs" in data
    return False


def inspect_rao_file(path: Path) -> RaoFile:
    with in_file(path.name), open_file(path) as file:
        check_limit(size_of(file), MAX_BYTES, "bytes")
        data = file.read()
    return inspect_rao(data, path.name)
