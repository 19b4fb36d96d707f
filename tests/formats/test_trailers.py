"""Text below the last line of an LP or MPS file is ignored, unless it looks like part of the model."""

import pytest

from exacticm import InputError, InputWarning, read

FILES = {
    "a.mps": "NAME\nROWS\n N cost\n G need\nCOLUMNS\n x cost 2 need 3\n y cost 1\nRHS\n b need 7\nENDATA\n",
    "a.lp": "min\n 2 x + y\nst\n need: 3 x >= 7\nEnd\n",
}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.mps", "IMPORTANCES\nx          2\ny 1"),
        ("a.mps", "Bounds were found by hand, in 1991.\n-- \nRegards"),
        ("a.lp", "Written by hand [draft!], for x.\n=======\nBest value: 14/3"),
    ],
)
def test_a_remark_is_ignored_with_one_warning(save, name, text):
    whole = read(save(name, FILES[name]))
    with pytest.warns(InputWarning, match=f":{FILES[name].count(chr(10)) + 1}:1: the text after .* is ignored") as said:
        assert read(save(name, FILES[name] + text)) == whole
    assert len(said) == 1


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(("a.mps", text) for text in (" UP bnd x 4", " FR bnd x", " b cost 5", " need 9", "OBJSENSE MAX", " x y 2")),
        ("a.mps", "NAME second\nQUADOBJ\n x x 1\nENDATA"),
        ("a.mps", "IMPORTANCES\nx 2\nBOUNDS\n BV b y"),
        *(("a.lp", text) for text in ("General\n x", "x free", " x y", "more: x + z = 3", "remark\n z >= 1")),
    ],
)
def test_a_part_of_the_model_is_refused(save, name, text):
    with pytest.raises(InputError, match="would change the model"):
        read(save(name, FILES[name] + text))
