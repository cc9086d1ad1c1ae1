"""`names-1.0.0.txt` has each module of the first release, with its public names. Never edit it."""

import ast
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
RELEASED = {
    module: names
    for module, *names in map(str.split, (HERE / "names-1.0.0.txt").read_text().splitlines())
}


@pytest.mark.parametrize("module", RELEASED)
def test_every_released_name_is_found(module):
    for name in RELEASED[module]:
        assert pkgutil.resolve_name(f"{module}:{name}") is not None


def test_old_paths_work_as_a_scripts_first_imports():
    script = (
        "from core.models.site import *\n"
        "from core.extremes import pareto\n"
        "import core.models.library\n"
        "from core.probability.sampling import draw\n"
        "site = core.models.library.library()['north-atlantic']\n"
        "print(type(site.components[0]) is Component, pareto.LOWEST_SHAPE)\n"
        "print(draw(site, 0.01, 500, 1).points.shape)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout == "True -0.5\n(2, 500)\n", done.stderr


def test_the_project_uses_no_old_path():
    folders = ("app", "ui", "core", "tests", "benchmarks", "docs")
    for file in (file for folder in folders for file in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("core."):
                module = importlib.import_module(node.module)
                assert module.__name__ == node.module != "core.retired", file
                for name in {alias.name for alias in node.names} - {"*"}:
                    assert name in vars(module) or (
                        Path(module.__file__).with_name(f"{name}.py").exists()
                        and module.__file__.endswith("__init__.py")
                    ), (file, name)
