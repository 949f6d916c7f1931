import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import bitstuff

LONG_CALLS = [
    "kings.count((24, 120))",
    "kings.count((12, 200), torus=True)",
    "bitstuff.Constraint.named('rll(3,inf)').capacity(1e7)",
    "bitstuff.Encoder(kings, '###/#o.', p=0.3).simulate(1e15)",
    "bitstuff.Lp(kings, '.###/##o.', r=5, s=9).lp_min_batch([[0.2, 0.3]] * 100_000)",
]

INTERRUPTED = """
import bitstuff, os, signal, threading, time
kings = bitstuff.Constraint.named("kings")
main = time.pthread_getcpuclockid(threading.get_ident())
def interrupt():
    # It waits for the workers to be busy, since a pool that is idle outlives the signal.
    while time.process_time() - time.clock_gettime(main) < 0.5:
        time.sleep(0.05)
    os.kill(os.getpid(), signal.SIGINT)
threading.Thread(target=interrupt).start()
try:
    {call}
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    print(kings.count(3))
"""


@pytest.fixture(autouse=True)
def hearing_ctrl_c():
    """A shell's background job ignores it, and would hand that on to its children."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def python(script, **keys):
    command = [sys.executable, "-c", script]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **keys)


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
@pytest.mark.parametrize("call", LONG_CALLS)
def test_ctrl_c_ends_the_threads_of_long_work_and_the_package_goes_on(call):
    ended = python(INTERRUPTED.format(call=call), env={"OPENBLAS_NUM_THREADS": "1"})
    assert ended.stdout == "35\n", ended.stderr


def test_ctrl_c_keeps_the_best_so_far_and_the_run_resumes_to_the_same_bits():
    script = """
import bitstuff, os, signal
def watch(progress):
    if progress.lp_min:
        os.kill(os.getpid(), signal.SIGINT)
try:
    bitstuff.search("rll(3,inf)", max_evaluations=10**9, out="run", progress=watch)
except KeyboardInterrupt as stopped:
    print(stopped.result.status, stopped.result.evaluations, stopped.result.verify().lower_bound)
"""
    status, evaluations, proved = python(script).stdout.split()
    assert (status, proved) == ("interrupted", str(bitstuff.verify("run/best.cert").lower_bound))
    budget = int(evaluations) + 1000
    resumed = bitstuff.search("rll(3,inf)", max_evaluations=budget, out="run")
    calm = bitstuff.search("rll(3,inf)", max_evaluations=budget)
    assert resumed.encoder.p.tolist() == calm.encoder.p.tolist()


def test_the_installed_command_saves_at_ctrl_c_and_names_itself(program):
    Path("rll.toml").write_text('constraint.name = "rll(3,inf)"')
    words = [program, "search", "rll.toml", "--max-time", "1h"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as search:
        while not Path("results/rll/best.toml").exists() and search.poll() is None:
            time.sleep(0.01)
        search.send_signal(signal.SIGINT)
        _, notes = search.communicate()
    assert search.returncode == 75
    assert f"    {' '.join(words)}" in notes.decode()


@pytest.mark.parametrize("as_module", [False, True])
def test_a_slurm_job_runs_the_installed_command(program, project, as_module):
    start = [sys.executable, "-m", "bitstuff"] if as_module else [program]
    words = ["submit", project / "configs/kings.toml", "--islands", "2", "--dry-run"]
    script = subprocess.run(start + words, capture_output=True, text=True, check=True).stdout
    assert f"program={program}" in script
