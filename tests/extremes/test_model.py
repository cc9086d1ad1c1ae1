import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from core.errors import InputError
from core.extremes.dependence import fit_link
from core.extremes.fit import fit_extremes
from core.extremes.notes import extrapolation_notes
from core.extremes.scales import SCALES
from core.extremes.settings import ExtremesSettings, OwnQuantile
from core.extremes.simulation import simulate_storms, weighted_sample
from core.extremes.tables import conditional_table, parameter_table, storm_table
from core.extremes.weighted import even_storms
from core.files import codec
from core.files.site_file import decode_site
from core.frozen import replace

POLLUTANTS = ("O3", "NO2", "NO", "SO2", "PM10")
QUANTILES = {"summer": (0.9, 0.7, 0.7, 0.85, 0.7), "winter": (0.7,) * 5}

# Heffernan and Tawn (2004) on Gumbel margins, as the R package texmex quotes them: (a, b) of the
# other pollutants, a row for each conditioning one.
GUMBEL = {
    "summer": [
        [(0.566, 0.373), (0.220, 0.369), (0.282, -0.267), (0.463, -0.234)],
        [(0.493, 0.222), (0.386, 0.344), (0.220, -0.175), (0.455, 0.224)],
        [(0.431, 0.340), (0.500, 0.219), (0.197, 0.238), (0.504, 0.182)],
        [(0.244, -0.022), (0.088, -0.148), (0, -0.045), (0.354, 0.023)],
        [(0.083, 0.166), (0, 0.574), (0.152, 0.323), (0, 0.433)],
    ],
    "winter": [
        [(0, 0.008), (0, 0.034), (0, -0.189), (0, -0.027)],
        [(0, -0.554), (0.819, 0.529), (0.322, 0.335), (0.857, 0.085)],
        [(0, -0.504), (0.758, 0.378), (0.322, -0.350), (0.732, -0.106)],
        [(0, -0.485), (0, -0.019), (0, 0), (0.036, -0.316)],
        [(0, 0.064), (0.863, 0.585), (0.595, 0.569), (0.104, 0.208)],
    ],
}
# The texmex 2.4.4 vignette, winter. It constrains NO2 given NO, which is therefore left out.
LAPLACE = {
    (0, 1): (0.01301, 0.0202),
    (0, 2): (-0.07278, 0.03038),
    (0, 3): (-0.1683, -0.1418),
    (0, 4): (-0.04719, 0.07142),
    (2, 0): (-0.2558, -0.2986),
    (2, 3): (0.2851, -0.3101),
    (2, 4): (0.7084, -0.09802),
}
# Their Table 5: the means when NO is above its 99% quantile, and their standard errors.
MEANS = {
    "summer": ([39.6, 62.2, 213.5, 48.5, 83.7], [4.3, 4.3, 17.5, 11.8, 7.9]),
    "winter": ([8.3, 75.4, 569.9, 44.6, 132.3], [1.2, 4.4, 45.2, 6.7, 8.2]),
}


@pytest.fixture
def leeds(real_data, record_of):
    def fit(season, scale):
        settings = ExtremesSettings(
            peaks_per_year=120,
            scale=scale,
            further_columns=POLLUTANTS[2:],
            own_quantiles=tuple(map(OwnQuantile, POLLUTANTS, QUANTILES[season])),
        )
        table = pd.read_csv(real_data / "extremes" / f"{season}.csv")
        return fit_extremes(record_of(table), settings).site

    return fit


@pytest.mark.parametrize("season", GUMBEL)
def test_gumbel_dependence_and_simulation_match_the_paper(leeds, season):
    site = leeds(season, "gumbel")
    found = [[(link.a, link.b) for link in each.links] for each in site.conditionals]
    errors = np.abs(np.subtract(found, GUMBEL[season]))
    assert errors.max() < 0.10
    assert np.median(errors) < 0.02
    storms, (means, spread) = simulate_storms(site, 100_000), MEANS[season]
    found = storms[:, storms[2] > np.quantile(storms[2], 0.99)].mean(axis=1)
    assert np.all(np.abs(found - means) < spread)


def test_laplace_dependence_matches_texmex(leeds):
    site = leeds("winter", "laplace")
    for pair, expected in LAPLACE.items():
        assert (site.link(*pair).a, site.link(*pair).b) == pytest.approx(expected, abs=0.002)


def test_the_negative_form_is_as_likely_as_a_general_optimiser_finds():
    rng = np.random.default_rng(2)
    y = 1 + rng.exponential(size=3000)
    x = 0.3 - 0.5 * np.log(y) + y**-0.6 * rng.normal(0.2, 0.7, len(y))

    def cost(b, c, d):
        return np.log(np.std((x - c + d * np.log(y)) / y**b)) + b * np.log(y).mean()

    link = fit_link(y, x, SCALES["gumbel"])
    bounds = [(-3, 0), (None, None), (0, 1)]
    rival = optimize.minimize(lambda each: cost(*each), [-0.6, 0.3, 0.5], bounds=bounds)
    assert link.negative_form and link.a == 0
    assert link.b == pytest.approx(-0.6, abs=0.1)
    assert cost(link.b, link.c, link.d) <= rival.fun + 1e-8


def test_rejection_alone_brings_the_tail_near_its_margin(draws):
    """Without it the tail is about 1.5 times too heavy."""
    settings = ExtremesSettings(peaks_per_year=10, margin_quantile=0.8, dependence_quantile=0.95)
    ratios = []
    for seed in range(40):
        site = fit_extremes(draws(seed), settings).site
        cloud = even_storms(site, 1e-3, 5000)
        ratios.append(cloud.weights[site.scale.survival(cloud.values[0]) < 1e-3].sum() / 1e-3)
    assert np.median(ratios) == pytest.approx(1, abs=0.05)


