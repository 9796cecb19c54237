import random
from collections import Counter

from agency.harvest import sizes


def test_the_size_of_any_range_is_exact(agency):
    chance, middle = random.Random(6), 100 * 2**24
    seconds = [middle + chance.randint(-(2**n), 2**n) for n in range(28) for _ in range(5)]
    gone, kept = seconds[::3], [s for n, s in enumerate(seconds) if n % 3]
    with agency.database.write() as connection:
        sizes.adjust(connection, Counter(("ddc:510", second) for second in seconds))
        sizes.adjust(connection, {("ddc:510", s): -n for s, n in Counter(gone).items()})
        for _ in range(150):
            start, end = sorted(s + chance.randint(0, 1) for s in chance.sample(seconds, 2))
            expected = sum(start <= second < end for second in kept)
            assert sizes.between(connection, "ddc", start, end) == expected
        assert sizes.between(connection, "ddc:520", 0, 2 * middle) == 0
