import gzip
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from core import scripting
from resources import FOLDER

PAGE = (Path(__file__).parents[2] / "docs" / "scripting.md").read_text("utf-8")
EXAMPLES = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize("number", range(PAGE.count("```python")))
def test_an_example_prints_what_the_manual_says(number, tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)
    shutil.copy(FOLDER / "examples" / "west-of-shetland.seacontour", "study.seacontour")
    Path("waves.csv").write_bytes(
        gzip.decompress((FOLDER / "synthetic-record.csv.gz").read_bytes())
    )
    code, printed = EXAMPLES[number]
    exec(code, {})
    assert capsys.readouterr().out == printed


def test_the_manual_names_all_that_is_offered():
    offered = [name for name in vars(scripting) if not name.startswith("_")]
    assert len(offered) > 12
    assert [name for name in offered if not re.search(rf"\b{name}\b", PAGE)] == []


def test_the_package_is_imported_beside_a_scripts_own_modules(tmp_path):
    for name in ("app", "core"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('not ours')")
    script = (
        "import sys, seacontour as sc, core.scripting as same\n"
        "assert all(getattr(sc, n) is v for n, v in vars(same).items() if n[0] != '_')\n"
        "print('PySide6' in sys.modules, callable(sc.write_report))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path
    )
    assert done.stdout == "False True\n", done.stderr
