"""The tables of the first release. `agency/storage/tables/` says what they mean."""

from alembic import op
from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    DateTime,
    ForeignKeyConstraint,
    Integer,
    LargeBinary,
    PrimaryKeyConstraint,
    Text,
    UniqueConstraint,
    text,
)

revision = "0001"
down_revision = None

ID = BigInteger().with_variant(Integer(), "sqlite")
KEY = Text().with_variant(Text(collation="C"), "postgresql")
INSTANT = DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "awaited_keys",
        Column("key", BigInteger(), nullable=False),
        Column("doi_id", BigInteger(), nullable=False),
        Column("position", Integer(), nullable=False),
        PrimaryKeyConstraint("key", "doi_id", "position"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "builds",
        Column("id", ID, nullable=False),
        Column("cause", Text(), nullable=False),
        Column("full", Boolean(), nullable=False),
        Column("requested_at", INSTANT, nullable=False),
        Column("started_at", INSTANT),
        Column("finished_at", INSTANT),
        Column("records", BigInteger(), nullable=False),
        Column("failures", BigInteger(), nullable=False),
        Column("error", Text()),
        PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_builds_finished_at", "builds", ["finished_at"])
    op.create_index("ix_builds_started_at", "builds", ["started_at"])
    op.create_table(
        "catalog_entries",
        Column("doi_id", ID, autoincrement=False, nullable=False),
        Column("entry", LargeBinary(), nullable=False),
        Column("keys", LargeBinary(), nullable=False),
        PrimaryKeyConstraint("doi_id"),
    )
    op.create_table(
        "changes",
        Column("id", ID, nullable=False),
        Column("doi_id", BigInteger(), nullable=False),
        PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_changes_doi_id", "changes", ["doi_id"])
    op.create_table(
        "completeness_totals",
        Column("registrant_id", BigInteger(), nullable=False),
        Column("prefix", KEY, nullable=False),
        Column("measure", KEY, nullable=False),
        Column("total", BigInteger(), nullable=False),
        PrimaryKeyConstraint("registrant_id", "prefix", "measure"),
    )
    op.create_table(
        "conflicts",
        Column("id", ID, nullable=False),
        Column("fingerprint", BigInteger(), nullable=False),
        Column("created_at", INSTANT, nullable=False),
        PrimaryKeyConstraint("id"),
        UniqueConstraint("fingerprint"),
    )
    op.create_table(
        "counted_dois",
        Column("doi_id", ID, autoincrement=False, nullable=False),
        Column("registrant_id", BigInteger(), nullable=False),
        Column("version", Integer(), nullable=False),
        Column("marks", Integer(), nullable=False),
        PrimaryKeyConstraint("doi_id"),
    )
    op.create_table(
        "deposit_totals",
        Column("registrant_id", BigInteger(), nullable=False),
        Column("month", KEY, nullable=False),
        Column("prefix", KEY, nullable=False),
        Column("kind", KEY, nullable=False),
        Column("total", BigInteger(), nullable=False),
        PrimaryKeyConstraint("registrant_id", "month", "prefix", "kind"),
    )
    op.create_table(
        "facts",
        Column("name", KEY, nullable=False),
        Column("value", Text(), nullable=False),
        PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "failed_names",
        Column("key", KEY, nullable=False),
        Column("prefix", KEY, nullable=False),
        Column("name", Text(), nullable=False),
        Column("total", BigInteger(), nullable=False),
        Column("last_asked_at", INSTANT, nullable=False),
        PrimaryKeyConstraint("key"),
    )
    op.create_index("ix_failed_names_prefix", "failed_names", ["prefix"])
    op.create_table(
        "failed_resolutions",
        Column("prefix", KEY, nullable=False),
        Column("month", KEY, nullable=False),
        Column("total", BigInteger(), nullable=False),
        PrimaryKeyConstraint("prefix", "month"),
    )
    op.create_table(
        "harvest_items",
        Column("doi_id", ID, autoincrement=False, nullable=False),
        Column("stamp", BigInteger(), nullable=False),
        Column("version", Integer(), nullable=False),
        Column("urn", Text()),
        Column("deleted", Boolean(), nullable=False),
        Column("sets", Text(), nullable=False),
        Column("opens_on", KEY),
        PrimaryKeyConstraint("doi_id"),
        UniqueConstraint("stamp"),
    )
    op.create_index(
        "ix_harvest_items_opens_on",
        "harvest_items",
        ["opens_on"],
        sqlite_where=text("opens_on IS NOT NULL"),
        postgresql_where=text("opens_on IS NOT NULL"),
    )
    op.create_table(
        "harvest_members",
        Column("spec", KEY, nullable=False),
        Column("stamp", BigInteger(), nullable=False),
        PrimaryKeyConstraint("spec", "stamp"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "harvest_sizes",
        Column("spec", KEY, nullable=False),
        Column("span", Integer(), nullable=False),
        Column("period", BigInteger(), nullable=False),
        Column("total", BigInteger(), nullable=False),
        PrimaryKeyConstraint("spec", "span", "period"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "heartbeats",
        Column("job", KEY, nullable=False),
        Column("at", INSTANT, nullable=False),
        PrimaryKeyConstraint("job"),
    )
    op.create_table(
        "journal_titles",
        Column("issn", KEY, nullable=False),
        Column("key", BigInteger(), nullable=False),
        Column("title", Text(), nullable=False),
        Column("records", BigInteger(), nullable=False),
        PrimaryKeyConstraint("issn", "key"),
    )
    op.create_index("ix_journal_titles_key", "journal_titles", ["key"])
    op.create_table(
        "match_keys",
        Column("key", BigInteger(), nullable=False),
        Column("doi_id", BigInteger(), nullable=False),
        PrimaryKeyConstraint("key", "doi_id"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "prefix_blocks",
        Column("first", BigInteger(), autoincrement=False, nullable=False),
        Column("last", BigInteger(), nullable=False),
        Column("created_at", INSTANT, nullable=False),
        PrimaryKeyConstraint("first"),
    )
    op.create_table(
        "reference_links",
        Column("doi_id", BigInteger(), nullable=False),
        Column("position", Integer(), nullable=False),
        Column("key", Text(), nullable=False),
        Column("target_id", BigInteger()),
        Column("due", Boolean(), nullable=False),
        Column("awaited", LargeBinary(), nullable=False),
        PrimaryKeyConstraint("doi_id", "position"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "ix_reference_links_due",
        "reference_links",
        ["doi_id", "position"],
        sqlite_where=text("due"),
        postgresql_where=text("due"),
    )
    op.create_index(
        "ix_reference_links_target_id_doi_id",
        "reference_links",
        ["target_id", "doi_id"],
        sqlite_where=text("target_id IS NOT NULL"),
        postgresql_where=text("target_id IS NOT NULL"),
    )
    op.create_table(
        "registrants",
        Column("id", ID, nullable=False),
        Column("name", KEY, nullable=False),
        Column("email", Text(), nullable=False),
        Column("mail", Text(), nullable=False),
        Column("suspended", Boolean(), nullable=False),
        Column("ddc", Text()),
        Column("open_access", Boolean(), nullable=False),
        Column("created_at", INSTANT, nullable=False),
        PrimaryKeyConstraint("id"),
        UniqueConstraint("name"),
    )
    op.create_table(
        "search_texts",
        Column("doi_id", ID, autoincrement=False, nullable=False),
        Column("words", Text(), nullable=False),
        PrimaryKeyConstraint("doi_id"),
    )
    op.create_table(
        "audit",
        Column("id", ID, nullable=False),
        Column("at", INSTANT, nullable=False),
        Column("actor", Text(), nullable=False),
        Column("action", Text(), nullable=False),
        Column("subject", Text(), nullable=False),
        Column("detail", Text(), nullable=False),
        Column("registrant_id", ID),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_audit_registrant_id_id", "audit", ["registrant_id", "id"])
    op.create_table(
        "journals",
        Column("id", ID, nullable=False),
        Column("registrant_id", ID, nullable=False),
        Column("title", Text(), nullable=False),
        Column("ddc", Text()),
        Column("open_access", Boolean(), nullable=False),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_journals_registrant_id", "journals", ["registrant_id"])
    op.create_table(
        "logins",
        Column("id", ID, nullable=False),
        Column("name", KEY, nullable=False),
        Column("registrant_id", ID),
        Column("prefixes", JSON(none_as_null=True)),
        Column("password_hash", Text(), nullable=False),
        Column("created_at", INSTANT, nullable=False),
        Column("revoked_at", INSTANT),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("id"),
        UniqueConstraint("name"),
    )
    op.create_index("ix_logins_registrant_id", "logins", ["registrant_id"])
    op.create_table(
        "prefix_requests",
        Column("id", ID, nullable=False),
        Column("registrant_id", ID, nullable=False),
        Column("reason", Text(), nullable=False),
        Column("requested_at", INSTANT, nullable=False),
        Column("decided_at", INSTANT),
        Column("prefix", KEY),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_prefix_requests_registrant_id", "prefix_requests", ["registrant_id"])
    op.create_table(
        "prefixes",
        Column("prefix", KEY, nullable=False),
        Column("registrant_id", ID, nullable=False),
        Column("allocated_at", INSTANT, nullable=False),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("prefix"),
    )
    op.create_index("ix_prefixes_registrant_id", "prefixes", ["registrant_id"])
    op.create_table(
        "registrant_resolutions",
        Column("registrant_id", ID, nullable=False),
        Column("month", KEY, nullable=False),
        Column("prefix", KEY, nullable=False),
        Column("total", BigInteger(), nullable=False),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("registrant_id", "month", "prefix"),
    )
    op.create_table(
        "turns",
        Column("registrant_id", ID, nullable=False),
        Column("served_at", INSTANT, nullable=False),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("registrant_id"),
    )
    op.create_table(
        "urn_namespaces",
        Column("namespace", KEY, nullable=False),
        Column("registrant_id", ID, nullable=False),
        Column("last_number", BigInteger(), nullable=False),
        Column("allocated_at", INSTANT, nullable=False),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("namespace"),
    )
    op.create_index("ix_urn_namespaces_registrant_id", "urn_namespaces", ["registrant_id"])
    op.create_table(
        "dois",
        Column("id", ID, nullable=False),
        Column("key", KEY, nullable=False),
        Column("doi", Text(), nullable=False),
        Column("urn", KEY),
        Column("registrant_id", ID, nullable=False),
        Column("state", Text(), nullable=False),
        Column("alias_of", Text()),
        Column("reason", Text()),
        Column("created_at", INSTANT, nullable=False),
        Column("changed_at", INSTANT, nullable=False),
        Column("version", Integer(), nullable=False),
        Column("timestamp", Text(), nullable=False),
        Column("url", Text(), nullable=False),
        Column("other_values", Text()),
        Column("journal_id", ID),
        Column("fingerprint", BigInteger()),
        ForeignKeyConstraint(["journal_id"], ["journals.id"]),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("id"),
        UniqueConstraint("key"),
    )
    op.create_index(
        "ix_dois_fingerprint",
        "dois",
        ["fingerprint"],
        sqlite_where=text("fingerprint IS NOT NULL"),
        postgresql_where=text("fingerprint IS NOT NULL"),
    )
    op.create_index(
        "ix_dois_journal_id",
        "dois",
        ["journal_id"],
        sqlite_where=text("journal_id IS NOT NULL"),
        postgresql_where=text("journal_id IS NOT NULL"),
    )
    op.create_index("ix_dois_registrant_id_id", "dois", ["registrant_id", "id"])
    op.create_index("ix_dois_registrant_id_key", "dois", ["registrant_id", "key"])
    op.create_index(
        "ix_dois_urn",
        "dois",
        ["urn"],
        unique=True,
        sqlite_where=text("urn IS NOT NULL"),
        postgresql_where=text("urn IS NOT NULL"),
    )
    op.create_index(
        "ix_dois_withdrawn",
        "dois",
        ["id"],
        sqlite_where=text("reason IS NOT NULL"),
        postgresql_where=text("reason IS NOT NULL"),
    )
    op.create_table(
        "journal_identifiers",
        Column("identifier", KEY, nullable=False),
        Column("journal_id", ID, nullable=False),
        ForeignKeyConstraint(["journal_id"], ["journals.id"]),
        PrimaryKeyConstraint("identifier"),
    )
    op.create_index("ix_journal_identifiers_journal_id", "journal_identifiers", ["journal_id"])
    op.create_table(
        "sessions",
        Column("token_hash", KEY, nullable=False),
        Column("login_id", ID, nullable=False),
        Column("expires_at", INSTANT, nullable=False),
        ForeignKeyConstraint(["login_id"], ["logins.id"]),
        PrimaryKeyConstraint("token_hash"),
    )
    op.create_index("ix_sessions_expires_at", "sessions", ["expires_at"])
    op.create_table(
        "submissions",
        Column("id", ID, nullable=False),
        Column("registrant_id", ID, nullable=False),
        Column("login_id", ID, nullable=False),
        Column("operation", Text(), nullable=False),
        Column("file_name", Text(), nullable=False),
        Column("sha256", Text(), nullable=False),
        Column("size", BigInteger(), nullable=False),
        Column("batch_id", Text(), nullable=False),
        Column("email", Text(), nullable=False),
        Column("received_at", INSTANT, nullable=False),
        Column("completed_at", INSTANT),
        Column("ending", Text()),
        Column("successes", Integer()),
        Column("warnings", Integer()),
        Column("failures", Integer()),
        ForeignKeyConstraint(["login_id"], ["logins.id"]),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_submissions_login_id_id", "submissions", ["login_id", "id"])
    op.create_index(
        "ix_submissions_registrant_id_batch_id", "submissions", ["registrant_id", "batch_id"]
    )
    op.create_index(
        "ix_submissions_registrant_id_file_name", "submissions", ["registrant_id", "file_name"]
    )
    op.create_index("ix_submissions_registrant_id_id", "submissions", ["registrant_id", "id"])
    op.create_index("ix_submissions_ending_id", "submissions", ["ending", "id"])
    op.create_table(
        "build_failures",
        Column("doi_id", ID, nullable=False),
        Column("error", Text(), nullable=False),
        ForeignKeyConstraint(["doi_id"], ["dois.id"]),
        PrimaryKeyConstraint("doi_id"),
    )
    op.create_table(
        "doi_resolutions",
        Column("doi_id", ID, nullable=False),
        Column("month", KEY, nullable=False),
        Column("total", BigInteger(), nullable=False),
        ForeignKeyConstraint(["doi_id"], ["dois.id"]),
        PrimaryKeyConstraint("doi_id", "month"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "files",
        Column("submission_id", ID, nullable=False),
        Column("content", LargeBinary(), nullable=False),
        ForeignKeyConstraint(["submission_id"], ["submissions.id"]),
        PrimaryKeyConstraint("submission_id"),
    )
    op.create_table(
        "outbox",
        Column("id", ID, nullable=False),
        Column("registrant_id", ID, nullable=False),
        Column("submission_id", ID),
        Column("recipient", Text(), nullable=False),
        Column("subject", Text(), nullable=False),
        Column("status", Text(), nullable=False),
        Column("attempts", Integer(), nullable=False),
        Column("error", Text()),
        Column("created_at", INSTANT, nullable=False),
        Column("due_at", INSTANT, nullable=False),
        Column("sent_at", INSTANT),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        ForeignKeyConstraint(["submission_id"], ["submissions.id"]),
        PrimaryKeyConstraint("id"),
    )
    op.create_index("ix_outbox_status_due_at", "outbox", ["status", "due_at"])
    op.create_index("ix_outbox_submission_id", "outbox", ["submission_id"])
    op.create_table(
        "last_claims",
        Column("worker", Text(), nullable=False),
        Column("submission_id", ID, nullable=False),
        ForeignKeyConstraint(["submission_id"], ["submissions.id"]),
        PrimaryKeyConstraint("worker"),
    )
    op.create_table(
        "queue",
        Column("submission_id", ID, nullable=False),
        Column("registrant_id", ID, nullable=False),
        Column("flawless", Boolean(), nullable=False),
        Column("worker", Text()),
        Column("claims", Integer(), nullable=False),
        Column("crashes", Integer(), nullable=False),
        ForeignKeyConstraint(["registrant_id"], ["registrants.id"]),
        ForeignKeyConstraint(["submission_id"], ["submissions.id"]),
        PrimaryKeyConstraint("submission_id"),
    )
    op.create_index(
        "ix_queue_registrant_id_submission_id", "queue", ["registrant_id", "submission_id"]
    )
    op.create_table(
        "results",
        Column("submission_id", ID, nullable=False),
        Column("content", LargeBinary(), nullable=False),
        ForeignKeyConstraint(["submission_id"], ["submissions.id"]),
        PrimaryKeyConstraint("submission_id"),
    )
    op.create_table(
        "combined_logs_due",
        Column("submission_id", ID, nullable=False),
        ForeignKeyConstraint(["submission_id"], ["submissions.id"]),
        PrimaryKeyConstraint("submission_id"),
    )
    op.create_table(
        "versions",
        Column("doi_id", ID, nullable=False),
        Column("number", Integer(), nullable=False),
        Column("submission_id", ID),
        Column("note", Text(), nullable=False),
        Column("timestamp", Text(), nullable=False),
        Column("created_at", INSTANT, nullable=False),
        Column("record", Text(), nullable=False),
        Column("xml", LargeBinary(), nullable=False),
        ForeignKeyConstraint(["doi_id"], ["dois.id"]),
        ForeignKeyConstraint(["submission_id"], ["submissions.id"]),
        PrimaryKeyConstraint("doi_id", "number"),
    )
    op.create_index("ix_versions_submission_id", "versions", ["submission_id"])
    op.create_table(
        "outbox_parts",
        Column("outbox_id", ID, nullable=False),
        Column("position", Integer(), nullable=False),
        Column("file_name", Text()),
        Column("content", LargeBinary(), nullable=False),
        ForeignKeyConstraint(["outbox_id"], ["outbox.id"]),
        PrimaryKeyConstraint("outbox_id", "position"),
    )
