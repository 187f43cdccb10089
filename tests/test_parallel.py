import math
import multiprocessing
import operator
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from labfit import LabfitError
from labfit.parallel import parallel_map

METHODS = [method for method in ("fork", "spawn") if method in multiprocessing.get_all_start_methods()]


def script(folder, method, body):
    """A user's script, with no `__main__` guard."""
    path = folder / "script.py"
    path.write_text(
        "import functools, math, multiprocessing, operator, os, signal, time\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # A background job starts with it ignored.
        "from labfit.parallel import parallel_map\n"
        f"multiprocessing.set_start_method({method!r})\n{body}\n"
    )
    return [sys.executable, str(path)]


@pytest.mark.parametrize("jobs", [None, 1, 3])
def test_results_keep_their_order_and_progress_reaches_the_total(jobs):
    seen = []
    results = parallel_map(math.isqrt, range(100), jobs, seconds_each=1e-3, progress=lambda *step: seen.append(step))
    assert results == [math.isqrt(number) for number in range(100)]
    assert seen == sorted(seen) and seen[-1] == (100, 100)
    assert parallel_map(math.isqrt, [], jobs, seconds_each=1) == []


def test_workers_start_only_when_asked_for_or_worth_it():
    assert parallel_map(operator.call, [os.getpid] * 4, None, seconds_each=1e-3) == [os.getpid()] * 4
    assert len(set(parallel_map(operator.call, [os.getpid] * 4, 2, seconds_each=1e-3)) - {os.getpid()}) == 2


def test_an_error_in_a_worker_is_raised_as_itself(tmp_path):
    with pytest.raises(FileNotFoundError):
        parallel_map(os.stat, [tmp_path, tmp_path / "absent"], 2, seconds_each=1)
    assert not multiprocessing.active_children()


def test_a_crashed_worker_is_explained_and_leaves_no_process():
    with pytest.raises(LabfitError, match="--jobs 1"):
        parallel_map(os._exit, [3, 3, 3], 2, seconds_each=1)
    assert not multiprocessing.active_children()


def test_threads_may_call_at_once():
    with ThreadPoolExecutor(2) as threads:
        results = threads.map(lambda n: parallel_map(abs, [-n, n], 2, seconds_each=1), [1, 2])
    assert list(results) == [[1, 1], [2, 2]]


@pytest.mark.parametrize("method", METHODS)
def test_a_script_without_a_main_guard_runs_once(tmp_path, method):
    command = script(tmp_path, method, "print('top')\nprint(parallel_map(math.isqrt, [1, 4, 9], 2, seconds_each=1))")
    run = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (run.stdout, run.stderr) == ("top\n[1, 2, 3]\n", "")


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("stop", ["interrupt", "kill"])
def test_no_worker_outlives_the_parent(tmp_path, method, stop):
    body = (
        "tasks = [os.getpid] * 2 + [functools.partial(time.sleep, 600)] * 2\n"
        "try: parallel_map(operator.call, tasks, 2, seconds_each=1, progress=lambda *step: print(step, flush=True))\n"
        "except KeyboardInterrupt: pass"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(script(tmp_path, method, body), start_new_session=True, **pipes) as parent:
        parent.stdout.readline()
        time.sleep(0.05)
        os.killpg(parent.pid, signal.SIGINT) if stop == "interrupt" else parent.kill()
        # The workers share these pipes, so they close only when every worker has gone.
        assert parent.communicate(timeout=60)[1] == b""
