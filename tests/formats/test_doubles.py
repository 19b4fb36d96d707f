"""Files that were printed from doubles, and their stand-ins for infinity."""

import warnings
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exacticm import InputError, InputWarning, Problem, read, read_polytope

pytestmark = pytest.mark.filterwarnings("error")

FILES = {
    "a.lp": "min\n x\nst\n c: {a} x <= {b}\nbounds\n x <= {u}\nend",
    "a.mps": "NAME\nROWS\n N o\n L c\nCOLUMNS\n x o 1 c {a}\nRHS\n r c {b}\nBOUNDS\n UP b x {u}\nENDATA",
    "a.toml": 'minimize = "x"\nsubject_to = ["{a}*x <= {b}"]\n[continuous]\nx = [0, {u}]',
}


def problem(rows, high):
    return Problem(minimize="x", subject_to=rows, continuous={"x": (0, high)})


@pytest.mark.parametrize("name", FILES)
def test_long_digits_are_exact_with_one_warning_and_short_under_floats(save, name):
    path = save(name, FILES[name].format(a="0.10000000000000001", b="2.2000000000000002e+00", u="10E20"))
    with pytest.warns(InputWarning, match=r"0\.10000000000000001 is read exactly.* not 0\.1: .*--floats") as caught:
        assert read(path) == problem("10000000000000001*x/10^17 <= 22000000000000002/10^16", 10**21)
    assert (len(caught), caught[0].filename) == (1, __file__)
    assert read(path, floats=True) == problem("x/10 <= 2.2", None)


@given(st.floats(1e-300, 1e15), st.sampled_from([".17g", ".16e", ".25g"]))
def test_any_printed_double_is_recovered_and_a_different_reading_is_never_silent(save, double, style):
    path = save("a.lp", FILES["a.lp"].format(a=1, b=1, u=format(double, style)))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert read(path, floats=True).continuous["x"][1] == Fraction(repr(double))
        assert (read(path).continuous["x"][1] != Fraction(repr(double))) == any(
            "--floats" in str(warning.message) for warning in caught
        )


@pytest.mark.parametrize(
    "number", ["0.12345678901234566", "1.0000000000000001", "0.33333333333333333333", "1152921504606846976", "1e19"]
)
def test_long_numbers_that_are_meant_do_not_warn(save, number):
    assert read(save("a.lp", FILES["a.lp"].format(a=1, b=1, u=number))) == problem("x <= 1", number)


@pytest.mark.parametrize("name", ["a.lp", "a.mps"])
def test_right_sides_that_stand_for_infinity(save, name):
    path = save(name, FILES[name].format(a=1, b="1e20", u=5))
    with pytest.warns(InputWarning, match="1e20 is read as finite.*--floats"):
        assert read(path) == problem("x <= 10^20", 5)
    assert read(path, floats=True) == problem([], 5)
    with pytest.warns(InputWarning, match="read as infinite"):
        assert read(save(name, FILES[name].format(a=1, b="1e+30", u=5))) == problem([], 5)
    assert read(save(name, FILES[name].format(a=1, b=-1, u="1.79769313486232e308")), floats=True) == problem(
        "x <= -1", None
    )


@pytest.mark.parametrize(("kind", "span", "row"), [("L", "1e30", "<="), ("G", "-1e30", ">="), ("E", "-1e30", "<=")])
def test_an_infinite_range_leaves_one_side(save, kind, span, row):
    text = FILES["a.mps"].format(a=1, b=f"2\nRANGES\n r c {span}", u=5).replace(" L c", f" {kind} c")
    with pytest.warns(InputWarning, match="read as infinite"):
        assert read(save("a.mps", text)) == problem(f"x {row} 2", 5)


def test_a_range_may_begin_with_a_stand_in_for_infinity(save):
    with pytest.warns(InputWarning, match="read as infinite"):
        assert read(save("a.lp", "min x\nst\n -1e+30 <= x <= 4\nend")) == problem("x <= 4", None)


def test_a_huge_equation_is_finite_and_under_floats_refused(save):
    path = save("a.lp", "min x\nbounds\n x = 1e30\nend")
    assert read(path).continuous == {"x": (10**30, 10**30)}
    with pytest.raises(InputError, match="lower limit cannot be 1e30, which --floats reads as infinite"):
        read(path, floats=True)


def test_a_refusal_names_the_remedy_that_lifts_it(save):
    path = save("a.lp", "min [ x^2 + 2.2000000000000002 x * y + 1.21 y^2 ] / 2\nend")
    with pytest.raises(InputError, match=r"convex.*--floats"):
        read(path)
    assert read(path, floats=True) == Problem(minimize="(x + 1.1*y)^2/2", continuous=dict.fromkeys("xy", (0, None)))


def test_a_polytope_from_doubles(save):
    path = save("a.ext", "V-representation\nbegin\n1 2 real\n1 1.0000000000000001E-01\nend")
    assert read_polytope(path, floats=True).vertices == ((Fraction(1, 10),),)
    with pytest.warns(InputWarning, match="--floats"):
        assert read_polytope(path).vertices != ((Fraction(1, 10),),)
