"""The surcharges in Table 6 of Roubos, Koole and Stolletz (2012)."""

import pytest

import planner
from tests.params import QUICK

pytestmark = pytest.mark.real_data


def test_the_published_surcharges_come_out(public_data):
    scenario, windows = public_data / "scenarios/paper_bank_day.yaml", ["30min", "6h", "12h"]
    rows = planner.price(
        scenario, terms="90/80/20", per=windows, basis="requirements", params=QUICK
    ).rows
    assert [row.paid_hours for row in rows] == [1627.5, 1590.5, 1584]
    assert [round(100 * row.surcharge, 2) for row in rows] == [3.89, 1.53, 1.12]
    assert rows[-1].probability == pytest.approx(0.85, abs=0.04)
    assert [rows[0].status, rows[-1].status] == ["met", "missed"]
