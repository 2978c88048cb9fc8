"""Builds the C library with make, and puts it and the shipped cases into the Python package."""
import os
import re
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent
# Of a make that may have started pip, and flags such as -march=native that would tie the library to
# this processor.
UNWANTED = {"MAKEFLAGS", "MFLAGS", "RELAXFV_JOBS_SET", "BUILD", "CFLAGS", "ISAS"}


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        folder = ROOT / "python" if self.editable_mode else Path(self.build_lib).resolve()
        environment = {name: value for name, value in os.environ.items() if name not in UNWANTED}
        environment["PACKAGE_FOLDER"] = str(folder / "relaxfv")
        subprocess.run(["make", "package-data"], cwd=ROOT, env=environment, check=True)


class WheelForAnyPython(bdist_wheel):
    """ctypes loads the library, so the wheel depends on the platform alone."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


def read_version() -> str:
    header = (ROOT / "include/relaxfv/relaxfv.h").read_text(encoding="utf-8")
    return re.findall(r'define RFV_VERSION "(.*)"', header)[0]


setup(version=read_version(), distclass=BinaryDistribution,
      cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython})
