import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from core.contours.compute import compute_contour
from core.contours.spec import ContourSpec
from core.errors import InputError
from core.files.site_file import library
from core.levels import Level
from core.models import editing, joint
from core.models.dependence import FORMS, Dependence
from core.models.families import FAMILIES, ExponentiatedWeibull, Lognormal, Lonowe, Normal, Weibull
from core.parameters import parse_number, parse_numbers
from tests.sites import SHETLAND, WIND_AND_SWELL

TWINS = [
    (Normal(3, 2), stats.norm(3, 2)),
    (Lognormal(1, 0.4), stats.lognorm(0.4, scale=np.e)),
    (Weibull(2, 0.8, 0.3), stats.weibull_min(0.8, 0.3, 2)),
    (ExponentiatedWeibull(0.2, 0.7, 7.8), stats.exponweib(7.8, 0.7, scale=0.2)),
]


@pytest.mark.parametrize(("ours", "theirs"), TWINS)
def test_families_match_scipy(ours, theirs):
    z = np.linspace(-5, 6, 23)
    x = ours.from_score(z)
    assert theirs.sf(x) == pytest.approx(stats.norm.sf(z), rel=1e-6)
    assert theirs.cdf(x) == pytest.approx(stats.norm.cdf(z), rel=1e-6)
    assert ours.to_score(x) == pytest.approx(z, abs=1e-7)
    assert ours.log_density(x) == pytest.approx(theirs.logpdf(x), abs=1e-7)
    for at in x[[4, 10, 18]]:
        above = integrate.quad(theirs.sf, at, x[-1] * 5, epsabs=0)[0]
        below = integrate.quad(theirs.cdf, max(theirs.support()[0], -30), at, epsabs=0)[0]
        assert ours.excess(at, np.array([1, -1])) == pytest.approx([above, below], rel=1e-6)


def test_lonowe_joins_smoothly():
    family, near = Lonowe(0.77, 0.57, 2.9), 2.9 + np.array([-1e-9, 1e-9])
    assert np.ptp(family.to_score(near)) < 1e-8
    assert np.ptp(family.log_density(near)) < 1e-8
    assert family.survival(12.0) < Lognormal(0.77, 0.57).survival(12.0) / 3


def test_haver_nyhus_has_its_published_form():
    given_four = library()["haver-nyhus"].components[0].conditional.at(4.0)
    assert given_four.mu == pytest.approx(1.59 + 0.42 * np.log(6))
    assert given_four.sigma**2 == pytest.approx(0.005 + 0.085 * np.exp(-0.13 * 4**1.34))


@given(st.floats(-5, 6), st.floats(-6, 6))
def test_a_mixtures_transform_inverts(u, v):
    x, y = joint.from_scores(WIND_AND_SWELL, np.array([u]), np.array([v]))
    assert np.ravel(joint.to_scores(WIND_AND_SWELL, x, y)) == pytest.approx([u, v], abs=1e-6)


def test_a_mixture_weights_its_periods_by_density():
    rng = np.random.default_rng(1)
    drawn = [
        joint.component_from_scores(part, *rng.standard_normal((2, int(50_000 * part.weight))))
        for part in WIND_AND_SWELL.components
    ]
    u, v = joint.to_scores(WIND_AND_SWELL, *np.hstack(drawn))
    for scores in (u, v, v[u > 1], v[u < -1]):
        assert stats.kstest(scores, "norm").pvalue > 0.001


def with_sigma(*coefficients):
    conditional = SHETLAND.components[0].conditional
    changed = conditional.with_parameter("sigma", Dependence("linear", coefficients))
    return editing.with_distribution(SHETLAND, 0, 1, changed)


def test_sigma_is_checked_as_far_as_the_contour_reaches():
    zero_at_fourteen_metres = with_sigma(0.28, -0.02)
    short = compute_contour(zero_at_fourteen_metres, ContourSpec(level=Level(1)))
    assert "breaks down just beyond" in short.notes[0]
    with pytest.raises(InputError, match=r"sigma must be a number above 0 .* at 14"):
        compute_contour(zero_at_fourteen_metres, ContourSpec(level=Level(25)))


def test_weights_must_add_up():
    with pytest.raises(InputError, match=r"add up to 1, not 0\.9"):
        editing.with_weights(WIND_AND_SWELL, [0.5, 0.4])


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("which", [0, 1])
def test_another_family_keeps_the_median(family, which):
    part = SHETLAND.components[0]
    y = float(joint.median(SHETLAND)[1])
    changed = editing.in_family(part, which, family).at(y).from_score(0.0)
    assert changed == pytest.approx(part.distributions[which].at(y).from_score(0.0), rel=2e-3)


@pytest.mark.parametrize("form", [key for key, form in FORMS.items() if not form.of_two])
@pytest.mark.parametrize("name", ["mu", "sigma"])
def test_another_form_keeps_the_typical_value(form, name):
    part, y = SHETLAND.components[0], joint.median(SHETLAND)[1]
    changed = editing.in_form(part, name, form)
    assert changed(y) == pytest.approx(part.conditional.parameters[name](y), rel=2e-3)


@pytest.mark.parametrize(
    ("text", "value"), [("2.776", 2.776), ("1,5", 1.5), ("1e-5", 1e-5), (" −0,0042 ", -0.0042)]
)
def test_typed_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1.2.3", "1,000", "1_0", "1,234.5"])
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_typed_lists():
    assert parse_numbers("1, 10; 2,5 25") == [1, 10, 2.5, 25]
    with pytest.raises(InputError, match="one number or several"):
        parse_numbers("1,10")
