"""The full-text index. On either database it follows `search_texts` by itself."""

from alembic import op

revision = "0002"
down_revision = "0001"

_SQLITE = (
    """CREATE VIRTUAL TABLE search_index USING fts5(
        words, content='search_texts', content_rowid='doi_id',
        tokenize='ascii', detail='none', columnsize=0)""",
    """CREATE TRIGGER search_texts_inserted AFTER INSERT ON search_texts BEGIN
        INSERT INTO search_index (rowid, words) VALUES (new.doi_id, new.words);
    END""",
    """CREATE TRIGGER search_texts_deleted AFTER DELETE ON search_texts BEGIN
        INSERT INTO search_index (search_index, rowid, words)
        VALUES ('delete', old.doi_id, old.words);
    END""",
)

# GIN yields its matches in no order. So each row also names the blocks of ids that it lies in,
# and a page of a common word is read from a small block. Every search reads the whole pending list.
_POSTGRESQL = (
    """CREATE FUNCTION search_terms(doi_id bigint, words text) RETURNS text[]
        LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
        SELECT string_to_array(words, ' ') || ARRAY[
            '9/' || (doi_id >> 9)::text, '12/' || (doi_id >> 12)::text,
            '15/' || (doi_id >> 15)::text, '18/' || (doi_id >> 18)::text,
            '21/' || (doi_id >> 21)::text, '24/' || (doi_id >> 24)::text]
        $$""",
    """CREATE INDEX search_index ON search_texts
        USING gin ((search_terms(doi_id, words) COLLATE "C"))
        WITH (gin_pending_list_limit = 512)""",
)


def upgrade() -> None:
    connection = op.get_bind()
    for statement in _SQLITE if connection.dialect.name == "sqlite" else _POSTGRESQL:
        connection.exec_driver_sql(statement)
