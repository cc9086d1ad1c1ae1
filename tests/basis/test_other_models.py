"""A return value by every model, against SciPy, published values and records with known faults."""

import json

import numpy as np
import pytest
from scipy import stats

from app.main import main
from core import scripting as sc
from core.arrays import Packed
from core.basis.maxima import Peaks, annual_values, years_of_record
from core.basis.trends import Trend
from core.frozen import replace
from core.notes import GRAVE
from tests import seas
from tests.driver import add_record, choose, click, report_text, settle

YEARS = np.array([10.0, 50.0, 100.0])
NO_BAND = sc.RefitSettings(0)
SEA = seas.sea(seas.weibull_tail, 2, years=12)


def with_heights(heights, record=SEA):
    return replace(record, series=(replace(record.y, values=Packed(heights)), record.x))


def with_hurricanes():
    heights = SEA.y.values.array.copy()
    for start, peak in ((9000, 1.9), (25000, 1.8)):
        heights[start : start + 5] = peak * SEA.y.values.array.max() * np.hanning(7)[1:-1]
    return with_heights(heights)


def fitted(record, model="omae2020-hs-tz"):
    return sc.fit_site(record, sc.Recipe(model=model)).site


@pytest.mark.parametrize("seed", range(4))
def test_annual_maxima_and_peaks_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    maxima = stats.genextreme.rvs(0.05, 8, 1, 60, random_state=rng)
    for law, free_shape in ((stats.gumbel_r, False), (stats.genextreme, True)):
        start = {"loc": 8, "scale": 1} if free_shape else {}
        wanted = law.isf(1 / YEARS, *law.fit(maxima, *[0.0] * free_shape, **start))
        assert annual_values(maxima, YEARS, free_shape) == pytest.approx(wanted, rel=1e-3)
    excesses = stats.genpareto.rvs(-0.05, 0, 1, 90, random_state=rng)
    peaks = Peaks(np.sort(6 + excesses)[::-1], 30)
    for law, free_shape in ((stats.expon, False), (stats.genpareto, True)):
        wanted = 6 + law.isf(1 / (3 * YEARS), *law.fit(excesses, floc=0))
        assert peaks.tail_values(6, YEARS, free_shape) == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_trend_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    years = np.sort(rng.choice(np.arange(1980, 2020), 25, replace=False))
    values = (0.02 * seed * years + rng.normal(size=25)).round(1)
    found = Trend.of(years, values)
    assert found.slope == pytest.approx(stats.theilslopes(values, years).slope)
    assert found.chance == pytest.approx(stats.kendalltau(years, values).pvalue)


def test_the_celtic_sea_agrees_with_pyextremes(real_data, tmp_path, capsys):
    site, (record,) = tmp_path / "site.json", (real_data / "long").glob("*eltic*")
    assert main(["fit", str(record), "--model", "dnv-hs-tz", "-o", str(site)]) == 0
    capsys.readouterr()
    options = "--years 50 --also-years 10 100 --bootstrap 0 --compare --threshold 7 --json"
    assert main(["returns", str(site), *options.split()]) == 0
    found = {m["name"]: m["values"] for m in json.loads(capsys.readouterr().out)["models"]}
    for name, wanted in {
        "annual-gumbel": (8.921, 10.281, 10.857),
        "annual-gev": (8.802, 9.776, 10.133),
        "peaks-pareto": (8.812, 9.657, 9.952),
        "peaks-exponential": (8.878, 10.140, 10.683),
    }.items():
        assert sorted(found[name].values()) == pytest.approx(wanted, rel=0.02)


def test_a_year_without_its_storms_is_left_out_and_named():
    times, heights = SEA.times.array, SEA.y.values.array
    kept = (times // 8766 != 3) | ((times % 8766 < 2000) & (heights < 4))
    series = tuple(replace(each, values=Packed(each.values.array[kept])) for each in SEA.series)
    record = replace(SEA, series=series, times=Packed(times[kept]))
    found = years_of_record(record)
    assert found.numbers[~found.used].tolist() == [1973]
    assert found.maxima[0] == heights[:2922].max()
    basis = " ".join(sc.other_models(fitted(record), sc.Level(50.0), refits=NO_BAND).basis)
    assert "11 annual maxima" in basis
    assert "season missing: 1973." in basis


def test_each_model_gives_what_it_gives_when_it_is_used():
    found = sc.other_models(fitted(SEA), sc.Level(50.0), refits=NO_BAND).value
    models = {each.name: each for each in found.models}
    counts = [each.counts for each in found.models]
    assert counts == sorted(counts, key=("sea states", "storms", "years").index)
    assert [each.name for each in found.models if each.in_use] == ["omae2020-hs-tz"]
    for name in ("auto", "dnv-hs-tz", "lonowe"):
        wanted = fitted(SEA, name).return_value(sc.Level(50.0))
        assert models[name].values[0] == pytest.approx(wanted)


def test_two_hurricanes_are_said_first():
    site = fitted(with_hurricanes(), "dnv-hs-tz")
    notes = sc.return_values(site, sc.Level(50.0), refits=NO_BAND).notes
    (few,) = (each for each in notes if each.startswith("Two storms make the tail"))
    assert few.gravity == GRAVE
    assert any("yet 21 m was observed" in each for each in notes)
    models = sc.other_models(site, sc.Level(50.0), refits=NO_BAND)
    assert models.headline == "Two storms make the tail"
    assert models.remarks[0].startswith("50-year Hs by")
    plain = " ".join(sc.return_values(fitted(SEA), sc.Level(50.0), refits=NO_BAND).notes)
    assert "the tail:" not in plain
    assert "lies below what" not in plain


def test_a_return_value_below_what_the_record_saw_says_so():
    heights, level = SEA.y.values.array.copy(), sc.Level(20.0)
    heights[heights.argmax()] = 1.08 * fitted(SEA).return_value(level)
    site = fitted(with_heights(heights))
    assert site.return_value(level) < heights.max()
    notes = " ".join(sc.return_values(site, level, refits=NO_BAND).notes)
    assert f"lies below what the record saw: {heights.max():.1f} m in 12 years" in notes


def test_a_rising_sea_is_told_from_a_steady_one(tmp_path, capsys):
    rising = with_heights(SEA.y.values.array * (1 + 0.03 * SEA.times.array / 8766))
    slopes = []
    for record, is_real in ((SEA, False), (rising, True)):
        sc.write_site(path := tmp_path / "site.json", fitted(record))
        options = "--years 50 --bootstrap 0 --compare --json"
        assert main(["returns", str(path), *options.split()]) == 0
        said = capsys.readouterr()
        found = json.loads(said.out)
        assert len(found["yearly"]) == 12
        assert (found["trends"]["mean"]["chance"] < 0.05) == is_real
        assert ("take the climate as steady" in said.err) == is_real
        slopes.append(found["trends"]["mean"]["per_decade"])
    # The steady record has a drift of its own, by chance.
    assert slopes[1] - slopes[0] == pytest.approx(0.3 * SEA.y.values.array.mean(), rel=0.1)


def test_a_site_without_a_record_says_what_it_needs(capsys):
    assert main(["returns", "north-atlantic", "--years", "50", "--compare"]) == 2
    assert "fitted to a whole record" in capsys.readouterr().err


def test_one_click_adopts_a_model(window, tmp_path):
    def select(label):
        tab = window.show_tab("Model", "models")
        settle(window)
        view = (tab.storms if window.document.site.models_storms else tab.fit).cross_check.view
        rows = view.table.table.rows
        number = next(n for n, row in enumerate(rows) if row[0].startswith(label))
        view.table.selectRow(number)
        return view, rows[number]

    add_record(window, SEA)
    view, _ = select("Annual maxima, Gumbel")
    assert not view.use.isEnabled()
    choose(window, view.settings, threshold="40")
    assert not any(row[0].startswith("Threshold") for row in view.table.table.rows)
    assert "only 0 storms pass the threshold" in report_text(window, tmp_path)
    choose(window, view.settings, threshold="")
    for label in ("DNV", "Storm peaks", "Automatic"):
        _, before = select(label)
        click(window, "Use the selected model")
        assert select(label)[1][0].endswith("(in use)")
        assert window.document.site.site.return_value(sc.Level(50.0)) in [
            pytest.approx(each) for each in before[2:]
        ]
    assert "Annual maxima, GEV" in report_text(window, tmp_path)


def test_the_months_that_make_the_wholes_value_share_its_band(real_data):
    record = sc.read_record([real_data / "long" / "ndbc_42040.csv.gz"], sc.ReadOptions())
    asked = (sc.Level(50.0), sc.ReturnSettings(by="month"), sc.RefitSettings(40))
    found = sc.calendar_values(fitted(record, "auto"), *asked).value
    whole, rows = found.whole.rows[0], {each.name: each.rows[0] for each in found.parts}
    assert rows["August"].upper - whole.value > 0.5 * (whole.upper - whole.value)
    assert rows["April"].upper < whole.value / 2
    assert all(each.lower <= each.value <= each.upper <= whole.upper for each in rows.values())
