from typing import NamedTuple


class Row(NamedTuple):
    what: str
    base: str
    measured: str
    ratio: float
    most: float

    @property
    def holds(self) -> bool:
        return self.ratio <= self.most

    def __str__(self) -> str:
        cells = [*self[:3], f"{self.ratio:.2f}", f"{self.most:g}{'' if self.holds else ', missed'}"]
        return f"| {' | '.join(cells)} |"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds * 1e6:.0f} µs"
