import gzip
import ssl
from datetime import timedelta

import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from sqlalchemy import select

from agency.clock import now
from agency.storage.tables.deposits import outbox
from tests.batches import DEPOSITOR, article, batch
from tests.harness import PASSWORD, Log, Mailbox

FILE = batch(article("10.5555/Müller"))


@pytest.fixture
def mailing(agency, mailbox):
    agency.restart(smtp_url=f"smtp://127.0.0.1:{mailbox.port}")
    return agency


def text(message):
    return message.get_body().get_content().replace("\r\n", "\n")


def wait_out(agency):
    """Let the time pass until the next attempt, and say how long that was."""
    with agency.database.write() as connection:
        due = connection.scalar(select(outbox.c.due_at).filter_by(status="waiting"))
        connection.execute(outbox.update().values(due_at=now()))
    return due - now()


def test_the_log_is_the_whole_body_and_goes_to_the_depositor(mailing, mailbox):
    log = mailing.deposit(FILE)
    mailing.send_mail()
    (message,) = mailbox.messages
    assert (message["To"], message["Subject"]) == (DEPOSITOR, "Submission ID: 1")
    assert (message.get_content_type(), text(message)) == ("text/plain", log.xml.decode())
    assert mailing.run("outbox", "list") == "All mail has gone out.\n"


@pytest.mark.parametrize(
    "file",
    [b"<doi_batch", batch(article("10.5555/a"), email="a@example.org\nBcc: b@example.org")],
    ids=["unreadable", "no address"],
)
def test_without_a_usable_address_the_registrant_gets_the_log(agency, file):
    log = agency.deposit(file)
    (message,) = agency.mails()
    assert (message["To"], message["Bcc"]) == ("north@example.org", None)
    assert text(message) == log.xml.decode()


@pytest.mark.parametrize(("preference", "subjects"), [("problems", ["2", "batch"]), ("none", [])])
def test_the_mail_preference(agency, preference, subjects):
    agency.run("registrant", "mail", "north", "--logs", preference)
    agency.deposit(FILE)
    agency.deposit(FILE)
    agency.build()
    assert [mail["Subject"].split()[-1] for mail in agency.mails()] == subjects


def test_mail_outlasts_an_outage_and_its_state_can_be_seen(mailing, mailbox):
    mailbox.stop()
    assert mailing.deposit(FILE).statuses == ["Success"]
    for _ in range(9):
        mailing.send_mail()
        assert timedelta(0) < wait_out(mailing) <= timedelta(minutes=1)
    assert "waiting  9" in mailing.run("outbox", "list")
    mailbox.start()
    mailing.send_mail()
    assert len(mailbox.messages) == 1


def test_a_4xx_is_retried_and_a_5xx_is_shown_and_blocks_nothing(mailing, mailbox):
    mailing.deposit(FILE)
    for mailbox.reply, state in (("451 Later", "waiting"), ("550 No such box", "refused")):
        mailing.send_mail()
        assert state in (listed := mailing.run("outbox", "list")) and mailbox.reply in listed
        if state == "waiting":
            wait_out(mailing)
    mailbox.reply = "250 OK"
    mailing.deposit(FILE)
    mailing.send_mail()
    mailing.run("outbox", "retry", 1)
    mailing.send_mail()
    assert [message["Subject"][-1] for message in mailbox.messages] == ["2", "1"]


def test_a_refused_sender_is_our_fault_and_the_mail_waits(agency):
    class Fussy(Mailbox):
        async def handle_MAIL(self, *_):
            return "550 Sender unknown"

    box = Fussy()
    box.start()
    try:
        agency.restart(smtp_url=f"smtp://127.0.0.1:{box.port}")
        agency.deposit(FILE)
        agency.send_mail()
    finally:
        box.stop()
    assert "waiting  1         550 Sender unknown" in agency.run("outbox", "list")


def test_a_slow_server_times_out_and_the_mail_is_kept(mailing, mailbox, monkeypatch):
    monkeypatch.setattr("agency.mail.delivery._TIMEOUT", 0.3)
    mailing.deposit(FILE)
    mailbox.delay = 5
    mailing.send_mail()
    assert "Timed out" in mailing.run("outbox", "list")
    mailbox.delay = 0
    wait_out(mailing)
    mailing.send_mail()
    assert len(mailbox.messages) == 1


def test_a_large_log_is_compressed_and_a_larger_one_linked(agency, monkeypatch):
    file = batch(*(article(f"10.5555/{n}") for n in range(100)))
    monkeypatch.setattr("agency.mail.outbox.MAX_BYTES", 2000)
    log = agency.deposit(file)
    monkeypatch.setattr("agency.mail.outbox.MAX_BYTES", 100)
    stale = agency.deposit(file)
    compressed, linked = agency.mails()
    (attachment,) = compressed.iter_attachments()
    assert gzip.decompress(attachment.get_content()) == log.xml
    assert "100 failed" in text(linked) and not linked.is_multipart()
    link = text(linked).split()[-1]
    assert Log(agency.http.get(link, auth=("north", PASSWORD)).content).xml == stale.xml


@pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
@pytest.mark.parametrize("scheme", ["smtp+starttls", "smtps"])
def test_tls_with_a_login_and_only_to_a_trusted_server(agency, scheme, tmp_path, monkeypatch):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    tls = {"ssl_context": context, "auth_require_tls": False}
    if scheme == "smtp+starttls":
        tls = {"tls_context": context, "require_starttls": True}

    def authenticator(server, session, envelope, mechanism, given):
        return AuthResult(success=given == (b"postie", b"p@ss"), handled=False)

    box = Mailbox(authenticator=authenticator, auth_required=True, **tls)
    box.start()
    try:
        agency.restart(smtp_url=f"{scheme}://postie:p%40ss@127.0.0.1:{box.port}")
        agency.deposit(FILE)
        agency.send_mail()
        assert "CERTIFICATE_VERIFY_FAILED" in agency.run("outbox", "list")
        authority.cert_pem.write_to_path(tmp_path / "authority.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        wait_out(agency)
        agency.send_mail()
        assert len(box.messages) == 1
    finally:
        box.stop()
