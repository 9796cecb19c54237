from datetime import timedelta

import pytest
from sqlalchemy import select

from agency.accounts import sessions, throttle
from agency.clock import now
from agency.storage.tables import accounts
from tests.harness import PASSWORD
from tests.web.console.visitor import Visitor

SIGN_IN = "/console/sign-in"


def test_sign_in_leads_back_to_the_page_that_was_wanted(shared_agency):
    visitor = Visitor(shared_agency).open("/console/dois", q="10.5555/")
    before = visitor.http.cookies["agency-session"]
    visitor.press("Sign in", login="north", password="wrong")
    assert (visitor.status, visitor.value("login")) == (403, "north")
    assert visitor.refusal == "The login or the password is wrong."
    assert not visitor.value("password")
    visitor.press("Sign in", password=PASSWORD)
    assert (visitor.path, visitor.value("q")) == ("/console/dois", "10.5555/")
    assert visitor.http.cookies["agency-session"] != before


@pytest.mark.parametrize(
    "target",
    ["//example.org", "https://example.org", "/\\example.org", "/10.5555/a", "/console\r\nX: y"],
)
def test_sign_in_never_leads_elsewhere(shared_agency, target):
    visitor = Visitor(shared_agency).open(SIGN_IN)
    visitor.http.follow_redirects = False
    fields = {"do": "sign_in", "login": "north", "password": PASSWORD, "next": target}
    reply = visitor.http.post(SIGN_IN, data=fields | {"csrf": visitor.value("csrf")})
    assert reply.headers["location"] == "/console"


def test_the_token_is_hidden_from_scripts_and_from_the_database(shared_agency):
    visitor = Visitor(shared_agency, "north")
    cookie = visitor.reply.history[0].headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie and "Secure" not in cookie
    with shared_agency.database.read() as connection:
        stored = str(connection.execute(select(accounts.sessions)).all())
    assert visitor.http.cookies["agency-session"] not in stored + visitor.reply.text


def test_cookies_are_secure_on_https(shared_agency):
    reply = shared_agency.http.get(SIGN_IN, headers={"X-Forwarded-Proto": "https"})
    cookie = reply.headers["set-cookie"]
    assert cookie.startswith("__Host-") and "Secure" in cookie


def test_signing_out_ends_the_session_and_not_only_the_cookie(shared_agency):
    visitor, copy = Visitor(shared_agency, "north"), Visitor(shared_agency)
    copy.http.cookies = visitor.http.cookies
    assert copy.open("/console").path == "/console"
    assert visitor.press("Sign out").notice == "You are signed out."
    assert copy.open("/console").path == SIGN_IN


def test_a_session_expires_and_is_swept_away(agency, north, monkeypatch):
    later = now() + sessions.LIFETIME + timedelta(seconds=1)
    monkeypatch.setattr(sessions, "now", lambda: later)
    assert north.open("/console").path == SIGN_IN
    Visitor(agency, "south")
    with agency.database.read() as connection:
        assert len(connection.execute(select(accounts.sessions)).all()) == 1


@pytest.mark.parametrize("command", ["revoke", "password"])
def test_a_session_ends_with_its_login_or_password(shared_agency, command):
    shared_agency.add_login("north", command)
    visitor = Visitor(shared_agency, command)
    assert visitor.path == "/console"
    shared_agency.run("login", command, command)
    assert visitor.open("/console").path == SIGN_IN


def test_failed_sign_ins_slow_their_address_alone(agency, monkeypatch):
    monkeypatch.setattr(throttle, "_LONGEST_LINE", -1e12)  # any wait is too long
    stranger = Visitor(agency).open(SIGN_IN)
    stranger.http.headers["X-Forwarded-For"] = "192.0.2.1"
    for _ in range(throttle.FREE_FAILURES):
        assert stranger.press("Sign in", login="north", password="a guess").status == 403
    assert stranger.press("Sign in", login="north", password="a guess").status == 429
    assert Visitor(agency, "north").path == "/console"


def test_a_notice_is_shown_once_and_only_if_it_is_ours(shared_agency):
    visitor = Visitor(shared_agency, "north").open("/console/account")
    assert visitor.press("Save the preference").notice
    assert not visitor.open("/console/account").notice
    visitor.http.cookies["agency-notice"] = "0.Made%20up"
    assert not visitor.open("/console/account").notice
