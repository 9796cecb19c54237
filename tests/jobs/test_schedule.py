import threading
from contextlib import contextmanager
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from sqlalchemy import select

from agency.accounts.actor import Actor
from agency.catalog import builds
from agency.clock import now
from agency.settings import Settings
from agency.storage.tables import accounts, jobs
from jobs import schedule
from tests.batches import article, batch
from tests.harness import wait_for


def make_older(database):
    """As if the agency had been down for two days."""
    with database.write() as connection:
        connection.execute(accounts.registrants.update().values(created_at=now() - timedelta(2)))


@contextmanager
def scheduled(agency):
    stop = threading.Event()
    thread = threading.Thread(
        target=schedule.run, args=(agency.database, agency.settings, stop.is_set)
    )
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def finished(agency):
    with agency.database.read() as connection:
        query = select(jobs.builds.c.cause, jobs.builds.c.records).order_by(jobs.builds.c.id)
        return connection.execute(query.where(jobs.builds.c.finished_at.is_not(None))).all()


def test_a_missed_night_is_made_up_at_start_and_only_once(agency):
    agency.deposit(batch(article("10.5555/a")))
    make_older(agency.database)
    with scheduled(agency):
        wait_for(lambda: finished(agency))
    with agency.database.write() as connection:
        builds.request(connection, Actor("test"), full=True)
    with scheduled(agency):
        wait_for(lambda: len(finished(agency)) > 1)
    assert finished(agency) == [("nightly", 1), ("staff", 1)]


def test_the_nightly_job_runs_at_the_set_time_in_the_set_zone(agency):
    agency.deposit(batch(article("10.5555/a")))
    soon = now().astimezone(ZoneInfo("Asia/Tokyo")) + timedelta(seconds=2)
    agency.restart(build_time=f"{soon:%H:%M:%S}", time_zone="Asia/Tokyo")
    with scheduled(agency):
        assert wait_for(lambda: finished(agency)) == [("nightly", 1)]


def test_a_setting_builds_soon_after_each_deposit(agency):
    agency.restart(build_after_change=True)
    with scheduled(agency):
        agency.deposit(batch(article("10.5555/a")))
        assert wait_for(lambda: finished(agency)) == [("change", 1)]


@pytest.mark.parametrize(
    ("moment", "last", "following"),
    [
        ("2025-01-10T01:29", "2025-01-09T01:30", "2025-01-10T01:30"),
        ("2025-03-30T12:00", "2025-03-30T01:30", "2025-03-31T00:30"),  # 02:30 did not exist
        ("2025-10-26T01:45", "2025-10-26T00:30", "2025-10-27T01:30"),  # 02:30 came twice
    ],
)
def test_each_night_is_due_once_across_clock_changes(moment, last, following):
    settings = Settings(build_time="02:30", time_zone="Europe/Zurich")
    moment, last, following = (datetime.fromisoformat(f"{t}Z") for t in (moment, last, following))
    assert builds.last_night(settings, moment) == last
    assert builds.next_night(settings, moment) == following
