"""The build backend: that of setuptools, which also asks for `ziglang` where there is no C compiler."""

from compilers import has_c_compiler
from setuptools.build_meta import (
    build_editable,
    build_sdist,
    build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    return [] if has_c_compiler() else ["ziglang>=0.13"]


get_requires_for_build_editable = get_requires_for_build_wheel
