"""Threads, processes and signals."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import nlquad

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and POSIX signals")

DIGEST = """
import hashlib
import numpy as np
import nlquad

def digest():
    y = np.random.default_rng(0).uniform(1, 2, 300_000)
    results = [nlquad.integrate_full(y[:80_000].reshape(-1, 20), sigma=0.1).sigma]
    for rule in ["two-point", "three-point", "auto"]:
        for part in [y, y.reshape(-1, 20), y.reshape(20, -1), y[:1024], y[:1024].reshape(32, 32)]:
            results.append(nlquad.integrate(part, rule=rule))
            results.append(nlquad.cumulative(part, axis=0, rule=rule))
    return hashlib.sha256(np.concatenate(results, axis=None)).hexdigest()
"""


def test_results_do_not_depend_on_the_count_of_threads(run_script):
    digests = {run_script(DIGEST + "print(digest())", RAYON_NUM_THREADS=count) for count in "125"}
    assert len(digests) == 1


@needs_fork
def test_children_and_grandchildren_work_after_a_parallel_call(run_script):
    forks = """
import os, signal
expected = digest()
for generation in range(2):
    if os.fork():
        os._exit(os.waitstatus_to_exitcode(os.wait()[1]))
    signal.alarm(120)
    assert digest() == expected
print("done")
"""
    assert run_script(DIGEST + forks, RAYON_NUM_THREADS="3") == "done\n"


def test_a_python_weight_runs_on_the_calling_thread(run_script):
    code = """
import threading
import numpy as np
import nlquad

lock, threads = threading.RLock(), set()

def weight(x):
    with lock:
        threads.add(threading.get_ident())
    return 2

def nested(x):
    return nlquad.integrate(np.ones((100, 2000)), rule="two-point")[0]

with lock:
    assert np.allclose(nlquad.integrate(np.ones((600, 9)), weight=weight), 16)
    assert np.isclose(nlquad.integrate(np.ones(140_001), weight=weight), 280_000)
assert np.isclose(nlquad.integrate([1, 1], weight=nested), 1999)
print(threads == {threading.get_ident()})
"""
    assert run_script(code, RAYON_NUM_THREADS="3") == "True\n"


def test_the_gil_is_released():
    y, go, ran = np.ones(200_000), threading.Event(), []
    other = threading.Thread(target=lambda: go.wait() and ran.append(True))
    other.start()
    interval = sys.getswitchinterval()
    # The other thread can then run only while this one gives up the GIL of its own accord.
    sys.setswitchinterval(1000)
    try:
        go.set()
        ran_meanwhile = any(nlquad.integrate(y) and ran for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert ran_meanwhile


@pytest.mark.usefixtures("rough")
def test_python_threads_share_an_array(rng):
    y = rng.uniform(1, 2, (500, 20))
    with ThreadPoolExecutor(4) as pool:
        areas = list(pool.map(nlquad.integrate, [y] * 8))
    assert np.array_equal(areas, [nlquad.integrate(y)] * 8)


@needs_fork
@pytest.mark.parametrize(
    "call",
    [
        "nlquad.integrate(np.ones((500_000, 10)), weight=SLOW)",
        "nlquad.integrate_full(np.ones((500_000, 10)), weight=SLOW)",
        "nlquad.integrate_function(SLOW, 0, 1, steps=10**8)",
    ],
)
def test_long_work_can_be_interrupted(call, run_script):
    # Each call would outlast the script's time limit many times over.
    code = f"""
import signal
import numpy as np
import nlquad

SLOW = "+".join(["cos(x)"] * 2000)
signal.signal(signal.SIGALRM, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    {call}
except KeyboardInterrupt:
    print("interrupted")
"""
    assert run_script(code, RAYON_NUM_THREADS="2") == "interrupted\n"
