from fractions import Fraction

import pytest

from exacticm.errors import InputError, InputWarning
from exacticm.formats import read_polytope
from exacticm.geometry.vertex_polytope import Unbounded

pytestmark = pytest.mark.filterwarnings("error")

MATRIX = "begin\n3 3 rational\n0 1 0\n0 0 1\n1 -1 -1\nend\n"
TRIANGLE, EDGE = ((0, 0), (0, 1), (1, 0)), ((0, 1), (1, 0))


def points(*rows, before=""):
    return f"V-representation\n{before}begin\n{len(rows)} 3 real\n" + "\n".join([*rows, "end"])


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("a title\n1.2.3\n* linearity 1 1\n" + MATRIX + "maximize\n0 1 1\nincidence\n*Totals", TRIANGLE),
        ("linearity 1 3\n" + MATRIX, EDGE),
        (MATRIX + "LINEARITY 1\n 3", EDGE),
        (MATRIX + "equality 1 3\npartial_enum 1 1", ((0, 1),)),
        ("nonnegative\nbegin\n1 3 integer\n1 -1\n -1 * wrapped\nend", TRIANGLE),
        (MATRIX.replace("3 3", "***** 3"), TRIANGLE),
        ("begin 2 2 integer -1 1 0 -1 end", ()),
        (points("1 .1 1/3", "0 0 0"), ((Fraction(1, 10), Fraction(1, 3)),)),
        ("begin\n2 3 integer\n1 0 1\n1 1 0\nend\nhull", EDGE),
        (points(), ()),
    ],
)
def test_options(save, text, vertices):
    assert read_polytope(save("a.ine", text)).vertices == vertices


@pytest.mark.parametrize(
    "text",
    [
        points("1 0 0", "0 1 2"),
        points("0 1 2"),
        points("1 0 0", "0 1 2", before="linearity 1 2\n"),
        "begin\n1 3 integer\n0 1 0\nend",
        "begin\n0 3 integer\nend",
    ],
)
def test_unbounded(save, text):
    with pytest.raises(Unbounded):
        read_polytope(save("a.ine", text))


@pytest.mark.parametrize(
    ("text", "vertices", "warning"),
    [
        (points("2 0 2", "1 1 0"), EDGE, "divided"),
        (MATRIX + "colourful", TRIANGLE, "'colourful' is passed over"),
        (MATRIX.replace("0 1 0\n0", "0 1\n0 0"), TRIANGLE, "mid-line"),
    ],
)
def test_doubts_warn(save, text, vertices, warning):
    with pytest.warns(InputWarning, match=warning):
        assert read_polytope(save("a.ine", text)).vertices == vertices


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MATRIX + "project 1 1", "7:1: the option 'project'"),
        (MATRIX + "linearty 1 3", "did you mean 'linearity'"),
        ("V-represenation\n" + MATRIX, "did you mean 'v-representation'"),
        ("cube, V-representation\n" + MATRIX, "unclear"),
        ("H-representation linearity 1 3\n" + MATRIX, "line to itself"),
        ("linearity 2 3\n" + MATRIX, "that many"),
        ("linearity 1 4\n" + MATRIX, "row 4"),
        (MATRIX + "1 0 -1", "after 'end'"),
        (MATRIX + MATRIX, "second matrix"),
        (MATRIX.replace("3 3", "4 3"), "6:1: expected 4 rows"),
        (MATRIX.replace("3 3", "2 3"), "expected 2 rows"),
        (MATRIX.replace("1 -1 -1", "1,5 -1 -1"), "5:1: .*comma"),
        (MATRIX.replace("1 -1 -1", "1/0 -1 -1"), "zero"),
        (MATRIX.replace("3 3", "3 14"), "2:3: .*dimension 13 is past the limit"),
        (MATRIX.replace("end", ""), "cut short"),
        (points("-1 0 0"), "begins with 1"),
        (points("1 0 0", before="linearity 1 1\n"), "linearity on a point"),
        (points("1 0 0", before="nonnegative\n"), "nonnegative"),
        ("1 2 3", "begin"),
    ],
)
def test_refusals(save, text, message):
    with pytest.raises(InputError, match=message):
        read_polytope(save("a.ine", text))


def test_an_ext_file_must_say_what_its_rows_are(save):
    with pytest.raises(InputError, match="V-representation"):
        read_polytope(save("a.ext", MATRIX))


BROKEN_OFF = "*lrs:lrslib\nname\nH-representation\nlinearity 1 1\nbegin\n***** 3 rational\n 7 1 1\n"


@pytest.mark.parametrize(
    "text",
    [
        MATRIX + "*Input had 30 rows and 3 columns\n* 27 redundant row(s) found:\n 4 5 6\n 7\n\n*Overflow checking",
        BROKEN_OFF + "*lrs:overflow possible\nname\n" + MATRIX,
        BROKEN_OFF * 2 + "*lrs:lrslib\nname\n" + MATRIX,
        MATRIX.replace("0 0 1", "F#2 B#1 h=0 vertices/rays  2 3 4* I#2 det= 2\nslack ineq: 1  2\n0 0 1"),
        MATRIX + "restart 1 0 1 0 3 2\nintegervertices 1",
    ],
    ids=range(5),
)
def test_the_remarks_of_lrs_are_no_rows(save, text):
    assert read_polytope(save("a.ine", text)).vertices == TRIANGLE


def test_a_partial_listing_of_lrs_warns(save):
    with pytest.warns(InputWarning, match="rows may be missing"):
        read_polytope(save("a.ine", points("1 0 0") + "\n*Tree truncated at depth 1"))


def test_nonnegative_after_the_matrix_changes_nothing(save):
    with pytest.warns(InputWarning, match="'nonnegative' is passed over"):
        assert read_polytope(save("a.ine", "begin 2 2 integer 1 1 1 -1 end\nnonnegative")).vertices == ((-1,), (1,))
