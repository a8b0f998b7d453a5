"""Time and memory, from Linux's /proc."""

import os
import time
from pathlib import Path


def timed(work, runs):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return times


def family(pid):
    """A process, and those that it has started."""
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [pid, *(int(child) for file in lists for child in file.read_text().split())]


def peak_memory(pids):
    """In MB: the sum of the resident peaks, with the libraries that they share counted once."""
    own, libraries = 0, 0
    for pid in pids:
        status = Path(f"/proc/{pid}/status").read_text()
        peak, files = (int(status.partition(f"{x}:")[2].split()[0]) for x in ("VmHWM", "RssFile"))
        own, libraries = own + peak - files, max(libraries, files)
    return (own + libraries) / 1024


def processor_time(pids):
    """Of every thread, to the nanosecond."""
    files = (file for pid in pids for file in Path(f"/proc/{pid}/task").glob("*/schedstat"))
    return sum(int(file.read_text().split()[0]) for file in files) / 1e9


def ours():
    return family(os.getpid())
