"""Run the benchmarks and print their table. With `--write`, put it in the docs too."""

import argparse
import importlib
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from benchmarks.harness import ROOT

AREAS = (
    "contours",
    "window",
    "records",
    "fitting",
    "bands",
    "extremes",
    "design",
    "response",
    "everyday",
    "surfaces",
)
PAGE = ROOT / "docs" / "benchmarks.md"


def machine():
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = found[1] if found else platform.machine()
    return (
        f"Measured on {os.cpu_count()} cores ({processor}), {platform.system()}, Python "
        f"{platform.python_version()}, NumPy {version('numpy')} and virocon {version('virocon')}."
    )


def lines(areas):
    yield machine()
    yield ""
    yield "| Task | Seacontour | virocon | Goal | Met |"
    yield "| --- | --- | --- | --- | --- |"
    for area in areas:
        for row in importlib.import_module(f"benchmarks.{area}").measure():
            met = "yes" if row.met else "**no**"
            yield f"| {row.task} | {row.measured} | {row.virocon} | {row.goal} | {met} |"


if __name__ == "__main__":
    # As the program runs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", nargs="+", choices=AREAS)
    choice.add_argument("--write", action="store_true")
    arguments, table = parser.parse_args(), []
    for line in lines(arguments.only or AREAS):
        print(line, flush=True)
        table.append(line)
    if arguments.write:
        introduction = PAGE.read_text("utf-8").partition("Measured on")[0]
        # The page has the measurements, without the goals.
        table = [re.sub(r"(?:[^|]*\|){2}$", "", line) if "|" in line else line for line in table]
        PAGE.write_text(introduction + "\n".join(table) + "\n", "utf-8")
