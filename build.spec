# Builds the one-folder app: `pyinstaller build.spec` writes dist/seacontour.
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version
from PyInstaller.depend.bindepend import get_imports

ROOT = Path(SPECPATH)
sys.path.insert(0, str(ROOT))

from core import __version__

# Tabs and commands are loaded by name, where PyInstaller cannot see it.
OWN_MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for folder in ("app/tabs", "app/commands")
    for path in (ROOT / folder).glob("[!_]*.py")
]
UNUSED_MODULES = [
    "_pytest",
    "hypothesis",
    "IPython",
    "jinja2",
    "lxml",
    "matplotlib",
    "mypy",
    "PIL",
    "pygments",
    "pytest",
    "setuptools",
    "sklearn",
    "tkinter",
    "virocon",
    "readline",
    "curses",
    "numpy.distutils",
    "pandas",
    "scipy.cluster",
    "scipy.integrate",
    "scipy.interpolate",
    "scipy.io",
    "scipy.ndimage",
    "scipy.signal",
    "scipy.stats",
    "pyqtgraph.examples",
    "pyqtgraph.opengl",
    "pyqtgraph.flowchart",
    "pyqtgraph.jupyter",
    "PySide6.QtNetwork",
    "PySide6.QtQml",
    "PySide6.QtQuick",
    "PySide6.QtSql",
    "PySide6.QtDBus",
    "PyQt5",
    "PyQt6",
]
UNUSED_FILES = [
    "Qt6Network",
    "Qt6Qml",
    "Qt6Quick",
    "Qt6Pdf",
    "Qt6VirtualKeyboard",
    "Qt6EglFS",
    "Qt6EglFs",
    "Qt/translations",
    "PySide6/translations",
    "plugins/egldeviceintegrations",
    "plugins/generic",
    "plugins/networkinformation",
    "plugins/tls",
    "libqeglfs",
    "libqlinuxfb",
    "libqminimalegl",
    "libqvnc",
    "libqvkkhrdisplay",
    "qpdf",
    "qtiff",
    "qwebp",
    "qtvirtualkeyboard",
    "libqgtk3",
    "pyqtgraph/colors/maps",
]


def runtime_distributions():
    """Everything that Seacontour needs at run time, however indirectly."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    waiting, found = list(project["dependencies"]), {}
    while waiting:
        wanted = Requirement(waiting.pop())
        if wanted.marker is None or wanted.marker.evaluate({"extra": ""}):
            distribution = metadata.distribution(wanted.name)
            if distribution.name not in found:
                found[distribution.name] = distribution
                waiting += distribution.requires or []
    return [found[name] for name in sorted(found, key=str.lower)]


def licence_sections(binaries):
    for each in runtime_distributions():
        declared = each.metadata.get("License-Expression") or each.metadata.get("License") or ""
        texts = [
            file.locate().read_text("utf-8", "replace")
            for file in each.files or []
            if file.name.upper().startswith(("LICEN", "COPYING", "NOTICE"))
            and file.suffix not in (".py", ".pyc")
        ]
        yield f"{each.name} {each.version}", [declared.partition("\n")[0], *texts]
    for folder in (Path(sys.base_prefix), Path(sysconfig.get_path("stdlib"))):
        if (folder / "LICENSE.txt").is_file():
            yield f"Python {sys.version.split()[0]}", [(folder / "LICENSE.txt").read_text("utf-8")]
    # On Debian, the system libraries that are bundled, and the GNU texts that Qt's wheel lacks.
    if shutil.which("dpkg"):
        names = [
            f"*/{Path(source).name}"
            for _, source, kind in binaries
            if kind == "BINARY" and source.startswith(("/lib", "/usr/lib"))
        ]
        owners = subprocess.run(["dpkg", "-S", *names], capture_output=True, text=True).stdout
        paths = [
            Path("/usr/share/doc", line.partition(":")[0], "copyright")
            for line in owners.splitlines()
        ]
        for path in sorted(set(filter(Path.is_file, paths))):
            yield path.parent.name, [path.read_text("utf-8", "replace")]
    for path in map(
        Path("/usr/share/common-licenses").joinpath, ("LGPL-3", "GPL-3", "LGPL-2.1", "Apache-2.0")
    ):
        if path.is_file():
            yield path.name, [path.read_text("utf-8")]


def notices(binaries):
    preamble = (
        f"Seacontour {__version__} includes the software below. Qt and PySide6 are used under\n"
        "the GNU LGPL 3, and GEOS under the LGPL 2.1. They are separate libraries in this app,\n"
        "which you may replace. Their source is published by The Qt Company and the GEOS project.\n"
    )
    sections = (
        f"{'=' * 79}\n{title}\n{'=' * 79}\n" + "\n\n".join(texts)
        for title, texts in licence_sections(binaries)
    )
    return "\n\n".join([preamble, *sections])


def windows_version():
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*Version(__version__).release, 0)
    fields = {
        "ProductName": "Seacontour",
        "FileDescription": "Seacontour",
        "ProductVersion": __version__,
    }
    table = info.StringTable("040904B0", [info.StringStruct(*each) for each in fields.items()])
    return info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[
            info.StringFileInfo([table]),
            info.VarFileInfo([info.VarStruct("Translation", [1033, 1200])]),
        ],
    )


def is_used(entry):
    return not any(part in Path(entry[0]).as_posix() for part in UNUSED_FILES)


def without_orphans(binaries):
    """Drop the system libraries that only a left-out plugin needed, such as all of GTK."""
    if sys.platform != "linux":
        return binaries
    own = [each for each in binaries if "/" in each[0] or each[0].startswith("libpython")]
    needed = {Path(name).name for _, source, _ in own for name, _ in get_imports(source)}
    return [each for each in binaries if each in own or each[0] in needed]


data = [
    (str(path), str(path.parent.relative_to(ROOT)))
    for path in (ROOT / "resources").rglob("*")
    if path.is_file() and path.suffix not in (".py", ".pyc")
]
data += [(str(ROOT / "docs" / "*.md"), "resources/manual")]
data += [(str(ROOT / "docs" / "images"), "resources/manual/images")]

analysis = Analysis(
    [str(ROOT / "app" / "__main__.py")],
    pathex=[str(ROOT)],
    datas=data,
    hiddenimports=OWN_MODULES,
    excludes=UNUSED_MODULES,
)
binaries = without_orphans(list(filter(is_used, analysis.binaries)))
archive = PYZ(analysis.pure)
on_windows = sys.platform == "win32"
shared = {
    "exclude_binaries": True,
    "icon": str(ROOT / "resources" / "icon.ico") if on_windows else None,
    "version": windows_version() if on_windows else None,
}
# Windows and macOS tell programs with a console from those without, so they get one of each.
programs = [EXE(archive, analysis.scripts, name="seacontour", console=True, **shared)]
if sys.platform in ("win32", "darwin"):
    programs.append(
        EXE(archive, analysis.scripts, name="seacontour-desktop", console=False, **shared)
    )

notice_file = Path(workpath, "THIRD-PARTY-NOTICES.txt")
notice_file.write_text(notices(binaries), "utf-8")
datas = [*filter(is_used, analysis.datas), (notice_file.name, str(notice_file), "DATA")]
folder = COLLECT(*programs, binaries, datas, name="seacontour")
shutil.copy(notice_file, Path(DISTPATH, "seacontour"))
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Seacontour.app",
        icon=str(ROOT / "resources" / "icon.icns"),
        version=__version__,
        info_plist={
            "CFBundleExecutable": "seacontour-desktop",
            "NSHighResolutionCapable": True,
            "LSBackgroundOnly": False,
        },
    )
