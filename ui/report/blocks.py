"""The parts that a report is made of. Their text is plain, and is never read as markup."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from core.tables import Table
from ui.plotting.figure import Figure


@dataclass(frozen=True)
class Heading:
    """Level 0 is the title. Levels 1 and 2 are numbered, and are in the contents."""

    text: str
    level: int
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """With a `tone` ("caution", "alert" or "good") it stands on a tinted strip."""

    text: str
    tone: str = ""
    holds_next: bool = False


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Grid:
    """`marked` rows are bold. A narrow table may be set in several `runs` side by side."""

    table: Table
    caption: str
    marked: Collection[int] = ()
    digits: int = 4
    runs: int = 1


@dataclass(frozen=True)
class Picture:
    """`height` is that of the plot, without its legend."""

    figure: Figure
    caption: str
    height: float = 340


@dataclass(frozen=True)
class Beside:
    """Two blocks side by side, on one page."""

    left: Grid | Picture
    right: Grid | Picture


@dataclass(frozen=True)
class Contents:
    pass


@dataclass(frozen=True)
class Logo:
    png: bytes


@dataclass(frozen=True)
class Report:
    """`footer` stands at the foot of each page."""

    title: str
    author: str
    footer: str
    blocks: Sequence["Block"]


def numbered_headings(blocks: Iterable["Block"]) -> dict[int, str]:
    """The text of each numbered heading, by its place among the blocks."""
    found, chapter, section = {}, 0, 0
    for place, block in enumerate(blocks):
        if isinstance(block, Heading) and block.level == 1:
            chapter, section = chapter + 1, 0
            found[place] = f"{chapter}. {block.text}"
        elif isinstance(block, Heading) and block.level == 2:
            section += 1
            found[place] = f"{chapter}.{section} {block.text}"
    return found


Block = Heading | Paragraph | Facts | Grid | Picture | Beside | Contents | Logo


def texts_of(blocks: Iterable[Block]) -> Iterator[str]:
    """All their words, but for those within figures."""
    for block in blocks:
        match block:
            case Heading() | Paragraph():
                yield block.text
            case Facts():
                yield from (text for pair in block.pairs for text in pair)
            case Beside():
                yield from texts_of((block.left, block.right))
            case Picture():
                yield block.caption
            case Grid():
                cells = (cell for row in block.table.rows for cell in row)
                yield from (block.caption, *(cell for cell in cells if isinstance(cell, str)))
