"""Small deposits for the tests of parsing and validation."""

import pytest

from agency.metadata.faults import Refused
from agency.metadata.parsing import parse
from agency.metadata.validation.structure import validate

JOURNAL = """\
<doi_batch xmlns="http://www.crossref.org/schema/5.3.1" version="5.3.1">
<head>
<doi_batch_id>batch-1</doi_batch_id>
<timestamp>20240101</timestamp>
<depositor><depositor_name>Press</depositor_name>
<email_address>press@example.org</email_address></depositor>
<registrant>Press</registrant>
</head>
<body><journal>
<journal_metadata><full_title>Soil</full_title><issn>1234-5679</issn></journal_metadata>
<journal_issue>
<publication_date><year>2019</year></publication_date>
<journal_volume><volume>12</volume></journal_volume>
</journal_issue>
<journal_article>
<titles><title>Loam</title></titles>
<contributors><person_name sequence="first" contributor_role="author">
<given_name>Jo</given_name><surname>Müller</surname></person_name></contributors>
<publication_date media_type="print"><year>2020</year></publication_date>
<pages><first_page>101</first_page></pages>
<doi_data><doi>10.5555/loam</doi><resource>https://example.org/loam</resource></doi_data>
</journal_article>
</journal></body>
</doi_batch>
"""


def journal(*changes: str) -> str:
    """The journal deposit with changes made: old text, new text, old text, new text..."""
    text = JOURNAL
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def refusal(file: str | bytes, official=None):
    with pytest.raises(Refused) as refused:
        validate(parse(file.encode() if isinstance(file, str) else file), official)
    return refused.value.faults


def line_of(text: str, part: str) -> int:
    return text[: text.index(part)].count("\n") + 1
