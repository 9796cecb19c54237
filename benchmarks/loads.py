"""One small deposit, one file at the size limit, and resolution while the agency is busy."""

import http.client
import statistics
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing

from argon2 import PasswordHasher

from agency.identifiers import doi
from benchmarks.report import Row, duration
from benchmarks.site import Site, memory, site, timed

LIMIT = 32 * 2**20


def small_deposit(agency: Site) -> Iterator[Row]:
    hasher = PasswordHasher()
    stored, ours, checks = hasher.hash("a password"), [], []
    for _ in range(25):
        file = agency.publisher.file(1)
        ours.append(timed(lambda file=file: agency.send(file)))
        checks.append(timed(lambda: hasher.verify(stored, "a password")))
    deposit, check = statistics.median(ours), statistics.median(checks)
    what = "One-record deposit, against one Argon2 check"
    yield Row(what, duration(check), duration(deposit), deposit / check, 3)


def large_file(on_postgresql: bool) -> Iterator[Row]:
    """On an agency of its own, whose processes have had no large file before."""
    with site(on_postgresql) as agency:
        agency.send(agency.publisher.file(1))
        parts = agency.children()
        idle = {name: memory(pid, "VmRSS") for name, pid in parts.items()}
        quarter, whole = (agency.publisher.file_of_size(size) for size in (LIMIT // 4, LIMIT))
        short, long = (timed(lambda file=file: agency.send(file)) for file in (quarter, whole))
        grown = {name: memory(pid, "VmHWM") - idle[name] for name, pid in parts.items()}
        for name in ("web", "worker"):
            used = max(size for part, size in grown.items() if part.startswith(name))
            what = f"Memory of the {name} process, against a file at the limit"
            yield Row(what, f"{len(whole) >> 20} MiB", f"{used >> 20} MiB", used / len(whole), 15)
    what = "Time per byte of that file, against one a quarter of its size"
    yield Row(
        what, duration(short), duration(long), long / len(whole) / (short / len(quarter)), 1.5
    )


def busy_resolution(agency: Site) -> Iterator[Row]:
    agency.send(agency.publisher.file(20_000))  # for the build to work on
    large = agency.publisher.file_of_size(LIMIT)
    end = time.monotonic() + 10
    idle = _slowest_percent(agency, lambda: time.monotonic() < end)
    deposit = threading.Thread(target=agency.send, args=[large])
    build = agency.start_build()
    deposit.start()
    busy = _slowest_percent(agency, lambda: deposit.is_alive() and build.poll() is None)
    deposit.join()
    assert build.wait() == 0
    what = "99th percentile of resolution during a large deposit and a build, against idle"
    yield Row(what, duration(idle), duration(busy), busy / idle, 10)


def _slowest_percent(agency: Site, carry_on: Callable[[], bool]) -> float:
    """Up to 500 requests a second, one at a time. Any reply but a redirect is an error."""
    times = []
    with closing(http.client.HTTPConnection("127.0.0.1", agency.port)) as link:
        while carry_on() or len(times) < 200:
            start = time.perf_counter()
            link.request("GET", doi.path(agency.held[len(times) % len(agency.held)].doi))
            reply = link.getresponse()
            reply.read()
            times.append(time.perf_counter() - start)
            assert reply.status == 302
            time.sleep(0.002)
    return statistics.quantiles(times, n=100)[-1]
