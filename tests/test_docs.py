"""Runs the examples in the README and the docs."""

import doctest
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import exacticm as icm
from exacticm.cli import commands

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def problem_in(text):
    Path("problem.toml").write_text(text, encoding="utf-8")
    return icm.read("problem.toml")


@pages_with("python")
def test_python_examples(page):
    example = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "python")), {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(example)
    assert attempted
    assert not failed


@pages_with("console")
def test_commands(page):
    for block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ \S*exacticm (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            result = CliRunner().invoke(commands, shlex.split(command), catch_exceptions=False)
            assert result.exit_code == 0, result.output
            assert doctest.OutputChecker().check_output(shown or "...", result.stdout, FLAGS), result.stdout


@pages_with("toml")
def test_problem_files(page):
    assert all(icm.solve(problem_in(text)).success for text in blocks(page, "toml"))


def test_the_readme_shows_the_file_that_it_runs():
    assert problem_in(blocks(ROOT / "README.md", "toml")[0]) == icm.read("examples/depot.toml")


def test_the_worked_certificate():
    page = ROOT / "docs" / "certificates.md"
    assert icm.check(problem_in(blocks(page, "toml")[0]), json.loads(blocks(page, "json")[0])).x == {"x": -2}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []
