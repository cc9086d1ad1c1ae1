"""The command line: a thin second door to `core`."""

import argparse
import glob
import importlib
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from core import __version__
from core.errors import InputError
from core.paths import is_file, reachable, real_path

# Each is a module in `app.commands`, loaded only when it is asked for.
COMMANDS = (
    *("sites", "contour", "evaluate", "read", "fit", "check", "fatigue", "returns", "cases"),
    *("tables", "windows", "run"),
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def _parser(names: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="seacontour",
        usage="seacontour [PROJECT] | seacontour COMMAND ...",
        description="Environmental contours. With no command, the window opens.",
    )
    parser.add_argument("--version", action="version", version=f"Seacontour {__version__}")
    commands = parser.add_subparsers(title="commands", prog="seacontour", required=True)
    for name in names:
        module = importlib.import_module(f"app.commands.{name}")
        command = commands.add_parser(
            name, help=module.HELP, description=module.HELP, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _with_signed_values(words: Sequence[str]) -> list[str]:
    """Write `--response -T+2*Hs` or `--capacity -1e-3` with =, or argparse sees two options."""
    joined = [""]
    for word in words:
        is_option = word == "-h" or (word.startswith("-o") and joined[-1] != "--response")
        if re.match(r"-[^-]", word) and re.fullmatch(r"--[\w-]+", joined[-1]) and not is_option:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined[1:]


def _matching(pattern: Path) -> list[Path]:
    """Windows' shells leave * and ? to the program. Brackets are only part of a name there."""
    if not re.search(r"[*?]", str(pattern)) or is_file(pattern):
        return [pattern]
    found = map(Path, glob.glob(str(pattern).replace("[", "[[]")))  # noqa: PTH207
    # Excel's lock file is named after the workbook that is open.
    files = sorted(each for each in found if is_file(each) and not each.name.startswith("~$"))
    if not files:
        raise InputError(f"no file matches {pattern}")
    return files


def _is_same_file(first: Path, second: Path) -> bool:
    """Some of Windows' network drives give every file the number 0."""
    if reachable(first).stat().st_ino:
        return reachable(first).samefile(reachable(second))
    return real_path(first) == real_path(second)


def _refuse_to_write_over_input(arguments: argparse.Namespace) -> None:
    given = vars(arguments)
    sources = [*given.get("files", ()), *filter(None, map(given.get, ("site", "contour")))]
    for output in filter(None, map(given.get, ("output", "curves"))):
        for source in sources:
            with suppress(OSError):
                if is_file(output) and _is_same_file(output, Path(source)):
                    what = "the record itself" if "files" in given else "the file being read"
                    raise InputError(f"{output.name} is {what}; choose another name")


def fail(message: object) -> int:
    print(f"seacontour: error: {' '.join(str(message).splitlines())}", file=sys.stderr)
    return 2


def run_command(words: Sequence[str]) -> int:
    try:
        arguments = _parser(words[:1] if words[0] in COMMANDS else COMMANDS).parse_args(
            _with_signed_values(words)
        )
        if "files" in arguments:
            arguments.files = [file for each in arguments.files for file in _matching(each)]
        _refuse_to_write_over_input(arguments)
        arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return fail(error)
    except OSError as error:
        return fail(error)
    except MemoryError:
        return fail("there is not enough memory; use fewer samples or a smaller record")
    except KeyboardInterrupt:
        return 130
    return 0
