"""The words of other languages' headings, and their points of the compass."""

import re
from collections.abc import Sequence

import numpy as np

from core.arrays import Array
from core.records.spelling.headings import plain_name

# In lower case, without accents. First whole words, then the stems that compounds are made of.
_WORDS = {
    "wind sea": ("mare? d[eio] vi?ento|mer d[eu] vent|vaga", "vindsjo|windsee|[風风]浪"),
    "swell": ("mare? (d[ei] \\w+|morto|lungo)", "d[ouy]e?nn?[iu]ng|deining|涌浪|うねり"),
    "total wave": ("m[ae]re? totale?", "gesamtsee"),
    "height": ("altura|altezza|hauteur", "ho[yj]de?|hoe?he|hoogte|(?<=波)高|(?<=파)고"),
    "period": ("per ?i?odo", "周期|주기"),
    "direction": (
        "direcc(ion)?|direc?cao|direzione|procedencia|provenienza",
        "richt(ung|ing)|retning|riktning|向|향",
    ),
    "speed": ("velocidade?|velocita|vitesse|vel", "hastighe[td]|geschwindigkeit|snelheid|速|속"),
    "wave": (
        "oleaje|olas?|ond[ae]s?|ondoso|ondulacao|houle|vagues?",
        "wellen?|seegangs?|golf|bolge|\\bvag|波|파",
    ),
    "wind": ("vi?ento|vent", "vind|風|风|풍"),
    "significant": ("significati\\w+", "有義|有效|유의"),
    "peak": ("picc?o|pic|d[ei] ma(x|ss)ima energia", "piek|topp"),
    "mean": (
        "medi[oa]|moy(en(ne)?)?",
        "mittlere?|gemiddelde?|m[ie]dd?el|g[je]+nn[eo]msnitt\\w{0,3}|平均|평균",
    ),
    "maximum": ("ma(x|ss)im[oa]|maximale?", "最大|最高|최대"),
    "highest": ("plus hautes?", "hochsten?|hoogste|ho[yjg]e?st[ea]"),
    "third": ("tiers|tercio|terzo|terco", "drittel"),
    "zero crossing": ("(por|di|de) [cz]ero", "null?d[uo]r?\\w*?gangs?"),
    "energy": ("energi[ae]|energetico", "energie?"),
    "spread": ("dispers\\w+|etal(ement)?", "spreiding|streuung|spredning"),
    "current": ("corri?entes?|courants?", "stro[eo]?m|[流유](?= ?(direction|speed))"),
    "gust": ("rachas?|rafales?|raffica|rajadas?", "boen?\\b|stoot|kast\\b"),
    "pressure": ("press?ion|pressione|pressao", "dru[ck]k?\\b|try[ck]k\\b"),
    "temperature": ("temperatura", "temperatuu?r\\b"),
    "return": ("retorno|ritorno|retour", "wiederkehr"),
}
_FOREIGN = [
    (re.compile(rf"\b({whole})\b|{stems}"), word) for word, (whole, stems) in _WORDS.items()
]
_QUARTERS = {
    "n": "north|nord|norte|noord",
    "s": "south|sud|sur|sul|syd|zuid|z",
    "w": "[wv]est|oeste|ouest|ovest|v",
    "e": "east|l?este?|oo?st|l",
}
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_ANGLES = {point: 22.5 * number for number, point in enumerate(_POINTS.split())}


def in_english(words: str) -> str:
    """Of words as `words_of` spells them. Their order stays."""
    for pattern, word in _FOREIGN:
        words = pattern.sub(f" {word} ", words)
    return " ".join(words.split())


def compass_degrees(labels: Sequence[str], heading: str = "") -> Array:
    """NaN for a label that is no point of the compass.

    O is the west in Romance languages and the east in Germanic ones. The other labels, or else the
    heading, say which; if they do not, none is read.
    """
    points = [plain_name(label) for label in labels]
    for letter, names in _QUARTERS.items():
        points = [re.sub(names, letter, point) for point in points]
    letters = set("".join(p for p in points if {p.replace("o", s) for s in "ew"} & set(_ANGLES)))
    if "o" in letters:
        for letter, language in (("e", "direc|direz|rumbo"), ("w", "richt|retning|riktning")):
            if not letters & {"e", "w"} and re.search(language, plain_name(heading)):
                letters.add(letter)
        if len(other := {"e", "w"} - letters) != 1:
            return np.full(len(points), np.nan)
        points = [point.replace("o", min(other)) for point in points]
    return np.array([_ANGLES.get(point, np.nan) for point in points])
