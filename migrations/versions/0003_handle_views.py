"""On PostgreSQL, the two views from which a stock Handle.Net server publishes our names.

They repeat `resolution.handle_values` and `doi.path` in SQL, and the tests hold them together.
"""

from alembic import op
from sqlalchemy import text

revision = "0003"
down_revision = "0002"

_PATH = r"""
CREATE FUNCTION doi_path(name text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT '/' || regexp_replace(
        string_agg(
            CASE WHEN letter COLLATE "C" ~ '[A-Za-z0-9_.~/:()-]' THEN letter
            ELSE regexp_replace(upper(encode(convert_to(letter, 'UTF8'), 'hex')), '..', '%\&', 'g')
            END, '' ORDER BY place),
        '/(?=\.\.?(/|$))', '%2F', 'g')
    FROM regexp_split_to_table(name, '') WITH ORDINALITY AS letters (letter, place)
$$"""

_HANDLES = """
CREATE VIEW handles AS
SELECT
    dois.key AS handle,
    value.idx::integer AS idx,
    value.type,
    convert_to(value.data, 'UTF8') AS data,
    0::smallint AS ttl_type,
    86400 AS ttl,
    -- The server reads 32 bits, which end in 2038.
    least(floor(extract(epoch FROM dois.changed_at)), 2147483647)::integer AS timestamp,
    ''::bytea AS refs,
    true AS admin_read,
    false AS admin_write,
    true AS pub_read,
    false AS pub_write
FROM dois
CROSS JOIN LATERAL (
    SELECT
        dois.state = 'active' AND dois.url <> '' AS published,
        coalesce(dois.other_values, '[]')::json AS others,
        (SELECT value FROM facts WHERE name = 'base_url') AS base_url
) AS own
CROSS JOIN LATERAL (
    SELECT 1::bigint, 'URL', CASE WHEN published THEN url ELSE base_url || doi_path(doi) END
    UNION ALL
    SELECT 2, 'HS_ALIAS', alias_of WHERE state = 'alias'
    UNION ALL
    SELECT place + 1, coalesce(other ->> 'type', 'URL'), other ->> 'value'
    FROM json_array_elements(others) WITH ORDINALITY AS listed (other, place)
    WHERE published
    UNION ALL
    SELECT json_array_length(others) + 2, '10320/loc',
        '<locations><location href="' || base_url || doi_path(doi) || '"/></locations>'
    WHERE published AND EXISTS (
        SELECT FROM json_array_elements(others) AS listed (other)
        WHERE coalesce(other ->> 'type', 'URL') = 'URL' AND other ->> 'value' <> url)
) AS value (idx, type, data)
WHERE value.data IS NOT NULL"""

_NAS = "CREATE VIEW nas AS SELECT '0.NA/' || prefix AS na FROM prefixes"


def upgrade() -> None:
    if (connection := op.get_bind()).dialect.name == "postgresql":
        for statement in (_PATH, _HANDLES, _NAS):
            connection.execute(text(statement.replace(":", r"\:")))
