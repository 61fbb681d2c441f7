from datetime import datetime, timedelta

import numpy as np
import pytest

from shifts.calendar import HOUR, Calendar, Span
from shifts.roster import Shift
from shifts.rules import Contract


def _span(start, end, day=0):
    return Span(*(round((24 * day + hours) * 60) * 60 for hours in (start, end)))


@pytest.fixture(scope="session")
def span():
    """A span from hours into a day of the week."""
    return _span


@pytest.fixture(scope="session")
def shift():
    """A shift from hours into a day of the week, with its breaks as pairs of such hours."""

    def build(start, end, *breaks, day=0):
        return Shift(_span(start, end, day), tuple(_span(*pause, day) for pause in breaks))

    return build


@pytest.fixture(scope="session")
def week_of():
    """A week from a Monday, with each day's opening and closing in hours after the day begins.

    None is a closed day, as are those left out.
    """

    def build(*days, interval=HOUR, day_start=0):
        is_open = np.zeros(7 * 24 * HOUR // interval, bool)
        for day, hours in enumerate(days):
            if hours:
                start, end = _span(*hours, day)
                is_open.put(range(start // interval, end // interval), True, mode="wrap")
        return Calendar(datetime(2027, 3, 1) + timedelta(hours=day_start), is_open.reshape(7, -1))

    return build


@pytest.fixture(scope="session")
def contract():
    """A contract at a wage of 20, with its shift lengths in hours."""

    def build(*lengths, days=(1, 5), name="regular", **terms):
        return Contract(name, 20, tuple(_span(0, hours).end for hours in lengths), *days, **terms)

    return build
