from fractions import Fraction

import pytest

from exacticm.errors import InputError
from exacticm.formats import read
from exacticm.model.problem import Problem

X = "\n[integer]\nx = [0, 5]\n"


@pytest.mark.parametrize(
    ("bound", "value"),
    [
        ("0.1", Fraction(1, 10)),
        ("0.12345678901234567890123", Fraction(12345678901234567890123, 10**23)),
        ("1e30", 10**30),
        ("1_000.5", Fraction(2001, 2)),
        ("0x10", 16),
        ("−2", -2),
        ("1/3", Fraction(1, 3)),
        ("10^18", 10**18),
        ('"2^70 + 1"', 2**70 + 1),
        ("“3”", 3),
        ("inf", None),
        ("∞", None),
        pytest.param("1" + "0" * 5000, 10**5000, id="long"),
    ],
)
def test_bounds_are_exact(save, bound, value):
    problem = read(save("a.toml", f'minimize = "x"\n[continuous]\nx = [-inf, {bound}]'))
    assert problem.continuous == {"x": (None, value)}


def test_keys_have_any_case_and_variables_do_not(save):
    text = "MINIMIZE = ‘x + X’\nSubject-To = “x ≥ 1”\nInteger = {x = [0, 5]}\nCONTINUOUS.X = [0, 1]"
    expected = Problem(minimize="x + X", subject_to="x >= 1", integer={"x": (0, 5)}, continuous={"X": (0, 1)})
    assert read(save("a.toml", text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('minimize = "x + xx"' + X, "1:17: unknown name 'xx'; did you mean 'x'"),
        ('minimize = """\nx +\\\n  \\u0078 + $"""' + X, r"3:12: unexpected '\$'"),
        ("minimize = '''\nx +\n $'''" + X, "3:2: unexpected"),
        ('minimize = "x"\nsubject_to = [ # ]\n "x <= 1",\n "x != 2"]' + X, "4:5: .*not equal"),
        ('minimize = "x"\nsubject_to = "x <= 1,5"' + X, "2:21: a comma"),
        ('minimize = "x"\nsubject_to = ["x >= 0", "x^2 >= x"]' + X, "2:25: .*not provably convex"),
        ('minimize = "x"\nsubject_to = [["x >= 0"]]' + X, "2:15: .*in quotes"),
        ('minimize = "x"\nsubject_to = ["x >= 0" "x <= 1"]' + X, "2:24: .*comma between"),
        ('minimize = "x"\nsubject_to = ["x >= 0"' + X, "2:14: .*never closed"),
        ('minimise = "x"' + X, "1:1: unknown key 'minimise'; did you mean 'minimize'"),
        ('minimize = "x"\n[integers]', "2:2: .*did you mean 'integer'"),
        ('minimize = "x"\nsubject to = []', "2:9: .*no spaces"),
        ('minimize = "x"\nMinimize = "x"', "2:1: .*twice"),
        ('minimize = "x"' + X + "x = [0, 1]", "4:1: 'x' is given twice"),
        ('minimize = "x"' + X + 'subject_to = ["x <= 1", "x >= 0"]', "4:1: .*above the first table"),
        ('minimize = "x' + X, "1:12: .*never closed"),
        ("minimize = x + 1" + X, "1:12: .*in quotes"),
        ('minimize = "α"\n[integer]\nα = [5, 0]', "3:5: .*reversed"),
        ('minimize = "α"\n[integer]\nα = [0, 1.5]]', "3:13: not TOML"),
        ('minimize = "x"\n[integer]\nx = [-1,000]', "3:9: .*thousands"),
        ('minimize = "x"\n[integer]\nx = [0, 2,5]', "3:5: .*1.5, not 1,5"),
        ('minimize = "x"\n[integer]\nx = [0, 2024-01-01]', "3:5: .*rational"),
        ('minimize = "x"\n[integer]\nx = [0, nan]', "3:9: .*not a number"),
        ('minimize = "x"\n[integer]\nx = [0, 1e999999999999]', "limit"),
        pytest.param("minimize = " + "9" * 100_001, "limit", id="digits"),
        pytest.param("a = " + "[" * 100_000, "limit", id="arrays"),
        pytest.param("a = " + "{a = " * 100_000, "limit", id="tables"),
        pytest.param("a." * 100_000 + "a = 1", "limit", id="dots"),
        ('"\\u001b[2J" = 1', r"unknown key '\\x1b\[2J'"),
        ("# nothing", "exactly one of minimize and maximize"),
    ],
)
def test_errors_name_the_place_and_the_cause(save, text, message):
    with pytest.raises(InputError, match=message):
        read(save("a.toml", text))
