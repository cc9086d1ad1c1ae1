"""What a column is, by its names, its unit and its values."""

import numpy as np
import pytest

from core.errors import InputError
from tests.records.synthetic import CLOCK, Sea, buoy, csv, netcdf, warnings

SEA = Sea()
MOMENT = "mean_period_from_variance_spectral_density_{}_frequency_moment"


def cases(text):
    return text.split("|")


@pytest.mark.parametrize(
    "decoy",
    cases(
        "Hmax|Max Wave Height|Wave height (max)|MaximumWaveHeight|Hs_max|Hs min|Mean wave height"
        "|Average Wave Height (m)|Hrms|H1/10|Wave crest height|Hs_wind|Hs_ws|HsSea|swellHs|Hs_sw1"
        "|Hs (wind sea)|Significant height of total swell|Significant height of wind waves|phs0|SwH"
        "|WWH|VHM0_WW|VHM0_SW2|VHZA|VEMH|WVHGT|hs_part1|Hs_std|Hs_QF|Swell wave height"
        "|hs_ig|Wave height 10 percentile|Altura máxima de ola"
    ),
)
def test_no_other_height_passes_for_the_significant_one(read, decoy):
    other = np.round(0.7 * SEA.hs, 2)
    assert SEA.is_in(read(csv(f"time,{decoy},Wave height,Tp", SEA.times, other, SEA.hs, SEA.tp)))
    with pytest.raises(InputError, match=r"choose the columns|two columns") as caught:
        read(csv(f"time,{decoy},Tp", SEA.times, other, SEA.tp))
    assert caught.value.field in "xy"


@pytest.mark.parametrize(
    "name",
    cases(
        "Hs_tot|Hs total|Total significant wave height|Significant height of wind and swell waves"
        "|Significant height of combined wind waves and swell|Average height highest 1/3 wave|H1/3"
        "|sea_surface_wave_significant_height|SignificantWaveHeight|VWH$|WSSH|waveHs|Hs_buoy"
        "|Significant wave height from pressure|Hauteur significative"
    ),
)
def test_names_of_the_whole_sea(read, name):
    record = read(csv(f"time,Hs_swell,{name},Tp", SEA.times, SEA.hs / 2, SEA.hs, SEA.tp))
    assert SEA.is_in(record)
    assert record.y.variable.symbol == "Hs"


@pytest.mark.parametrize(
    "decoy",
    cases(
        "Tp_swell|Tp wind|ptp1|SwP|WWP|mpts|Peak period partition 2|Period of the highest wave|Tmax"
        "|Maximum wave period|Sampling period (s)|VTM01_WW|Swell peak period|Tp_QC"
    ),
)
def test_no_other_period_passes_for_the_whole_sea_s(read, decoy):
    header = f"time,Hs,{decoy},Wave period"
    assert SEA.is_in(read(csv(header, SEA.times, SEA.hs, SEA.tp + 3, SEA.tp)))


@pytest.mark.parametrize(
    ("name", "attributes", "symbol"),
    [
        ("t02", {"standard_name": f"sea_surface_wind_wave_{MOMENT.format('second')}"}, "Tz"),
        ("t0m1", {"long_name": "mean period T0m1"}, "Te"),
        ("a", {"standard_name": f"sea_surface_wave_{MOMENT.format('inverse')}"}, "Te"),
        ("tm", {"standard_name": f"sea_surface_wave_{MOMENT.format('second')}"}, "Tz"),
        ("a", {"standard_name": f"sea_surface_wave_{MOMENT.format('first')}"}, "Tm"),
        (
            "a",
            {"standard_name": "sea_surface_wave_period_at_variance_spectral_density_maximum"},
            "Tp",
        ),
        ("tm2", {"long_name": "Total m2-period"}, "Tz"),
        ("VAVT", {"long_name": "Average period highest 1/3 wave (T1/3)"}, "T"),
        ("fpI", {"long_name": "interpolated peak frequency"}, "Tp"),
    ],
)
def test_the_kind_of_a_period(read, name, attributes, symbol):
    record = read(buoy(SEA, tp=None, **{name: ("time", SEA.tp, attributes | {"units": "s"})}))
    assert SEA.is_in(record)
    assert record.x.variable.symbol == symbol


