from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager

import pytest

from agency.deposits import claims, completion
from jobs import worker
from tests.batches import article, batch
from tests.harness import wait_for

FILE = batch(article("10.5555/a"))


def work(agency):
    """The submissions, in the order in which one worker completes them."""
    while worker.step(agency.database, agency.settings):
        pass
    return [int(mail["Subject"].split()[-1]) for mail in agency.mails()]


@pytest.fixture(autouse=True)
def no_worker(agency):
    agency.stop_worker()


def test_registrants_take_turns_and_each_keeps_its_order(agency):
    for n in range(4):
        agency.upload(batch(article(f"10.5555/{n}")))
    for n in range(2):
        agency.upload(batch(article(f"10.6666/{n}")), login="south")
    assert "waiting" in agency.run("queue", "list")
    assert work(agency) == [1, 5, 2, 6, 3, 4]


def claimed(agency, workers):
    """The submissions that this many workers have at one time."""
    with ExitStack() as stack:
        taken = [stack.enter_context(claims.take(agency.database, str(n))) for n in range(workers)]
        return [claim and claim.submission.id for claim in taken]


def test_a_free_worker_serves_another_registrant_or_else_reads_one_file_ahead(agency):
    for login in ("north", "north", "north", "south"):
        agency.upload(FILE, login=login)
    assert claimed(agency, 4) == [1, 4, 2, None]


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize(
    ("content", "operation"),
    [(FILE + b" " * claims.LARGE, "doMDUpload"), (b"10.5555/a", "doQueryUpload")],
    ids=["large", "query"],
)
def test_only_small_deposits_overlap(agency, place, content, operation):
    uploads = [(FILE, "doMDUpload")]
    uploads.insert(place, (content, operation))
    for file, asked in uploads:
        agency.upload(file, operation=asked).raise_for_status()
    assert claimed(agency, 2) == [1, None]


@contextmanager
def second_file_read_ahead(agency):
    """The caller has the first file. Its timestamp is the lower, so it must go first."""
    for timestamp in (1, 2):
        agency.upload(batch(article("10.5555/a"), timestamp=timestamp), f"{timestamp}.xml")
    with ThreadPoolExecutor(1) as pool, claims.take(agency.database, "first") as first:
        second = pool.submit(worker.step, agency.database, agency.settings)
        wait_for(lambda: "in_process" in agency.download(file_name="2.xml").text)
        assert not wait([second], 0.3).done
        yield first


def test_a_file_that_is_read_ahead_waits_for_its_turn(agency):
    with second_file_read_ahead(agency) as first:
        worker.process(agency.database, agency.settings, first)
    assert agency.log("1.xml").message == "Successfully added"
    assert agency.log("2.xml").message == "Successfully updated"


def test_a_file_that_is_read_ahead_never_overtakes_an_abandoned_one(agency):
    with second_file_read_ahead(agency):
        pass
    assert 'status="queued"' in agency.download(file_name="2.xml").text
    assert work(agency) == [1, 2]
    assert agency.log("2.xml").message == "Successfully updated"


def test_a_worker_that_lost_its_claim_cannot_commit(agency):
    agency.upload(FILE)
    with claims.take(agency.database, "lost") as stale:
        pass
    with claims.take(agency.database, "found"), pytest.raises(claims.Lost):
        worker.process(agency.database, agency.settings, stale)
    assert work(agency) == [1]


def test_a_death_counts_against_its_file_though_another_worker_has_it_by_then(agency):
    agency.upload(FILE)
    dead = [f"worker {n}" for n in range(claims.MAX_CRASHES)]
    for name in dead:
        with claims.take(agency.database, name):
            pass
    with agency.database.write() as connection:
        for name in dead:
            claims.count_crash(connection, name)
    assert work(agency) == [1] and agency.log().ids == [114]


def test_no_lock_file_outlasts_its_submission(agency):
    agency.upload(FILE)
    assert work(agency) == [1]
    assert not list(agency.settings.data_dir.glob("*-locks/submission-*"))


def test_a_crash_commits_nothing_is_retried_and_then_failed_with_a_log(agency, monkeypatch):
    complete, attempts = completion.complete, []

    def crashing(connection, settings, submission, ending, *rest):
        complete(connection, settings, submission, ending, *rest)
        if (submission.id, ending) == (1, "processed"):
            attempts.append(ending)
            raise MemoryError

    monkeypatch.setattr(completion, "complete", crashing)
    agency.upload(batch(article("10.5555/a")), "poison.xml")
    agency.upload(batch(article("10.5555/b")))
    assert work(agency) == [1, 2] and len(attempts) == 3
    assert agency.log("poison.xml").ids == [114]
    assert (agency.resolve("10.5555/a"), bool(agency.resolve("10.5555/b"))) == (None, True)
    assert "crashed" in agency.run("queue", "list")
    assert "did not crash" in agency.run("queue", "retry", 2, exit_code=1)
    agency.run("queue", "retry", 1)
    assert work(agency) == [1, 2, 3]
    assert agency.log("poison.xml").message == "Successfully added"
