"""Sound files that are not read: what each is, and how to convert it."""

import re

from core.errors import InputError

HEAD_BYTES = 100_000
BY_PANDAS = "save it as CSV, in Python by pandas.read_{}(FILE).to_csv('record.csv')"
_EXPORT, _UNPACK = "export the table as CSV", "unpack it first"
_FOREIGN = {
    rb"PAR1": f"a Parquet file; {BY_PANDAS.format('parquet')}",
    rb"ARROW1\0|FEA1\0": f"an Arrow or Feather file; {BY_PANDAS.format('feather')}",
    rb"DHI_DFS_": "a MIKE file (dfs0, dfsu or the like); export its time series as text from MIKE "
    "Zero, or in Python by mikeio.read(FILE).to_dataframe().to_csv('record.csv')",
    rb"(.{0,100}\n)?GRIB...[\x01\x02]": "a GRIB file; download it as NetCDF, or convert it by "
    "ecCodes' grib_to_netcdf -o record.nc FILE",
    rb"(.{0,100}\n)?BUFR...[\x02-\x04]": "a BUFR file; download it as CSV or NetCDF",
    rb"MATLAB \d\.\d MAT-file|\0{4}.{3}\0.{3}\0\0{4}.\0{3}[A-Za-z]": "a MATLAB file; put its "
    "columns in a table, and save that by writetable(TABLE, 'record.csv')",
    rb"\x93NUMPY": "a NumPy array; save it as CSV by numpy.savetxt, with a header",
    rb"\x80[\x02-\x05][\x95c}\]]": f"a Python pickle; {BY_PANDAS.format('pickle')}",
    rb"RD[XAB]\d\n|X\n\0\0\0[\x02\x03]": "an R data file; save the table by write.csv",
    rb"\x0e\x03\x13\x01": "an HDF4 file; convert it to NetCDF",
    rb"SQLite format 3": f"an SQLite database; {_EXPORT}",
    rb"\0\x01\0\0Standard (Jet|ACE)": f"an Access database; {_EXPORT}",
    rb"%PDF-": "a PDF file; copy the table's cells and paste them",
    # Text within <pre> can be read as it is.
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)(?!.*<pre)": "a web page or an XML file; "
    "open it in a spreadsheet, and save the table as xlsx or CSV",
    rb"\x89PNG|\xff\xd8\xff": "a picture; its numbers are needed as text",
    rb"BZh[1-9]1AY": f"compressed with bzip2; {_UNPACK}",
    rb"\xfd7zXZ": f"compressed with xz; {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with Zstandard; {_UNPACK}",
    rb"\x1f\x9d": f"compressed with Unix compress; {_UNPACK}",
    rb"7z\xbc\xaf": f"a 7-Zip archive; {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive; {_UNPACK}",
    rb".{257}ustar[\0 ]": f"a tar archive; {_UNPACK}",
}
# Zip files, by a file that they hold.
_FOREIGN_ARCHIVES = {
    r"mimetype": "an OpenDocument file; save it as xlsx or CSV",
    r"xl/workbook\.bin": "a binary workbook (xlsb); save it as xlsx or CSV",
    r"(word|ppt)/.*\.xml": "a Word or PowerPoint file; copy the table's cells and paste them",
    r"(.*/)?(\.zarray|zarr\.json)": "a Zarr store; save it as NetCDF, in Python by "
    "xarray.open_zarr(FILE).to_netcdf('record.nc')",
}


def refuse_foreign(data: bytes) -> None:
    for signature, kind in _FOREIGN.items():
        if re.match(signature, data[:HEAD_BYTES], re.DOTALL):
            raise InputError(f"it is {kind}")


def refuse_foreign_archive(names: list[str]) -> None:
    for pattern, kind in _FOREIGN_ARCHIVES.items():
        if any(re.fullmatch(pattern, name) for name in names):
            raise InputError(f"it is {kind}")
