"""Small batches are worked row by row, so on their own they would miss the array code."""

import pytest

from rotations._arrays import running


class WatchedLimit(int):
    """Notes whether `rows <= limit` ever held, where a limit of 0 would have said otherwise."""

    mattered = False

    def __ge__(self, rows):
        few = rows <= int(self)
        self.mattered |= few and rows > 0
        return few


def run_both_ways(check, /, *arguments, **named):
    """Run `check`, and if it worked any batch by row, run it again by array.

    If it worked none, as when kernels took them all, a second run would repeat the first.
    """
    limit = WatchedLimit(running.SMALL_BATCH_ROWS)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(running, "SMALL_BATCH_ROWS", limit)
        check(*arguments, **named)
        if limit.mattered:
            patch.setattr(running, "SMALL_BATCH_ROWS", 0)
            try:
                check(*arguments, **named)
            except BaseException as error:
                error.add_note("It passed by row, and failed by array.")
                raise
