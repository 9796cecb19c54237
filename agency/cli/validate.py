import json
from pathlib import Path

import click

from agency import settings as configuration
from agency.cli import log_display
from agency.deposits import decisions, log, reading
from agency.deposits.log import Log
from agency.metadata.faults import Refused
from agency.settings import Settings

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")


@click.command()
@click.argument("files", nargs=-1, required=True, type=FILE, metavar="FILE...")
@json_option
def validate(files: tuple[Path, ...], as_json: bool) -> None:
    """Check files with no server. Exits 1 if a file or record would be refused."""
    settings = configuration.load()
    results, failed = [], False
    for file in files:
        content = file.read_bytes()
        found = _check(content, reading.operation_for(file.name), settings)
        failed |= bool(found.counts.failures)
        if as_json:
            results.append(log_display.as_json(str(file), found))
        else:
            log_display.show(str(file), content, found, "valid")
    if as_json:
        click.echo(json.dumps(results, indent=2))
    raise SystemExit(failed)


def _check(content: bytes, operation: str, settings: Settings) -> Log:
    head, entries = reading.read(content, operation, settings)
    if isinstance(entries, Refused):
        return Log(0, head.batch_id, [log.refusal(entries.faults)])
    outcomes = []
    for entry, fault in decisions.among_themselves(entries):
        name = entry.record.doi
        outcome = log.failure(name, fault) if fault else log.registered(name, True, entry.warnings)
        outcome.message = outcome.message if fault else "Valid"
        outcomes.append(outcome)
    return Log(0, head.batch_id, outcomes or [log.no_doi()])
