"""Timing rivals fairly, and printing the results as Markdown."""

import timeit
from statistics import median

ROUNDS = 7
SECONDS_A_TURN = 0.02


def race(runners, rounds=ROUNDS):
    """The median seconds for one call of each. They take turns, so that they share any noise."""
    calls = {
        name: 1 + int(SECONDS_A_TURN / timeit.timeit(run, number=1))
        for name, run in runners.items()
    }
    taken = [
        {
            name: timeit.timeit(run, number=calls[name]) / calls[name]
            for name, run in runners.items()
        }
        for _ in range(rounds)
    ]
    return {name: median(each[name] for each in taken) for name in runners}


def table(title, head, rows):
    print(f"\n{title}\n\n| {' | '.join(head)} |\n{'|---' * len(head)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def duration(seconds):
    scale, unit = (1e6, "µs") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{seconds * scale:.3g} {unit}"


def ratio(value):
    return f"{value:.1f}" if value >= 1 else f"**{value:.2f}**"
