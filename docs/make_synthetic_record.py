"""Make resources/synthetic-record.csv.gz: ten years of a made-up northern sea, every three hours.

Nothing in it was measured. Run it from the project's folder: python docs/make_synthetic_record.py
"""

import gzip
from pathlib import Path

import numpy as np
from scipy import special

TARGET = Path(__file__).resolve().parents[1] / "resources" / "synthetic-record.csv.gz"
STEP_HOURS = 3
SEED = 4


def wandering(rng: np.random.Generator, size: int, hours: float) -> np.ndarray:
    """A smooth standard normal series that forgets its past in about this many hours."""
    lags = np.arange(0, 10 * hours, STEP_HOURS)
    kernel = (lags + 1) * np.exp(-2 * lags / hours)
    noise = rng.standard_normal(size + len(kernel) - 1)
    return np.convolve(noise, kernel / np.linalg.norm(kernel), "valid")


def main() -> None:
    rng = np.random.default_rng(SEED)
    times = np.arange("2001-01-01T00", "2011-01-01T00", STEP_HOURS, dtype="datetime64[h]")
    size = len(times)
    winter = np.cos(2 * np.pi * (np.arange(size) * STEP_HOURS / 24 - 15) / 365.25)

    # Storms of a day or two, within stormy and quiet spells of weeks.
    storminess = np.sqrt(0.85) * wandering(rng, size, 20) + np.sqrt(0.15) * wandering(
        rng, size, 300
    )
    hazard = -np.log(-np.expm1(special.log_ndtr(storminess) / 3))
    height = (1.35 + 0.45 * winter) * hazard ** (1 / 1.15) + 0.15

    swell = wandering(rng, size, 15)
    spread = 0.05 + 0.2 * np.exp(-0.25 * height)
    period = np.exp(1.62 + 0.48 * np.log(height + 0.9) + 0.02 * winter + spread * swell)

    # The worst storms come from the west.
    veering = (35 + 110 * np.exp(-height / 3)) * wandering(rng, size, 30)
    direction = np.round(265 + veering) % 360

    rows = (
        f"{time}:00,{h:.2f},{t:.2f},{d:.0f}\n"
        for time, h, t, d in zip(times, height, period, direction, strict=True)
    )
    text = "# Synthetic data, not measurements\ntime,Hs (m),Tp (s),wave direction (deg)\n"
    TARGET.write_bytes(gzip.compress((text + "".join(rows)).encode(), mtime=0))


if __name__ == "__main__":
    main()
