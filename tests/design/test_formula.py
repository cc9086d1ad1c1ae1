import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.design.formula import FormulaError, parse_formula
from core.design.operations import FUNCTIONS


def value(text, t=10.0, hs=4.0):
    return float(parse_formula(text, "T", "Hs")(np.array(t), np.array(hs)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2*Hs/(1+0.007*(T-30)^2)", 8 / 3.8),
        ("2*Hs/(1+0.007*(T-30)**2)", 8 / 3.8),
        ("-T^2", -100),
        ("2^3^2", 512),
        ("T^-1", 0.1),
        ("T-Hs-1", 5),
        ("T/Hs/2", 1.25),
        ("1e-1*T+.5+2.", 3.5),
        ("T − 2 × Hs", 2),
        ("max(1, Hs, T) + min(T, 2, Hs)", 12),
        ("log(e) + log10(T) + sqrt(Hs) + abs(-T)", 14),
        ("hypot(3, Hs) * cos(pi) + pow(T, 2)", 95),
        ("+".join(["T"] * 500), 5000),
    ],
)
def test_values(text, expected):
    assert value(text) == pytest.approx(expected)


def test_symbols_are_matched_as_the_site_spells_them():
    formula = parse_formula("Tm-10 * e - exp(1)", "Tm-10", "e")
    assert formula(np.array(3.0), np.array(2.0)) == pytest.approx(6 - math.e)


@pytest.mark.parametrize(
    ("text", "marked", "words"),
    [
        ("2*hs", "hs", "did you mean Hs"),
        ("2*Tp", "Tp", "the site has Hs and T"),
        ("2 Hs", "Hs", "missing"),
        ("Hs(2)", "(", "missing"),
        ("(Hs+1", "(", "never closed"),
        ("Hs+1)", ")", "never opened"),
        ("2,5*Hs", ",", "decimals with a point"),
        ("Hs*", "", "ends"),
        ("", "", "ends"),
        ("Hs//2", "/", "expected a number"),
        ("Hs>2", ">", "not an operator"),
        ("sqr(Hs)", "sqr", "did you mean sqrt"),
        ("sqrt(Hs, T)", "sqrt", "one argument"),
        ("max(Hs)", "max", "two arguments or more"),
        ("sqrt Hs", "sqrt", "is a function"),
        ("1e999*Hs", "1e999", "too large"),
        ("__import__('os')", "__import__", "unknown function"),
        ("Hs.real", ".", "not an operator"),
        ("(" * 100 + "T" + ")" * 100, "(", "nested"),
        ("-" * 100 + "T", "-", "nested"),
        ("T^" * 100 + "T", "T", "nested"),
        ("T" + "+T" * 500, "T", "too long"),
    ],
)
def test_a_mistake_is_pointed_at(text, marked, words):
    with pytest.raises(FormulaError, match=words) as caught:
        value(text)
    assert text[caught.value.start : caught.value.end] == marked
    assert f"character {caught.value.start + 1}" in str(caught.value)


def test_a_tower_of_powers_overflows_instead_of_hanging():
    assert value("9^9^9^9^9") == math.inf


_PIECES = [*"+-*/^(),. eT0129\n", "**", "Hs", "1e5", "pi", *(f"{name}(" for name in FUNCTIONS)]


@settings(max_examples=400)
@given(
    st.one_of(st.text(max_size=30), st.lists(st.sampled_from(_PIECES), max_size=12).map("".join))
)
def test_any_text_is_a_formula_or_a_one_line_error(text):
    try:
        formula = parse_formula(text, "T", "Hs")
    except FormulaError as error:
        assert len(str(error).splitlines()) == 1
        assert 0 <= error.start <= error.end <= len(text)
    else:
        assert formula(np.ones(3), np.ones(3)).shape == (3,)


def _larger(parts):
    single = [name for name, operation in FUNCTIONS.items() if operation.arguments == 1]
    return st.one_of(
        st.builds("({}){}({})".format, parts, st.sampled_from("+-*/^"), parts),
        st.builds("{}({})".format, st.sampled_from([*single, "-"]), parts),
        st.builds("{}({},{})".format, st.sampled_from(["min", "max", "hypot"]), parts, parts),
    )


@settings(max_examples=400)
@given(st.recursive(st.sampled_from(["T", "Hs", "2", "3", "-2", "0.5"]), _larger, max_leaves=5))
def test_bounds_hold_every_value(text):
    formula, rng = parse_formula(text, "T", "Hs"), np.random.default_rng(1)
    start, size = rng.uniform(-4, 4, (2, 60)), rng.exponential(1, (2, 60))
    low, high = formula.bounds(*zip(start, start + size, strict=True))
    values = formula(*(start[:, None] + size[:, None] * rng.random((2, 50, 60))))
    slack = 1e-9 * np.abs(np.nan_to_num(values, posinf=0, neginf=0))
    assert not ((values < low - slack) | (values > high + slack)).any()
