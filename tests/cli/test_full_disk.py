"""The exit code tells what happened, even when nothing can be written."""

import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from exacticm.cli import commands


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")
def test_only_a_rejected_certificate_exits_with_1(tmp_path):
    good, other, proof = (str(tmp_path / name) for name in ("a.toml", "b.toml", "proof.json"))
    for path, low in ((good, 0), (other, -1)):
        with open(path, "w") as file:
            file.write(f'minimize = "x"\n[integer]\nx = [{low}, 5]')
    assert CliRunner().invoke(commands, ["solve", good, "--certificate", proof]).exit_code == 0
    with open("/dev/full", "w") as full:
        codes = [
            subprocess.run([sys.executable, "-m", "exacticm", *arguments], stdout=full, stderr=full).returncode
            for arguments in (["check", good, proof], ["check", other, proof], ["check"], ["--version"])
        ]
    assert codes == [2, 1, 2, 2]