def test_a_description_overrules_a_short_name(read):
    part = {"standard_name": "sea_surface_swell_wave_significant_height", "units": "m"}
    data = buoy(SEA, hs=("time", SEA.hs / 2, part), z=("time", SEA.hs, {"long_name": "Hm0"}))
    assert SEA.is_in(read(data))


def test_era5_s_mean_period_is_the_energy_period_and_its_tp_is_rain(read):
    record = read(csv("time,tp,swh,mwp", SEA.times, SEA.hs / 1e4, SEA.hs, SEA.tp))
    assert SEA.is_in(record)
    assert record.x.variable.symbol == "Te"


@pytest.mark.parametrize(
    ("heading", "turn", "symbol"),
    [
        ("fp", 1, "Tp"),
        ("Peak frequency (Hz)", 1, "Tp"),
        ("f02 [1/s]", 1, "Tz"),
        ("Mean frequency", 1, "Tm"),
        ("Peak frequency (rad/s)", 2 * np.pi, "Tp"),
    ],
)
def test_a_frequency_is_inverted(read, heading, turn, symbol):
    values = turn / SEA.tp
    values[5] = 999
    for options in ({}, {"x": heading}):
        record = read(csv(f"time,Hs,{heading}", SEA.times, SEA.hs, values), **options)
        assert SEA.is_in(record, np.arange(400) != 5)
        assert (record.x.variable.symbol, record.x.variable.unit) == (symbol, "s")
        assert "inverted" in warnings(record)


def test_frequencies_headed_as_periods_are_refused_until_their_unit_is_given(read):
    text = csv("time,Hs,Tz", SEA.times, SEA.hs, 1 / SEA.tp)
    with pytest.raises(InputError, match="frequencies"):
        read(text)
    assert SEA.is_in(read(text, x_unit="Hz"))


@pytest.mark.parametrize(
    "header", ["a,b,c", "Hs_a,Hs_b,Tp", "Hs,Tp_swell,WSPD", "Hs,Pressure,Lat", "Hs,p (hPa),qc"]
)
def test_when_unsure_it_asks(read, header):
    text = csv(f"time,{header}", SEA.times, SEA.hs, SEA.tp, SEA.hs + 1)
    with pytest.raises(InputError, match="choose the columns"):
        read(text)
    assert SEA.is_in(read(text, y="2", x="3"))


@pytest.mark.parametrize("header", ["a,b", "x,y", "Hs_swell,Tp_swell", "h,d", "Hmax,T", ""])
def test_two_plain_columns_need_no_names(read, header):
    assert SEA.is_in(read(csv(header, SEA.hs, SEA.tp)), dated=False)


