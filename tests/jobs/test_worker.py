import pytest

from agency.deposits import queue, submissions
from jobs import worker
from tests.batches import article, batch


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


def test_a_second_worker_passes_over_a_registrant_that_is_being_served(agency):
    for login in ("north", "north", "south"):
        agency.upload(batch(article("10.5555/a")), login=login)
    with (
        queue.claim(agency.database, "one") as first,
        queue.claim(agency.database, "two") as second,
    ):
        assert (first.submission.id, second.submission.id) == (1, 3)
        with queue.claim(agency.database, "three") as third:
            assert third is None


def test_a_worker_that_lost_its_claim_cannot_commit(agency):
    agency.upload(batch(article("10.5555/a")))
    with queue.claim(agency.database, "lost") as stale:
        pass
    with queue.claim(agency.database, "found"), pytest.raises(queue.ClaimLost):  # noqa: SIM117
        with agency.database.write() as connection:
            queue.finish(connection, stale)
    assert work(agency) == [1]


def test_a_crash_commits_nothing_is_retried_and_then_failed_with_a_log(agency, monkeypatch):
    complete, attempts = submissions.complete, []

    def crashing(connection, settings, submission, verdict, *rest):
        complete(connection, settings, submission, verdict, *rest)
        if (submission.id, verdict) == (1, "processed"):
            attempts.append(verdict)
            raise MemoryError

    monkeypatch.setattr(submissions, "complete", crashing)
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
