"""Imports point one way."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import mo_stream

PACKAGE = Path(mo_stream.__file__).parent
LAYERS = [
    ["_core"],
    ["_kernels"],
    ["_partition", "_families"],
    ["_ranking", "_consumers", "_minmax", "stop"],
    ["_shortcuts", "_io"],
    ["__init__"],
    ["plot", "_cli"],
    ["__main__"],
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports():
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names = [resolve_name("." * node.level + (node.module or ""), ".".join(["mo_stream", *parts[:-1]]))]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for name in names:
                if name.split(".")[0] == "mo_stream":
                    yield parts, name.split(".")[1:] or ["__init__"]


def test_no_layer_imports_from_one_above():
    assert [(module, used) for module, used in imports() if LEVEL[used[0]] > LEVEL[module[0]]] == []


def test_the_partition_and_the_search_name_no_family():
    general = [used for module, used in imports() if module[0] in ("_partition", "_ranking", "_consumers", "_minmax")]
    assert {used[1] for used in general if used[0] == "_families"} == {"walks"}
