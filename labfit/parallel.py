"""One function over many items, on several cores, leaving no process behind.

Why this is not a library's pool: `concurrent.futures` cannot stop a busy worker on Ctrl-C, and its workers outlive a
killed parent. `multiprocessing.Pool` waits for ever if a worker dies for lack of memory. On Windows and macOS both run
the user's script again in each worker, unless it has a `__main__` guard, which an engineer's script seldom has.
"""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
import types
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Any, TypeVar, cast

from labfit.errors import LabfitError

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]

# The work that pays for one worker. A fresh interpreter must first import NumPy, SciPy and lmfit.
SECONDS_PER_FORK = 0.25
SECONDS_PER_SPAWN = 3.0
SECONDS_PER_BATCH = 0.1
MOST_WORKERS = 60  # Windows waits on at most 63 pipes.

_starting = threading.Lock()


def parallel_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int | None,
    *,
    seconds_each: float,
    progress: Progress | None = None,
) -> list[Result]:
    """`[function(item) for item in items]` on `jobs` processes; with None, on as many cores as the work pays for.

    `function` must be importable, and items and results must pickle. `progress(done, total)` is called in this
    thread. Any other live thread forces the slow start by spawn, so draw a progress bar without one
    (rich: `auto_refresh=False`).
    """
    items = list(items)
    method = _start_method()
    if jobs is None:
        seconds_per_worker = SECONDS_PER_FORK if method == "fork" else SECONDS_PER_SPAWN
        jobs = min(_cores(), int(len(items) * seconds_each / seconds_per_worker))
    workers = min(jobs, len(items), MOST_WORKERS)
    if workers < 2 or multiprocessing.current_process().daemon:  # Another pool's worker may have no children.
        batches = ((index, [function(item)]) for index, item in enumerate(items))
    else:
        size = max(1, min(int(SECONDS_PER_BATCH / max(seconds_each, 1e-6)), len(items) // (4 * workers)))
        batches = _in_workers(function, items, workers, size, method)
    results: list[Any] = [None] * len(items)
    done = 0
    with closing(batches):
        for start, batch in batches:
            results[start : start + len(batch)] = batch
            done += len(batch)
            if progress:
                progress(done, len(items))
    return results


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_method() -> str:
    # With `allow_none`, asking does not fix the method, so the user's program can still set it.
    method = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
    # A fork copies the locks that other threads hold (a web server's, a notebook's), and nothing ever releases them.
    return "spawn" if method == "fork" and threading.active_count() > 1 else method


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """A spawned worker runs the main script again, unless there seems to be none. Ours need nothing from it."""
    with _starting:
        main = sys.modules["__main__"]
        sys.modules["__main__"] = types.ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main


@contextmanager
def _interrupt_held(method: str) -> Iterator[None]:
    """Workers inherit the block, so Ctrl-C prints no traceback from one that is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    if method != "fork":
        resource_tracker.ensure_running()  # Left to the first worker's start, this would lift the block.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _lost_worker_explained() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError) as error:
        raise LabfitError(
            "A worker process stopped or could not start, perhaps for lack of memory. Run again with --jobs 1."
        ) from error


def _in_workers(
    function: Callable[[Any], Any], items: list[Any], workers: int, size: int, method: str
) -> Generator[tuple[int, list[Any]], None, None]:
    """Yields (index of the first item, results) for each batch, as it is finished."""
    context: Any = multiprocessing.get_context(method)
    inherited = items if method == "fork" else None  # A fork already has the items: they need no pickling.
    starts = iter(range(0, len(items), size))
    processes: dict[Any, Any] = {}  # by their pipes
    busy: dict[Any, int] = {}

    def hand_out(pipe: Any) -> None:
        if (start := next(starts, None)) is not None:
            batch = slice(start, start + size)
            pipe.send(batch if inherited else (function, items[batch]))
            busy[pipe] = start

    try:
        with _lost_worker_explained():
            for _ in range(workers):
                ours, theirs = context.Pipe()
                arguments = (theirs, function, inherited) if inherited else (theirs,)
                process = context.Process(target=_work, args=arguments, daemon=True)
                with theirs, _main_module_hidden(), _interrupt_held(method):
                    process.start()
                    processes[ours] = process
            for pipe in processes:
                hand_out(pipe)
        while busy:
            with _lost_worker_explained():
                pipe = cast(Any, wait(list(busy))[0])
                start, reply = busy.pop(pipe), pipe.recv()
                hand_out(pipe)
            if isinstance(reply, Exception):
                raise reply
            yield start, reply
    finally:
        for process in processes.values():
            process.kill()
        for pipe, process in processes.items():
            process.join()
            pipe.close()


def _work(pipe: Any, function: Any = None, items: Any = None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then stops us.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, ConnectionError):  # The parent has gone.
        while True:
            task = pipe.recv()
            call, batch = (function, items[task]) if isinstance(task, slice) else task
            try:
                pipe.send([call(item) for item in batch])
            except Exception as error:
                error.add_note("In a worker process:\n" + traceback.format_exc())
                pipe.send(error)


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
