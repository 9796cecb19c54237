"""The figures behind a chart of the last twelve months. A template draws them."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from agency.clock import now

MONTHS = 12


class Column(NamedTuple):
    month: date
    values: list[int]  # one for each series
    label: str  # their sum, short enough to stand above a bar


class Chart(NamedTuple):
    series: list[str]
    columns: list[Column]  # oldest first
    highest: int


def months() -> list[date]:
    last = now().year * 12 + now().month
    return [date(n // 12, n % 12 + 1, 1) for n in range(last - MONTHS, last)]


def by_month(series: Mapping[str, Mapping[str, int]]) -> Chart:
    """Each series has its totals by month, such as 2024-05."""
    columns = []
    for month in months():
        values = [totals.get(f"{month:%Y-%m}", 0) for totals in series.values()]
        columns.append(Column(month, values, short(sum(values))))
    return Chart(list(series), columns, max(sum(column.values) for column in columns))


def short(number: int) -> str:
    for size, unit in ((10**9, "G"), (10**6, "M"), (10**3, "k")):
        if number >= size * 0.9995:
            return f"{number / size:.{1 if number < size * 9.95 else 0}f}{unit}"
    return str(number)
