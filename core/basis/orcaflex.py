"""Load cases as OrcaFlex variation files: text data files that change a base model."""

from core.basis.cases import CaseSettings, Exported, LoadCase, LoadCases
from core.errors import InputError
from core.notes import MINOR, Note


def _quoted(text: str) -> str:
    """Text stays text, whatever YAML would make of it."""
    import yaml

    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=10**6).strip()


def _variation(case: LoadCase, base: str, train: str, build_up: float) -> bytes:
    lines = [
        "%YAML 1.1",
        f"# Seacontour load case {case.name}. The base model must be in SI units.",
        "---",
        f"BaseFile: {base}",
        "General:",
        "  StageDuration:",
        f"    - {build_up:.3f}",
        f"    - {3600 * case.hours:.3f}",
        "Environment:",
        "  UserSpecifiedRandomWaveSeeds: Yes",
        "  WaveTrains:",
        f"    {train}:",
        "      WaveType: JONSWAP",
        f"      WaveDirection: {case.heading:.6f}",
        "      WaveJONSWAPParameters: Partially specified",
        f"      WaveHs: {case.hs:.6f}",
        # OrcaFlex keeps Tz and moves Tp when γ is set, so γ must come first.
        f"      WaveGamma: {case.gamma:.6f}",
        f"      WaveTp: {case.tp:.6f}",
        f"      WaveSeed: {case.seed}",
    ]
    if case.wind is not None:
        lines += [f"  WindSpeed: {case.wind:.6f}", f"  WindDirection: {case.wind_heading:.6f}"]
    return "\n".join([*lines, "...", ""]).encode()


def orcaflex_files(found: LoadCases, settings: CaseSettings) -> Exported:
    if not (name := settings.base_model.strip()):
        raise InputError("name the OrcaFlex model that the cases vary", "base_model")
    base, train = _quoted(name), _quoted(settings.wave_train)
    files = {f"{c.name}.yml": _variation(c, base, train, settings.build_up) for c in found.cases}
    notes = [
        Note(
            f"The base model must be in SI units, with a wave train named {settings.wave_train!r}. "
            "Its stages are replaced by a build-up and one stage; other wave trains, spreading "
            "and current stay. OrcaFlex has not read these files, so open one first.",
            MINOR,
        )
    ]
    if found.hub:
        text = (
            f"The wind speeds hold {found.hub.wind.where}; check that the base model takes them at "
            "that height."
        )
        notes.insert(0, Note(text))
    return Exported(files, tuple(notes))
