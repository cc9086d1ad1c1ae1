import numpy as np
import pytest

from core.contours.compute import check_contour, compute_contour
from core.contours.contour import Contour
from core.contours.methods import METHODS
from core.contours.spec import ContourSpec
from core.design.sea_states import design_sea_states
from core.design.settings import SeaStatePlan
from core.errors import InputError
from core.evaluation.adjust import adjust
from core.evaluation.evaluate import evaluate
from core.files.site_file import decode_site, encode_site
from core.frozen import replace
from core.levels import Level
from core.models import chain, editing, joint
from core.models.dependence import THIRD_FORM, Dependence
from core.models.distribution import Distribution
from core.models.families import FAMILIES
from core.surfaces.surface import compute_surface
from core.uncertainty.bootstrap import contour_band
from core.variables import Variable
from tests.sites import SHETLAND
from tests.surfaces.made import MIXTURE, NORWAY, norway_at

SQUARE = Contour((np.array([[1.0, 1], [9, 1], [9, 9], [1, 9]]),))
FOR_TWO = {
    "contour": lambda: compute_contour(NORWAY, ContourSpec()),
    "evaluation": lambda: evaluate(NORWAY, SQUARE, 1e-4),
    "adjustment": lambda: adjust(NORWAY, ContourSpec()),
    "band": lambda: contour_band(NORWAY, ContourSpec(bootstrap=10)),
    "sea states": lambda: design_sea_states(NORWAY, SQUARE, SeaStatePlan()),
    "sample": lambda: NORWAY.sample(0.01, 1000, 1),
    "density": lambda: joint.log_density(NORWAY, np.ones(1), np.ones(1)),
    "transform": lambda: NORWAY.from_scores(np.ones(1), np.ones(1)),
    "quantile": lambda: NORWAY.y_at(np.ones(1)),
}


@pytest.mark.parametrize("name", FOR_TWO)
def test_what_is_written_for_two_variables_refuses_three(name):
    with pytest.raises(InputError, match="three"):
        FOR_TWO[name]()


def test_four_methods_are_offered():
    offered = [key for key, method in METHODS.items() if not method.unavailable(NORWAY)]
    assert offered == ["iform", "isorm", "convex", "buffered"]
    with pytest.raises(InputError, match="not offered in three variables"):
        check_contour(NORWAY, ContourSpec(method="highest-density"))
    with pytest.raises(InputError, match="needs a site of three"):
        compute_surface(SHETLAND, ContourSpec())


def test_the_library_site_is_the_published_one():
    scores = np.random.default_rng(1).uniform(-4, 4, (3, 500))
    assert chain.points_at(NORWAY, scores.T) == pytest.approx(norway_at(scores).T, rel=1e-9)


def test_a_renamed_mixture_round_trips():
    site = editing.with_variable(MIXTURE, 0, Variable("V", "wind", "m/s"))
    assert decode_site(encode_site(site)) == site
    mean = editing.editable_parameters(site, 1, 2)[0]
    assert "(V − ū)" in mean.formula
    assert [each.value for each in mean.coefficients] == [
        10,
        1.938,
        0.486,
        -0.255,
        2.5,
        3.001,
        0.745,
    ]


def test_the_third_keeps_its_middle_in_any_family_and_form():
    middle, part = chain.points_at(NORWAY, np.zeros((1, 3))), NORWAY.components[0]
    sites = [
        editing.with_distribution(NORWAY, 0, 2, editing.in_family(part, 2, f)) for f in FAMILIES
    ]
    forms = THIRD_FORM.options().keys() - {"median-power"}
    sites += [editing.with_form(NORWAY, 0, 2, "mean", form) for form in forms]
    for site in sites:
        assert chain.points_at(site, np.zeros((1, 3))) == pytest.approx(middle, rel=2e-3)


def test_unsound_chains_are_refused():
    third = NORWAY.components[0].distributions[2]
    with pytest.raises(InputError, match="must be given 'Hs'"):
        editing.with_distribution(NORWAY, 0, 2, Distribution(third.family, third.parameters, "U"))
    with pytest.raises(InputError, match="only a third variable"):
        editing.with_distribution(SHETLAND, 0, 1, third)
    falling = third.with_parameter("mean", Dependence("linear-in-both", (10, 0, -0.35)))
    site = editing.with_distribution(NORWAY, 0, 2, falling)
    check_contour(site, ContourSpec(level=Level(probability=1e-3)))
    with pytest.raises(
        InputError, match=r"mean must be a number above 0, which fails at U = 2[89]"
    ):
        check_contour(site, replace(ContourSpec(), level=Level(50)))
