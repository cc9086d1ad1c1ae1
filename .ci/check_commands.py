"""Run every command, reader and fit of an installed or packaged program, from an empty folder."""

import gzip
import json
import subprocess
import tempfile
from pathlib import Path

import netCDF4
import pandas as pd
import xlwt
import yaml
from program import Program

from resources import FOLDER

# Synthetic: a float that follows every wave, so its heave is the sea's own elevation.
RAO = """\
General:
  UnitsSystem: SI
VesselTypes:
  - Name: Synthetic float
    WavesReferredToBy: frequency (rad/s)
    Draughts:
      - Name: Only
        DisplacementRAOs:
          RAOs:
            - RAODirection: 0
              RAOPeriodOrFrequency, RAOHeaveAmp: [[0.05, 1], [1, 1], [20, 1]]
"""
PROGRAM = Program.from_arguments(__doc__)

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)

    def run(line):
        printed = PROGRAM.run(folder, *line.split())
        return json.loads(printed) if "--json" in line else printed

    text = gzip.decompress((FOLDER / "synthetic-record.csv.gz").read_bytes())
    (folder / "record.csv").write_bytes(text)
    cells = pd.DataFrame({"Hs": [1.0, 2.0, 3.0], "Tp": [7.0, 8.0, 9.5]})
    cells.to_excel(folder / "record.xlsx", index=False)
    for file, file_format, packing in (
        ("record3.nc", "NETCDF3_CLASSIC", None),
        ("record4.nc", "NETCDF4", None),
        ("packed.nc", "NETCDF4", "zlib" if PROGRAM.wine else "zstd"),
    ):
        with netCDF4.Dataset(folder / file, "w", format=file_format) as data:
            data.createDimension("time", 3)
            for column, values in {"time": [0, 1, 2], **cells}.items():
                data.createVariable(column, "f8", ("time",), compression=packing)[:] = list(values)
            data["time"].units = "hours since 2020-01-01"
    book = xlwt.Workbook()
    sheet = book.add_sheet("record")
    for row, values in enumerate([list(cells), *cells.to_numpy().tolist()]):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    book.save(folder / "record.xls")
    for file in (
        "record.xlsx",
        "record.xls",
        "record3.nc",
        "record4.nc",
        "record?.nc",
        "packed.nc",
    ):
        assert run(f"read {file} --json")["y"]["mean"] == 2

    assert "haver-nyhus" in run("sites")
    # Without streams, as a program that has no console.
    fit = ["fit", "record.csv", "-o", "fitted.json"]
    if PROGRAM.wine:
        desktop = PROGRAM.path(PROGRAM.desktop().file)
        Program("start", PROGRAM.wine).run(folder, "/wait", desktop, *fit)
    else:
        closed = ["sh", "-c", '"$@" <&- >&- 2>&-', "sh", PROGRAM.file, *fit]
        subprocess.run(closed, cwd=folder, check=True)
    run("fit record.csv --model conditional-extremes -o extremes.json")
    for line in (
        "fitted.json --method highest-density",
        "fitted.json --method direct-iform",
        "fitted.json --method iform --bootstrap 20",
        "extremes.json --method c4 --bootstrap 20",
        "extremes.json --method buffered --points 36",
    ):
        assert len(run(f"contour {line} --years 10").splitlines()) > 10
    response = "--response 2*Hs/(1+0.007*(T-30)^2) --capacity 14"
    check = run(f"check west-shetland-total {response} --years 25 --json")
    assert abs(check["failure_probability"] / 1.673e-5 - 1) < 0.005
    (folder / "float.yml").write_text(RAO)
    follows = run("check north-atlantic --rao float.yml --heading 0 --years 100 --json")
    stiff = run("check north-atlantic --resonator 0.5 --damping 0.7 --years 100 --json")
    assert abs(follows["return_value"] / stiff["return_value"] - 1) < 0.01
    curve = "--rao float.yml --heading 0 --life 25 --slope 3 --log-k 12 --json --factor"
    once, twice = (run(f"fatigue fitted.json {curve} {each}")["damage"] for each in (10, 20))
    assert abs(twice / once - 8) < 1e-6
    months = run("windows fitted.json --below Hs=2 --hours 24 --json")["months"]
    assert months[0]["mean_days"] > months[6]["mean_days"] >= 1

    line = "fitted.json --years 50 --by season --depth 80 --bootstrap 8 -o basis.xlsx"
    found = run(f"returns {line} --json")
    assert found["lower"] < found["value"] < found["upper"] and found["crest"] < found["wave"]
    assert abs(found["composite_years"] / 12.5 - 1) < 0.001
    assert "Scatter table" in pd.read_excel(folder / "basis.xlsx", sheet_name=None)
    assert run("returns extremes.json --years 50 --bootstrap 8 --json")["upper"] > 0
    cases = "cases north-atlantic --years 100 --seeds 2 -o cases --format"
    run(f"{cases} orcaflex --base-model base.dat")
    assert yaml.safe_load(min((folder / "cases").glob("*.yml")).read_text())["BaseFile"]
    assert "SeaState" in run(f"{cases} openfast")

    assert run("evaluate norway-5 --method convex --years 50 --json")["meets_target"]
    assert len(run("contour norway-5 --method iform --years 50 --table severe").splitlines()) == 13
    run("cases norway-5 --years 50 --hub-height 150 --format weis -o weis")
    assert yaml.safe_load((folder / "weis" / "metocean_conditions.yaml").read_text())["DLC_driver"]
    example = FOLDER / "examples" / "whole-study.seacontour"
    (folder / example.name).write_bytes(example.read_bytes())
    run(f"run {example.name} -o out --docx")
    assert (folder / "out/report.docx").exists() and list(folder.glob("out/*.xlsx"))
    assert "synthetic barge" in subprocess.check_output(
        ["pdftotext", folder / "out/report.pdf", "-"], text=True
    )
    print("Every command ran.")
