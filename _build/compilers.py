"""Turn the kernels into extension modules, with the machine's C compiler or else with zig's."""

import compileall
import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

PACKAGE = Path("mo_stream")
CHECKS = os.environ.get("MO_STREAM_CHECKS") == "1"
BUILD_FOLDER = "build/checked" if CHECKS else "build"  # apart, or one build would take the other's modules as its own

_COMPILED_AS_THEY_ARE = [PACKAGE / "_ranking" / "partition.py"]
_DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    "boundscheck": CHECKS,
    "wraparound": False,
    "binding": False,
    "auto_pickle": False,
    "annotation_typing": False,
}
# Without fused multiply-add, a search takes the same steps on every processor.
_FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden", "-Wno-unused-function"]
_SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
_CHECKED_FLAGS = ["-Og", "-g1", "-ffp-contract=off", "-fno-wrapv", "-fstrict-overflow", "-DMO_CHECKS", *_SANITIZERS]


def kernels() -> list[Extension]:
    """The largest first, so that the cores finish together."""
    sources = sorted([*PACKAGE.rglob("*.pyx"), *_COMPILED_AS_THEY_ARE], key=lambda path: (-path.stat().st_size, path))
    language = "c++" if CHECKS else None  # there an array is a class that knows its bounds
    return [Extension(".".join(path.with_suffix("").parts), [path.as_posix()], language=language) for path in sources]


def has_c_compiler() -> bool:
    with TemporaryDirectory() as folder:
        source = Path(folder, "trial.c")
        source.write_text("#include <stdlib.h>\nvoid *PyInit_trial(void) { return malloc(1); }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("trial", [str(source)])]}))
        command.build_lib = command.build_temp = folder
        try:
            command.ensure_finalized()
            command.run()
        except (BaseError, CCompilerError, OSError):
            return False
    return True


class BuildKernels(build_ext):
    """Translates and compiles the kernels, on all cores."""

    def run(self) -> None:
        headers = Path(sysconfig.get_path("include"))
        if not (headers / "Python.h").exists():
            raise BaseError(f"there is no Python.h in {headers}; install Python's headers, such as python3-dev")
        super().run()
        if self.inplace or self.editable_mode:
            compileall.compile_dir(PACKAGE, quiet=1)  # as pip does for a wheel, so that the first run is quick too

    def build_extensions(self) -> None:
        import numpy
        from Cython.Build import cythonize

        cores = _usable_cores()
        translated = cythonize(
            self.extensions,
            build_dir=str(Path(self.build_temp, "plain")),
            compiler_directives=_DIRECTIVES,
            nthreads=cores if sys.platform == "linux" and sys.version_info < (3, 14) else 0,  # only where it forks
            quiet=True,
        )
        by_name = {extension.name: extension for extension in translated}
        for extension in self.extensions:
            extension.sources = by_name[extension.name].sources
            extension.include_dirs = [str(PACKAGE / "_support"), numpy.get_include()]
            extension.depends = [str(header) for header in PACKAGE.rglob("*.h")]
            extension.define_macros = [("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION"), ("CYTHON_CLINE_IN_TRACEBACK", "0")]
        build = self._with_own_compiler if has_c_compiler() else self._with_zig
        build(self.extensions[-1])  # alone, since both kinds of compiler set themselves up on first use
        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(build, self.extensions[:-1]))

    def _with_own_compiler(self, extension: Extension) -> None:
        if self.compiler.compiler_type != "msvc":
            extension.extra_compile_args = _CHECKED_FLAGS if CHECKS else _FLAGS
            extension.extra_link_args = _SANITIZERS if CHECKS else []
        self.build_extension(extension)

    def _with_zig(self, extension: Extension) -> None:
        if CHECKS:
            raise BaseError("the build with checks needs a C++ compiler with sanitizers, such as g++")
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        folders = [*extension.include_dirs, sysconfig.get_path("include"), sysconfig.get_path("platinclude")]
        # Left to itself, zig compiles for this very processor.
        command = [sys.executable, "-m", "ziglang", "cc", "-shared", "-mcpu=baseline", "-DNDEBUG", "-fwrapv", *_FLAGS]
        command += [f"-I{folder}" for folder in folders] + [f"-D{name}={to}" for name, to in extension.define_macros]
        subprocess.run([*command, *extension.sources, *_linked_to_python(), "-o", str(target)], check=True)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _linked_to_python() -> list[str]:
    if sys.platform == "win32":
        return [f"-L{Path(sys.base_prefix, 'libs')}", f"-lpython{sysconfig.get_config_var('py_version_nodot')}"]
    return ["-undefined", "dynamic_lookup"] if sys.platform == "darwin" else ["-fPIC"]
