"""Past each limit the refusal is clear, and fits in a web process that is short of memory."""

import gzip
import re
import resource
import sys
from pathlib import Path

import pytest

from tests.batches import article, batch
from tests.harness import PASSWORD

MB = 2**20
ROOM = 300 * MB  # less than the tree of one valid file at the size limit


def with_body(xml):
    return batch("<!--body-->").replace(b"<!--body-->", xml)


def laughs():
    entities = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
    return (
        f'<!DOCTYPE doi_batch [<!ENTITY e0 "ha">{entities}]><doi_batch>&e11;</doi_batch>'.encode()
    )


def deposits():
    yield "the limit of 32.0 MiB", b" " * (32 * MB + 1)
    yield "Unpacked", gzip.compress(b" " * (32 * MB)) * 100
    yield "256", with_body(b"<a>" * 100_000 + b"</a>" * 100_000)
    yield "2,000,000 elements", with_body(b"<a/>" * 7_000_000)
    yield "200,000 records", with_body(b"<journal/>" * 200_001)
    yield "200,000 records", b"10.5555/a\thttp://a\n" * 1_000_000
    yield "262,144 bytes", batch(article("10.5555/a", title="x" * (8 * MB)))
    yield "DOCTYPE", laughs()


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_each_refusal_is_cheap(serve):
    service = serve().ready()
    web = service.children()["web"]
    held = int(re.search(r"VmData:\s*(\d+)", Path(f"/proc/{web}/status").read_text())[1]) * 1024
    resource.prlimit(web, resource.RLIMIT_DATA, (held + ROOM, held + ROOM))

    for told, content in deposits():
        reply = service.upload(content)
        assert reply.status_code in (400, 413) and told in reply.text, reply.text[:500]
    lines = b"|J|A|1||1|2000|||\n" * 1_500_000
    direct = service.http.post("/servlet/query", content=lines, auth=("north", PASSWORD))
    assert direct.status_code == 413 and "doQueryUpload" in direct.text
    assert "100,000 queries" in service.upload(lines, operation="doQueryUpload").text
    assert service.deposit(batch(article("10.5555/" + "x" * 2000))).ids == [201]

    assert service.deposit(batch(article("10.5555/a"))).statuses == ["Success"]
    assert service.children()["web"] == web
