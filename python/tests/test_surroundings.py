"""Calls keep to their word while the script around them changes folders, forks or is ended."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import bitstuff

ON_LINUX = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def python(script, **keys):
    command = [sys.executable, "-c", f"import bitstuff, os, signal\n{script}"]
    return subprocess.run(command, capture_output=True, text=True, **keys)


def test_a_run_stays_where_it_began_when_the_working_directory_changes(command):
    bitstuff.search("hard-square", max_evaluations=200, out="other/run")
    home = Path.cwd()
    before = {path: path.read_bytes() for path in home.glob("other/run/*.*")}
    bitstuff.search(
        "rll(3,inf)", max_evaluations=4000, out="run", progress=lambda _: os.chdir(home / "other")
    )
    assert {path: path.read_bytes() for path in before} == before
    assert command("status", str(home / "run"))["status"] == "done"


def test_a_tilde_is_the_home_folder_in_every_path(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    result = bitstuff.search("kings", max_evaluations=200, out="~/run")
    result.encoder.save("~/encoder.toml")
    result.certificate.save(Path("~/proof.cert"))
    assert bitstuff.verify("~/proof.cert") == bitstuff.verify("~/run/best.cert")
    assert bitstuff.Encoder.load("~/encoder.toml").p.tolist() == result.encoder.p.tolist()
    assert bitstuff.Constraint.load("~/encoder.toml") == result.constraint
    assert bitstuff.search("~/encoder.toml", max_evaluations=200).lp_min > 0.4
    assert os.listdir() == ["home"]


def test_data_that_holds_references_is_refused(result):
    mixed = np.zeros(2, dtype=[("count", "u1"), ("name", "O")])
    for data in [np.array([b"abc"], dtype=object), mixed]:
        with pytest.raises(bitstuff.InputError, match="references"):
            result.encoder.encode(data, 32)
    plain = np.ones(3, dtype=[("Open", "u1")])
    assert result.encoder.decode(result.encoder.encode(plain, 32)) == b"\1\1\1"


def test_a_stderr_that_can_only_write_gets_no_progress_line(monkeypatch):
    written = []

    class Log:
        write = written.append

        def flush(self):
            pass

    monkeypatch.setattr(sys, "stderr", Log())
    assert bitstuff.search("kings", max_evaluations=200).lp_min > 0.4
    assert written == []


def test_a_child_that_was_forked_during_a_search_does_not_keep_its_run_locked():
    ended = python("""
waiting, release = os.pipe()
def fork(progress):
    if progress.lp_min:
        if os.fork() == 0:
            os.close(release)
            os.read(waiting, 1)
            os._exit(0)
        raise StopIteration
first = bitstuff.search("rll(3,inf)", max_evaluations=10**9, out="run", progress=fork)
print(bitstuff.search("rll(3,inf)", max_evaluations=first.evaluations + 100, out="run").status)
""")
    assert ended.stdout == "budget\n", ended.stderr


@pytest.mark.parametrize("has_handler", [False, True])
def test_sigterm_saves_the_run_and_then_does_what_it_would_have(command, has_handler):
    ended = python(f"""
if {has_handler}:
    signal.signal(signal.SIGTERM, lambda *_: exit(7))
def end(progress):
    if progress.evaluations > 2000:
        print(progress.evaluations, flush=True)
        os.kill(os.getpid(), signal.SIGTERM)
bitstuff.search("rll(3,inf)", max_evaluations=10**9, out="run", progress=end)
""")
    assert ended.returncode == (7 if has_handler else -signal.SIGTERM), ended.stderr
    assert command("status", "run")["evaluations"] >= int(ended.stdout)


def test_a_search_leaves_sigterm_as_it_was():
    bitstuff.search("kings", max_evaluations=200, out="run")
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@ON_LINUX
@pytest.mark.parametrize("variable", ["RAYON_NUM_THREADS", "OMP_NUM_THREADS"])
@pytest.mark.parametrize("count", [1, 5])
def test_the_environment_sets_the_default_number_of_threads(variable, count):
    script = (
        "bitstuff.Constraint.named('kings').count(3)\nprint(len(os.listdir('/proc/self/task')))"
    )
    ended = python(script, env={"OPENBLAS_NUM_THREADS": "1", variable: str(count)})
    assert ended.stdout == f"{1 + count}\n", ended.stderr


@ON_LINUX
@pytest.mark.parametrize(
    "call",
    [
        "kings.violations(np.zeros((10_000, 10_000), np.uint8))",
        "encoder.decode(np.zeros((10_000, 10_000), np.uint8))",
        "encoder.encode(bytes(100 << 20), 1000)",
        "encoder.encode(np.zeros(100 << 20, np.uint8), 1000)",
    ],
)
def test_a_call_that_lacks_memory_raises(call):
    ended = python(f"""
import numpy as np, resource
kings = bitstuff.Constraint.named("kings")
encoder = bitstuff.Encoder(kings, "###/#o.", p=0.3)
with open("/proc/self/statm") as sizes:
    most = int(sizes.read().split()[0]) * resource.getpagesize() + (250 << 20)
resource.setrlimit(resource.RLIMIT_AS, (most, most))
try:
    {call}
except (bitstuff.InputError, MemoryError):
    print(kings.count(3))
""")
    assert ended.stdout == "35\n", ended.stderr


def test_an_lp_max_that_is_cut_short_is_marked(kings, result):
    short = bitstuff.search(kings, neighbors=".###/##o.", strip=22, max_evaluations=60)
    assert short.lp_max_is_cut_short and "cut short" in short._repr_html_()
    assert not result.lp_max_is_cut_short


@pytest.mark.skipif(not bitstuff.HAS_HIGHS, reason="this build has no HiGHS")
def test_a_failure_of_highs_is_warned_of():
    keys = {"r": 2, "s": 11, "solver": "highs"}
    constraint = bitstuff.Constraint.named("hard-square")
    with pytest.warns(UserWarning, match="sweeps took over"):
        bound = bitstuff.Encoder(constraint, ".#/#o", p=0.99).bound(min_only=True, **keys)
    with pytest.warns(UserWarning, match="sweeps took over"):
        assert bitstuff.Lp(constraint, ".#/#o", **keys).lp_min([0.99]) == pytest.approx(
            bound.lp_min
        )
