"""The site file, which is one site's model as JSON, and the library of sites."""

from functools import cache
from pathlib import Path

from core.files import codec
from core.files.atomic import write_atomically
from core.fitting.columns import with_true_symbols
from core.models.interface import AnySite
from core.models.site import Site
from core.reading_files import read_file
from core.sites import StoredSite
from resources import FOLDER

FORMAT = 3


def encode_site(site: AnySite) -> bytes:
    return codec.encode(site, FORMAT)


def decode_site(data: bytes) -> AnySite:
    document = codec.parse(data, "site", FORMAT)
    site = codec.convert({"model": "parametric", **document}, StoredSite)
    return with_true_symbols(site) if document["format"] < 3 else site


def read_site(path: Path) -> AnySite:
    return read_file(path, decode_site)


def write_site(path: Path, site: AnySite) -> None:
    write_atomically(path, encode_site(site))


@cache
def library() -> dict[str, Site]:
    """The library's sites by id."""
    document = codec.parse((FOLDER / "sites.json").read_bytes(), "library", 1)
    return codec.convert(document, dict[str, Site])
