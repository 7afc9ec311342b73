"""Imports point one way, in Python and in Cython."""

import re
from importlib.util import resolve_name
from pathlib import Path

import mo_stream

PACKAGE = Path(mo_stream.__file__).parent
LAYERS = [
    ["_support"],
    ["_model"],
    ["_ranking", "stop"],
    ["_search"],
    ["_inputs"],
    ["_families"],
    ["_files"],
    ["__init__"],
    ["plot", "_cli"],
    ["__main__"],
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports():
    for path in PACKAGE.rglob("*"):
        if path.suffix in (".py", ".pyx", ".pxd"):
            parts = path.relative_to(PACKAGE).with_suffix("").parts
            for name in re.findall(r"^ *(?:from|c?import) ([\w.]+)", path.read_text(encoding="utf-8"), re.MULTILINE):
                top, *inner = resolve_name(name, ".".join(["mo_stream", *parts[:-1]])).split(".")
                if top == "mo_stream":
                    yield parts, inner or ["__init__"]


def test_no_layer_imports_from_one_above():
    assert [(module, used) for module, used in imports() if LEVEL[used[0]] > LEVEL[module[0]]] == []


def test_every_family_has_a_folder_with_its_problem():
    folders = [folder for folder in (PACKAGE / "_families").iterdir() if (folder / "__init__.py").exists()]
    assert len(folders) >= 11
    assert all((folder / "problem.py").exists() and (folder / "family.py").exists() for folder in folders)


def test_every_kernel_has_a_stub_for_what_python_sees():
    for kernel in PACKAGE.rglob("*.pyx"):
        stub = kernel.with_suffix(".pyi")
        if kernel.stem != "arrays":
            source = kernel.read_text(encoding="utf-8")
            names = re.findall(r"^(?:class|def) (\w+)", stub.read_text(encoding="utf-8"), re.MULTILINE)
            assert names
            assert [name for name in names if not re.search(rf"(class|def|object) {name}\b", source)] == []
