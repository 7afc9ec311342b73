import io
import json
import sys
from pathlib import Path

import pytest

from mo_stream._cli import main

DATA = Path(__file__).parents[2] / "examples" / "data"


@pytest.fixture
def run(capsys, monkeypatch):
    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        return main(list(map(str, arguments))), *capsys.readouterr()

    return run


@pytest.fixture
def records(run):
    def records(*arguments, stdin=""):
        code, out, err = run(*arguments, "--json", stdin=stdin)
        assert code == 0, err
        return [json.loads(line) for line in out.splitlines()]

    return records
