"""The highest waves that water of some depth can hold.

A single wave on a flat bed breaks at 0.78 times the depth (Coastal Engineering Manual, EM
1110-2-1100, Part II-1). Hs begins to break about 30% lower than a regular wave does (Goda 2010).
"""

from core.notes import GRAVE, Note

HIGHEST_WAVE, HIGHEST_HS = 0.78, 0.55


def depth_notes(
    depth: float | None, hs: float | None = None, wave: float | None = None, water: str = ""
) -> tuple[str, ...]:
    """A warning for Hs, or else for a single wave. All is in metres; `water` says whose it is."""
    if depth is None:
        return ()
    start = f"{depth:g} m of water{water} holds"
    if hs and hs > HIGHEST_HS * depth:
        text = (
            f"{start} an Hs of about {HIGHEST_HS * depth:.3g} m, and these results pass that. "
            "Breaking is left out, so they are too high for that water; check the depth, and "
            "that the data are from this place."
        )
        return (Note(text, GRAVE, "" if water else "site"),)
    if wave and wave > HIGHEST_WAVE * depth:
        return (
            f"{start} single waves of about {HIGHEST_WAVE * depth:.3g} m, and the highest here "
            "pass that. Breaking is left out, so they are likely too high.",
        )
    return ()