def test_simulated_tails_match_the_fitted_margins(peaks_site):
    storms = simulate_storms(peaks_site, 500_000)
    sample = weighted_sample(peaks_site, 1e-5, None, 3)
    assert sample.weights.sum() == pytest.approx(1)
    for margin, drawn, weighted in zip(
        peaks_site.margins, storms, sample.points[::-1], strict=True
    ):
        for p in (0.1, 1e-2, 1e-3, 1e-5):
            level = margin.from_survival(np.array(p))
            assert abs(np.mean(drawn > level) - p) < 4 * np.sqrt(p / len(drawn))
            assert sample.weights[weighted > level].sum() == pytest.approx(p, rel=0.02)


def test_weighted_samples_resolve_every_direction_and_do_not_understate_their_noise(peaks_site):
    p, angles = 1e-4, np.radians(np.arange(0, 360, 30))
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    first, *others = (weighted_sample(peaks_site, p, 200_000, seed) for seed in range(4))
    for normal in normals:
        values = normal @ first.points
        offset = -np.quantile(-values, p, weights=first.weights, method="inverted_cdf")
        for other in others:
            beyond = other.weights[normal @ other.points > offset]
            error = np.sqrt(beyond @ beyond)
            assert error < 0.1 * p
            assert abs(beyond.sum() - p) < 3 * error


def test_the_conditional_table_recovers_a_known_model(draws, haver_nyhus):
    site = fit_extremes(draws(5, 20_000), ExtremesSettings(peaks_per_year=10)).site
    ((name, years, height, *periods),) = conditional_table(site, 0, (10.0,)).rows
    truth = haver_nyhus.components[0]
    assert (years, name) == (10, "Tp")
    assert height == pytest.approx(truth.marginal.at().from_score(2.326), rel=0.02)
    expected = truth.conditional.at(height).from_score(np.array([0, -1.96, 1.96]))
    assert periods == pytest.approx(expected, rel=0.05)
    with pytest.raises(InputError, match=r"starts at a return period of 12[0-4] days"):
        conditional_table(site, 0, (0.2,))


def test_any_pair_of_three_variables(time_series):
    settings = ExtremesSettings(further_columns=("U",), pair=("U", "Hs"))
    site = fit_extremes(time_series, settings).site
    assert (site.y.symbol, site.x.symbol) == ("U", "Hs")
    assert (site.record.y.column, site.record.x.column) == ("U", "Hs")
    table = storm_table(site, 100)
    assert table.headings == ("Hs (-)", "Tp (-)", "U (-)")
    assert len(table.rows) == round(100 * site.storms_per_year)
    assert sum(row[1] == "b" for row in parameter_table(site).rows) == 6


def test_a_site_file_gives_back_the_site(peaks_site):
    assert decode_site(codec.encode(peaks_site, 1)) == peaks_site


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("pair",), [0, 2]),
        (("pair",), [1, 1]),
        (("margins", 0, "threshold"), 99),
        (("margins", 0, "shape"), -0.5),
        (("margins", 1, "scale"), 0),
        (("conditionals", 0, "threshold"), 25),
        (("conditionals", 1, "links"), []),
        (("conditionals",), []),
        (("margins",), []),
    ],
)
def test_a_damaged_site_file_is_refused(peaks_site, path, value):
    place = document = json.loads(codec.encode(peaks_site, 1))
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    with pytest.raises(InputError):
        decode_site(json.dumps(document).encode())


def test_a_threshold_that_is_too_low_is_flagged(record_of):
    rng = np.random.default_rng(1)
    heights = np.append(rng.exponential(0.3, 900), rng.triangular(0, 0, 6, 200))
    record = record_of({"Hs": heights, "Tp": rng.gumbel(9, 1, len(heights))})
    low, high = (
        fit_extremes(record, ExtremesSettings(peaks_per_year=10, margin_quantile=quantile)).notes
        for quantile in (0.6, 0.9)
    )
    assert any("shape of Hs is not stable" in note for note in low)
    assert not any("not stable" in note for note in high)


def test_weak_fits_are_flagged(record_of, draws):
    rng, settings = np.random.default_rng(1), ExtremesSettings(peaks_per_year=10)
    columns = {"Hs": rng.uniform(2, 5, 400), "Tp": rng.gumbel(9, 1, 400).round()}
    fit = fit_extremes(record_of(columns), settings)
    assert "shape of Hs ended at its bound" in " ".join(fit.notes)
    assert "Tp has heavy ties" in " ".join(fit.notes)
    assert "Hs has an upper end point" in extrapolation_notes(fit.site, 1e-3)[0]
    assert "Only 20 peaks" in fit_extremes(draws(1, 50), settings).notes[0]
    sound = fit_extremes(draws(1), settings)
    assert sound.notes == extrapolation_notes(sound.site, 1e-3) == ()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"storm_level": 99.0}, "only 0 complete storm peaks"),
        ({"dependence_quantile": 0.999}, "above the dependence threshold"),
        ({"further_columns": ("V",)}, "no further column"),
        ({"pair": ("U", "Hs")}, "not in the model"),
    ],
)
def test_impossible_settings_are_refused(time_series, change, message):
    with pytest.raises(InputError, match=message):
        fit_extremes(time_series, ExtremesSettings(**change))


def test_a_scatter_table_is_refused(draws):
    record = draws(1)
    with pytest.raises(InputError, match="scatter table"):
        fit_extremes(replace(record, weights=record.y.values), ExtremesSettings())
