import numpy as np

from requirements_models.forecasting.weekday_samples import weekday_samples, without_closed_days


def test_a_day_without_calls_was_closed_only_on_a_weekday_that_has_ten():
    history = np.tile([10.0, 9, 0, 0, 0, 0, 0], 3)[:, None]
    history[7:9] = 0
    assert np.flatnonzero(np.isnan(without_closed_days(history))).tolist() == [7]
    assert history[7] == 0


def test_a_sample_needs_four_known_weeks_and_a_call():
    history = np.zeros((28, 3))
    history[2::7] = [[1, 5, 0], [2, np.nan, 0], [0, 5, 0], [4, 5, 0]]
    samples = weekday_samples(history)
    assert {key: calls.tolist() for key, calls in samples.items()} == {(2, 0): [1, 2, 0, 4]}
