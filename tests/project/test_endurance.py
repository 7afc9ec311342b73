"""Short runs of `python -m benchmarks.endurance`, and proof that its checks can fail."""

import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import mo_stream as mo

if sys.platform != "linux":
    pytest.skip("it counts memory, forks and sets timers as Linux does", allow_module_level=True)

from benchmarks.endurance import interrupts, leaks, threads

needs_glibc = pytest.mark.skipif(not leaks.can_measure(), reason="only glibc tells how much malloc holds")


def run_alone(check, count):
    """The test runner's threads would blur a count of memory, and do not mix with a fork. And hypothesis hooks into
    the garbage collector, where Python discards an interrupt."""
    command = [sys.executable, "-m", "benchmarks.endurance", "--only", check, "--count", str(count)]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@needs_glibc
def test_dropped_streams_leave_nothing_behind():
    run_alone("leaks", 880)


def test_lack_of_memory_is_a_memory_error():
    assert "MemoryError" in run_alone("memory", 22)


def test_every_interrupt_comes_out_and_leaves_the_problem_whole():
    assert "144 interrupts" in run_alone("interrupts", 144)


def test_solutions_can_be_read_from_other_threads_while_the_stream_goes_on():
    assert threads.misread(40, ("whole", "floats"), size=5) == []


@needs_glibc
def test_a_leak_is_noticed():
    kept = []

    def make():
        kept.append(bytes(4000))
        return mo.Subsets([1, 2])

    assert leaks.growth(make, 100).bytes > leaks.CACHE_BYTES


def test_a_swallowed_interrupt_is_noticed():
    def swallow():
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGALRM)

    assert interrupts.ending(swallow, 1000) == "it was lost"
