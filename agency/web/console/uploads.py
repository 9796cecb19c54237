"""Depositing files from a browser, or only checking them."""

from typing import Any

from starlette.responses import Response

from agency.deposits import intake
from agency.deposits.reading import operation_for
from agency.errors import AgencyError, TooMany
from agency.web.console import outcomes
from agency.web.console.screens import Screen
from agency.web.console.visits import Visit
from agency.web.forms import File

MAX_CHECKED = 100  # records shown of a checked file, whose log is not kept


def show(visit: Visit) -> Response:
    return visit.render("console/upload.html", checked=[])


def deposit(visit: Visit) -> Response:
    taken: list[int] = []
    for file in _files(visit):
        try:
            submission, _ = intake.receive(
                visit.database, visit.settings, visit.actor, operation_for(file.name), *file
            )
        except TooMany as error:
            raise TooMany(f"{file.name} and any files after it were not taken. {error}") from None
        taken.append(submission.id)
    if len(taken) > 1:
        return visit.done(f"Received {len(taken)} files.", "/console/submissions")
    notice = "" if submission.completed_at else f"Received {submission.file_name}."
    return visit.done(notice, f"/console/submissions/{submission.id}")


def check(visit: Visit) -> Response:
    return visit.render("console/upload.html", checked=[_checked(visit, f) for f in _files(visit)])


def _checked(visit: Visit, file: File) -> dict[str, Any]:
    log = intake.rehearse(
        visit.database, visit.settings, visit.actor, operation_for(file.name), file.content
    )
    shown = sorted(log.outcomes, key=lambda o: outcomes.STATUSES.index(o.status))[:MAX_CHECKED]
    excerpts = outcomes.excerpts(file.content, visit.settings.max_upload, shown)
    return {"name": file.name, "log": log, "shown": shown, "excerpts": excerpts}


def _files(visit: Visit) -> list[File]:
    if not visit.form.files:
        raise AgencyError("Choose a file first.")
    return visit.form.files


routes = [Screen("/console/upload", "publishers", show, deposit=deposit, check=check)]
