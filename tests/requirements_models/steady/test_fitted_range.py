"""Warnings where a window's figures rest on a formula outside its range."""

import numpy as np
import pytest

from requirements_models.steady.fitted_range import range_warnings
from requirements_models.terms import Queue, Target


@pytest.mark.parametrize(("handle_time", "wait"), [(30, 10), (300, 120)])
def test_the_edges_of_the_range_draw_no_warning(handle_time, wait):
    assert range_warnings(200 / 60, 750, Queue(handle_time), Target(0.8, wait, window=7200)) == []


@pytest.mark.parametrize(
    ("calls_a_minute", "agents", "handle_time", "wait", "words"),
    [
        ([10, 210, 250], 700, 120, 20, "up to 200 calls a minute, and here they reach 250."),
        (190, [700, 800, 1200], 300, 20, "up to 750 agents, and here they reach 1,200."),
        (10, 20, 29, 20, "handle times of 30 s to 5 min, and here it is 29 s."),
        (10, 70, 301, 20, "handle times of 30 s to 5 min, and here it is 301 s."),
        (10, 25, 120, 5, "answer times of 10 s to 2 min, and here it is 5 s."),
        (10, 25, 120, 180, "answer times of 10 s to 2 min, and here it is 180 s."),
    ],
)
def test_each_fault_gets_one_sentence_with_its_worst_value(
    calls_a_minute, agents, handle_time, wait, words
):
    rate = np.divide(calls_a_minute, 60)
    (warning,) = range_warnings(rate, agents, Queue(handle_time), Target(0.8, wait))
    assert warning.endswith(words)


def test_all_faults_are_reported_together():
    assert len(range_warnings(5, 3100, Queue(600), Target(0.8, 5, window=1800))) == 5


@pytest.mark.parametrize(("patience", "wait"), [(300, 5), (None, 0)])
def test_without_the_fitted_formula_only_a_short_window_draws_a_warning(patience, wait):
    (warning,) = range_warnings(5, 3100, Queue(600, patience), Target(0.8, wait, window=1800))
    assert warning.endswith("under 2 hours, and this one is 30 min.")


def test_periods_without_calls_draw_no_warning():
    assert range_warnings([0, 0.1], [900, 20], Queue(120), Target(0.8, 20)) == []
    assert range_warnings(0, 0, Queue(600), Target(0.8, 20, window=1800)) == []
