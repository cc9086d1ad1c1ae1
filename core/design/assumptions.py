"""What a design check's results rest on, in sentences."""

from core.design.courses import takes_courses
from core.design.history import coming_of
from core.design.settings import SCATTER_ABOUT, USUAL_STORM_HOURS, DesignCheck
from core.models.interface import AnySite
from core.models.spectra import spectrum_text
from core.raos.rao import Rao
from core.response.periods import conversion


def _headings_text(site: AnySite, check: DesignCheck, rao: Rao, everyday: bool) -> str:
    crests = f"cos^{check.spreading:g} spreading" if check.spreading else "Long-crested waves"
    if not rao.headings:
        return f"{crests}."
    if check.is_moored:
        where = "each of the record's rows" if everyday else "like sea states in the record"
        return (
            f"{crests}, from the directions of {where}, and the bow to "
            f"{check.bow:g}°, clockwise from north. {coming_of(site, everyday).text}"
        )
    if check.weathervane is not None:
        return (
            f"{crests} at headings that are normal about head seas, 180°, with a standard "
            f"deviation of {check.weathervane:g}°, whatever the sea state."
        )
    if check.heading_degrees is not None or len(rao.headings) == 1:
        heading = rao.headings[0] if check.heading_degrees is None else check.heading_degrees
        return f"{crests} at heading {heading:g}°."
    how = "with the given weights" if check.heading_weights else "equally often"
    return f"{crests} from all headings, {how}, whatever the sea state."


def storm_basis(site: AnySite, check: DesignCheck) -> tuple[str, ...]:
    """How a response that varies meets storms, where that bears on it."""
    if takes_courses(site, check):
        return ("Each storm takes its course from recorded storms of like height and steepness.",)
    if check.level.count == "storms" and site.event != "storm":
        return ("Storms are counted by how the response itself clusters in the record.",)
    return ()


def basis(
    site: AnySite, check: DesignCheck, rao: Rao | None = None, everyday: bool = False
) -> tuple[str, ...]:
    """In the `everyday` sea, storms have no part in it."""
    storms = () if everyday else storm_basis(site, check)
    if not check.varies:
        return ("Each sea state has one response; the variability within it is left out.",)
    if not check.in_waves:
        about = SCATTER_ABOUT.options()[check.scatter_about].lower()
        return (
            f"A sea state's largest response is Gumbel, with the {check.source} as its {about} "
            f"and a coefficient of variation of {check.scatter:g}.",
            *storms,
        )
    hours = check.storm_hours or USUAL_STORM_HOURS if site.event == "storm" else site.state_hours
    spectrum = site.spectrum_with(check.spectrum, check.gamma)
    lasting = f", for {hours:g} h in each {site.event}"
    lasting = "" if everyday or takes_courses(site, check) else lasting
    sentences = [f"Spectrum: {spectrum_text(*spectrum)}{lasting}.", *storms]
    needed = {"wave-height": ["Tz"], "crest": ["Tz", "Tm"]}.get(check.source, ["Tp"])
    sentences += [conversion(site, kind, *spectrum).text for kind in needed]
    if check.source == "rao" and rao:
        origin = f", from {rao.source}" if rao.source else ""
        speed = f", at a forward speed of {rao.speed:g} m/s" if rao.speed else ""
        sentences += [f"Single amplitudes by the RAO of {rao.name}{origin}{speed}."]
        sentences += [_headings_text(site, check, rao, everyday)]
    elif check.source == "resonator":
        sentences.append(
            f"Single amplitudes of a resonator with a natural period of {check.natural_period:g} s "
            f"and {100 * check.damping:g}% damping, which follows slow waves one to one."
        )
    elif check.source == "crest":
        depth = check.depth or site.water_depth
        sentences.append(f"Short-crested crests by Forristall (2000), in {depth:g} m depth.")
    else:
        sentences.append("Wave heights by Forristall (1978).")
    return tuple(sentences)