def test_an_hour_headed_h_is_no_height(read):
    with pytest.raises(InputError, match="two columns"):
        read(csv("D,H,Tp", SEA.hours // 24 + 1, SEA.hours % 24, SEA.tp))


BANDS = np.array([0.02, *np.arange(0.0325, 0.095, 0.005), *np.arange(0.1, 0.351, 0.01)])
BANDS = np.round([*BANDS, *np.arange(0.365, 0.49, 0.02)], 4)
WIDTHS = np.array([0.02, *[0.005] * 13, *[0.01] * 26, *[0.02] * 7])


def spectra():
    """Narrow bell-shaped ones, whose mean frequency is that of their peak."""
    shape = np.exp(-0.5 * ((BANDS - 1 / SEA.tp[:, None]) / 0.015) ** 2)
    return shape * (SEA.hs**2 / 16 / (shape @ WIDTHS))[:, None]


@pytest.mark.parametrize("kind", ["historical", "real-time", "NetCDF"])
def test_spectra_are_reduced(read, kind):
    times, densities = SEA.written("%Y %m %d %H %M"), spectra()
    densities[3] = 999
    if kind == "historical":
        header = "#YY  MM DD hh mm " + " ".join(f"{band:.4f}"[1:] for band in BANDS)
        data = csv(header, times, *densities.T.round(4), separator=" ")
    elif kind == "real-time":
        cells = [[f"{v:.4f} ({f})" for v in one] for f, one in zip(BANDS, densities.T, strict=True)]
        header = "#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) ... >"
        data = csv(header, times, 9.999, *cells, separator=" ")
    else:
        data = netcdf(
            time=("time", SEA.hours, CLOCK),
            frequency=("frequency", BANDS, {"units": "Hz"}),
            spectral_wave_density=("time frequency latitude", densities[..., None], {}),
        )
    record = read(data, x="Tm")
    assert record.y.values.array == pytest.approx(np.delete(SEA.hs, 3), rel=1e-3)
    assert record.x.values.array == pytest.approx(np.delete(SEA.tp, 3), rel=5e-3)
    assert read(data).x.values.array == pytest.approx(np.delete(SEA.tp, 3), rel=0.06)


def test_a_direction_for_each_frequency_is_no_spectrum(read):
    header = "YYYY MM DD hh " + " ".join(f"{band:.4f}" for band in BANDS)
    angles = np.random.default_rng(0).integers(0, 360, (len(BANDS), 400))
    with pytest.raises(InputError, match="spectral densities"):
        read(csv(header, SEA.written("%Y %m %d %H"), *angles, separator=" "))


@pytest.mark.parametrize(
    ("counted", "spectral"),
    [
        ("H1/3 (m)", "Hm0 (m)"),
        ("H13D", "Hs"),
        ("Hs", "Hm0"),
        ("H1/3", "Hm0 spectral"),
        ("VAVH", "VHM0"),
    ],
)
def test_the_spectral_height_comes_before_the_counted_one(read, counted, spectral):
    lower = np.round(0.92 * SEA.hs, 2)
    assert SEA.is_in(read(csv(f"time,{counted},{spectral},Tp", SEA.times, lower, SEA.hs, SEA.tp)))


def test_files_with_other_names_are_joined_by_the_kind_of_height(read):
    first = csv("time,Hm0,Tp", SEA.times[:99], SEA.hs[:99], SEA.tp[:99])
    times, hs, tp = SEA.times[99:], SEA.hs[99:], SEA.tp[99:]
    assert SEA.is_in(read(first, csv("time,VAVH,VHM0,Tp", times, 0.9 * hs, hs, tp)))
    assert "from counting waves" in warnings(read(first, csv("time,VAVH,Tp", times, hs, tp)))


@pytest.mark.parametrize(
    ("height", "period", "symbol"),
    [
        ("Altura significativa (metros)", "Período de pico (segundos)", "Tp"),
        ("Altura de ola", "Peri\u0301odo medio", "Tm"),
        ("Hauteur des vagues (mètres)", "PÉRIODE MOYENNE", "Tm"),
        ("Altezza d'onda", "Periodo di picco", "Tp"),
        ("Våghöjd, signifikant 30 min", "Vågperiod", "T"),
        ("Signifikante Wellenhöhe", "Nulldurchgangsperiode", "Tz"),
        ("유의파고(m)", "파주기(sec)", "T"),
    ],
)
def test_other_languages(read, height, period, symbol):
    header = f"Data;Temperatura;Altura máxima;{period};{height}"
    columns = SEA.times, SEA.tp + 1, 1.6 * SEA.hs, SEA.tp, SEA.hs
    record = read(csv(header, *columns, separator=";"))
    assert SEA.is_in(record)
    assert [one.variable.heading[-3:] for one in record.series] == ["(m)", "(s)"]
    assert (record.y.variable.symbol, record.x.variable.symbol) == ("Hs", symbol)


@pytest.mark.parametrize("heading", ["Einheit_Code", "Unité", "Unità di misura", "Jednostka"])
def test_a_column_of_units_in_any_language(read, heading):
    names, units = (np.repeat(two, 400) for two in (["Hm0", "Tp"], ["cm", "s"]))
    values, times = np.r_[np.round(100 * SEA.hs), SEA.tp], np.tile(SEA.times, 2)
    assert SEA.is_in(read(csv(f"Zeit,Parameter,{heading},Wert", times, names, units, values)))
    wide = f"time,Hs,{heading},Tp,{heading}"
    assert SEA.is_in(read(csv(wide, SEA.times, SEA.hs / 0.3048, "ft", SEA.tp, "s")))
    assert SEA.is_in(read(csv(f"time,{heading},Hs,Tp", SEA.times, "ft.", SEA.hs / 0.3048, SEA.tp)))
    with pytest.raises(InputError, match="several units"):
        read(csv(wide, SEA.times, SEA.hs, np.where(SEA.hours < 200, "m", "ft"), SEA.tp, "s"))


@pytest.mark.parametrize("dimension", ["DEPTH", "level", "nlev", "bin"])
@pytest.mark.parametrize("levels", [17, 60])
def test_waves_at_one_of_many_levels(read, dimension, levels):
    def at(level, values, attributes):
        grid = np.where(np.arange(levels) == level, values[:, None], np.nan)
        return f"time {dimension}", grid, attributes

    everywhere = f"time {dimension}", np.full((400, levels), 0.4), {"long_name": "current speed"}
    wind = at(0, SEA.tp + 1, {"units": "m/s"})
    hs, tp = at(3, SEA.hs, {"units": "m"}), at(3, SEA.tp, {"units": "s"})
    record = read(buoy(SEA, hs=hs, tp=tp, wspd=wind, hcsp=everywhere))
    assert SEA.is_in(record)
    assert ([one.column for one in record.series], record.notes) == (["hs", "tp", "wspd"], ())


def test_the_direction_of_one_band_is_not_the_sea_s(read):
    bands = "time f", np.full((400, 64), 10.0), {}
    record = read(buoy(SEA, MeanDirection=bands, Dp=("time", 200 + SEA.hs, {})))
    assert record.direction_column == "Dp"


@pytest.mark.parametrize(
    ("other", "whole"),
    [
        ("Hm0_b1", "H1/3"),
        ("Altura de ola", "Hs"),
        ("Wave height", "H1/3"),
        ("Hauteur de la houle", "Hauteur de la mer totale"),
        ("Hs (mer du vent)", "Hs (mer totale)"),
        ("涌浪波高", "有效波高"),
        ("Gjennomsnittlig bølgehøyde", "Bølgehøyde"),
        ("Maximale golfhoogte", "Gemiddelde golfhoogte uit hoogste 1/3 deel"),
    ],
)
def test_the_surer_name_of_the_whole_sea_wins(read, other, whole):
    assert SEA.is_in(read(csv(f"time,{other},{whole},Tp", SEA.times, 3 * SEA.hs, SEA.hs, SEA.tp)))


def test_a_column_of_units_that_stands_apart_is_told_of(read):
    text = csv("time,Hs,Tp,Unit", SEA.times, SEA.hs / 0.3048, SEA.tp, "ft")
    assert "'Unit' says ft" in warnings(read(text))
    assert "says ft" not in warnings(read(text, y_unit="ft"))


def test_a_unit_that_is_not_known_is_told_of(read):
    text = csv("time,Hs (jalkaa),Tp", SEA.times, SEA.hs / 0.3048, SEA.tp)
    assert "'jalkaa', is not known" in warnings(read(text))
    assert SEA.is_in(read(text, y_unit="ft"))


def test_whose_a_column_of_units_is(read):
    feet = SEA.hs / 0.3048
    for header, columns in {
        "Tide,Unit,Hs,Tp": (SEA.tp / 9, "ft", SEA.hs, SEA.tp),
        "Hs,Hmax,Unit,Tp": (feet, 1.6 * feet, "ft", SEA.tp),
        "Hs,Tp,height_units": (feet, SEA.tp, "FT"),
    }.items():
        assert SEA.is_in(read(csv(f"time,{header}", SEA.times, *columns)))


@pytest.mark.parametrize(
    "heading", ["wave_height_ft", "Hs_buoy_feet", "significant_wave_height:ft"]
)
def test_a_unit_at_the_end_of_a_long_name(read, heading):
    header = f"time,{heading},peak_period_s,wind_speed_km_h"
    record = read(csv(header, SEA.times, SEA.hs / 0.3048, SEA.tp, 36))
    assert SEA.is_in(record)
    assert record.series[2].values.array == pytest.approx(10)
