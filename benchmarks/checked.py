"""Build the kernels with index checks, AddressSanitizer and UBSan, and start the differential run on that build.

The build goes into `.venv-checks/`, so the normal one stays as it is. It needs Linux and g++. All arguments are those
of `python -m benchmarks.differential`.
"""

import os
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv-checks"
PYTHON = FOLDER / "bin" / "python"


def _output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def _install() -> None:
    """Without build isolation, whose new folders would have every kernel compiled again each time."""
    if not PYTHON.exists():
        venv.create(FOLDER, with_pip=True, symlinks=True)
    build_needs = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["build-system"]["requires"]
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, *build_needs], check=True)
    subprocess.run([*install, "--no-build-isolation", ROOT], check=True, env=os.environ | {"MO_STREAM_CHECKS": "1"})
    # This puts the benchmarks on the path after the installed package, which so hides the working tree's.
    packages = _output(PYTHON, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))")
    Path(packages, "benchmarks.pth").write_text(f"{ROOT}\n", encoding="utf-8")


def _environment() -> dict[str, str]:
    # The sanitizer must load before all else, and must find the C++ runtime's exceptions when it does.
    libraries = [_output("g++", f"-print-file-name={name}") for name in ("libasan.so", "libstdc++.so")]
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {
        "LD_PRELOAD": " ".join(libraries),
        "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:handle_abort=1:malloc_context_size=2",
        "UBSAN_OPTIONS": "print_stacktrace=1",
        "PYTHONMALLOC": "malloc",  # Python's own allocator would hide its objects from the sanitizer
        "PYTHONSAFEPATH": "1",
        "MO_STREAM_CHECKS": "1",
    }


def main() -> None:
    _install()
    os.execve(PYTHON, [PYTHON, "-m", "benchmarks.differential", *sys.argv[1:]], _environment())


if __name__ == "__main__":
    main()
