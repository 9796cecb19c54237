"""The part of a record that the matcher weighs and a piped answer shows."""

from msgspec import Struct, msgpack

from agency.metadata.record import Record

_MAX_NAMES = 12


class Indexed(Struct, array_like=True, gc=False):
    """Stored by position: after a change here, the metadata database needs a full build."""

    id: int
    doi: str
    kind: str
    title: str
    subtitle: str
    other_titles: tuple[str, ...]
    surnames: tuple[str, ...]
    given: str  # the first author's
    container: str
    series: str
    sources: tuple[str, ...]  # every title of the journal, book, series or meeting that holds it
    issns: tuple[str, ...]
    isbns: tuple[str, ...]
    volume: str
    issue: str
    first_page: str
    last_page: str
    article_number: str
    edition: str
    component_number: str
    years: tuple[int, ...]  # the one to cite comes first
    availability: str

    @property
    def titles(self) -> tuple[str, ...]:
        full = f"{self.title}: {self.subtitle}" if self.subtitle else self.title
        return (full, *self.other_titles) if full else self.other_titles

    @property
    def is_whole(self) -> bool:
        """A book, thesis or the like, which is cited by its own title and not by a page."""
        return not self.container or self.kind in ("book", "proceedings")


def of(doi_id: int, doi: str, record: Record) -> Indexed:
    creators = record.creators[:_MAX_NAMES]
    sources = (record.container, *record.other_containers[:4], record.event_acronym)
    years = (record.print_date[:4], record.online_date[:4])
    return Indexed(
        doi_id,
        doi,
        record.kind,
        record.title,
        record.subtitle,
        tuple([name.text for name in record.other_titles[:3]]),
        tuple([creator.name for creator in creators]),
        creators[0].given if creators else "",
        record.container,
        record.series,
        tuple(dict.fromkeys(filter(None, (*sources, record.series, record.event)))),
        record.issns,
        record.isbns,
        record.volume,
        record.issue,
        record.first_page,
        record.last_page,
        record.article_number,
        record.edition,
        record.component_number,
        tuple([int(year) for year in dict.fromkeys(years) if year.isdecimal()]),
        record.availability,
    )


encode = msgpack.Encoder().encode
decode = msgpack.Decoder(Indexed).decode
