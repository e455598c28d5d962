"""Real processes that are killed, run out of room, lose their pipe, or share their caches."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import motifshift


@pytest.fixture
def start(run, inputs, motifs):
    run("test-snps", *inputs, *motifs)

    def call(*options, variables=None, **keywords):
        keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **keywords}
        command = [sys.executable, "-m", "motifshift", "test-snps", *inputs, *motifs, *options]
        return subprocess.Popen(command, env=os.environ | (variables or {}), **keywords)

    return call


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_killed_run_leaves_the_earlier_output(start, tmp_path, number):
    (tmp_path / "rows.tsv").write_text("earlier")
    process = start("--variants", "-", "--output", tmp_path / "rows.tsv", stdin=subprocess.PIPE)
    while len(list(tmp_path.iterdir())) == 1:
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(number)
    assert process.wait() in (128 + number, -number)
    assert process.communicate() == ("", "")
    assert (tmp_path / "rows.tsv").read_text() == "earlier"
    others = [path.name for path in tmp_path.iterdir() if path.name != "rows.tsv"]
    assert all(name.startswith(".") and name.endswith(".partial") for name in others)
    assert number == signal.SIGKILL or not others


@pytest.mark.parametrize("name", ["rows.tsv", "rows.tsv.gz", "rows.parquet"])
def test_a_full_disk_leaves_the_earlier_output(start, tmp_path, name):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (700_000, 700_000))

    (tmp_path / name).write_text("earlier")
    process = start("--all", "--output", tmp_path / name, preexec_fn=limit_files)
    (message,) = process.communicate()[1].splitlines()
    assert process.returncode == 1
    assert "File too large" in message
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_closed_pipe_ends_the_run_quietly_with_no_summary(start, tmp_path):
    with start("--all", "--summary", tmp_path / "summary") as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == ""
    assert process.returncode == 128 + signal.SIGPIPE
    assert not list(tmp_path.iterdir())


def test_jobs_that_start_together_share_empty_caches(start, run, inputs, motifs, tmp_path):
    shared = {
        "NUMBA_CACHE_DIR": str(tmp_path / "numba"),
        "MOTIFSHIFT_CACHE_DIR": str(tmp_path / "cache"),
    }
    jobs = [start(variables=shared) for _ in range(2)]
    outputs = [job.communicate()[0] for job in jobs] + [start(variables=shared).communicate()[0]]
    assert outputs == [run("test-snps", *inputs, *motifs).out] * 3


def test_results_are_the_same_with_no_cache_and_no_avx2(start, run, inputs, motifs, tmp_path):
    """One run serves for both, since each has to compile everything."""
    # Files in the way of folders stop even root, which permissions would not.
    package = tmp_path / "motifshift"
    shutil.copytree(
        Path(motifshift.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__")
    )
    for folder in {path.parent for path in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    nowhere = str(package / "__pycache__/home")
    names = ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "MOTIFSHIFT_CACHE_DIR")
    variables = {"PYTHONPATH": str(tmp_path), "NUMBA_CPU_NAME": "generic"}
    process = start("--all", variables=variables | dict.fromkeys(names, nowhere))
    expected = run("test-snps", *inputs, *motifs, "--all")
    assert expected.out.count("\n") > 15_000
    assert process.communicate() == (expected.out, expected.err)
