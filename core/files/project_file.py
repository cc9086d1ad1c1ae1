"""The project file: one self-contained JSON document."""

from pathlib import Path
from typing import Any

from core.files import codec
from core.files.atomic import write_atomically
from core.fitting.columns import with_true_symbols
from core.frozen import replace
from core.models.spectra import USUAL_GAMMA
from core.project.project import Project
from core.reading_files import read_file

FORMAT = 3
SUFFIX = ".seacontour"
_MOVED_TO_SITE = (
    ("returns", "depth", "depth"),
    ("returns", "way", "directions"),
    ("cases", "wind_height", "wind_height"),
)


def encode_project(project: Project) -> bytes:
    return codec.encode(project, FORMAT)


def _part(holder: object, name: str) -> dict[str, Any]:
    """Anything malformed is left as it is, for the codec to refuse."""
    found = holder.get(name) if isinstance(holder, dict) else None
    return found if isinstance(found, dict) else {}


def _listed(holder: object, name: str) -> list[Any]:
    found = holder.get(name) if isinstance(holder, dict) else None
    return found if isinstance(found, list) else []


def _with_one_spectrum(entry: object) -> None:
    """Format 3: the load cases' spectrum becomes the site's. Any other stays, as an override."""
    cases, returns, shown_as = (_part(entry, key) for key in ("cases", "returns", "shown_as"))
    own = {"spectrum": cases.pop("spectrum", "jonswap"), "gamma": cases.pop("gamma", USUAL_GAMMA)}
    _part(entry, "site").update(own)
    for never_read in ("spectrum", "gamma", "bootstrap", "seed"):
        returns.pop(never_read, None)
    usual = {"spectrum": "jonswap", "gamma": USUAL_GAMMA}
    gamma = shown_as.pop("gamma", USUAL_GAMMA)
    if shown_as.get("period") and usual | {"gamma": gamma} != own:
        shown_as["gamma"] = gamma
    for holder in (entry, *_listed(entry, "checks")):
        check = _part(holder, "check")
        used = {key: check.pop(key, default) for key, default in usual.items()}
        is_in_waves = check.get("source", "formula") not in ("formula", "table")
        if used != own and (is_in_waves or used != usual):
            check.update(used)


def _with_meanings_on_site(entry: object) -> None:
    """Format 3: the depth, the directions and the wind's height were settings of single tables."""
    for holder, old, new in _MOVED_TO_SITE:
        if old in (settings := _part(entry, holder)):
            _part(entry, "site")[new] = settings.pop(old)


def decode_project(data: bytes) -> Project:
    document = codec.parse(data, "project", FORMAT)
    is_older = document["format"] < 3
    for entry in _listed(document, "sites"):
        _with_meanings_on_site(entry)
        if is_older:
            _with_one_spectrum(entry)
    project = codec.convert(document, Project)
    if not is_older:
        return project
    sites = (replace(each, site=with_true_symbols(each.site)) for each in project.sites)
    return replace(project, sites=tuple(sites))


def read_project(path: Path) -> Project:
    return read_file(path, decode_project)


def write_project(path: Path, project: Project) -> None:
    write_atomically(path, encode_project(project))
