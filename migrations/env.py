"""Alembic runs on the connection, and in the transaction, that `agency.storage.schema` gives it."""

from alembic import context

from agency.storage.tables import metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    render_as_batch=True,
    transactional_ddl=True,
)
context.run_migrations()
