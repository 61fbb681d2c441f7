import pytest
from scipy import stats

from planner.engine.trials import is_stuck, next_safety


@pytest.mark.parametrize(("slope", "root"), [(0.6, -2.0), (2.0, 0.7), (9.0, -0.3), (1.0, 4.0)])
def test_a_few_guesses_find_the_level_whatever_the_slope(slope, root):
    def share(level):
        return stats.norm.cdf(stats.norm.ppf(0.9) + slope * (level - root))

    levels = [0.0]
    for _ in range(6):
        levels.append(next_safety(levels, [share(level) for level in levels], 0.9))
    assert min(abs(share(level) - 0.9) for level in levels) < 0.006


def test_a_lucky_pass_below_a_miss_does_not_pull_the_guess_down():
    assert 0.2 < next_safety([0.1, 0.2, 0.5], [0.91, 0.88, 0.97], 0.9) < 0.5


def test_stuck_means_no_gain_from_a_large_rise():
    assert is_stuck([0, 1], [0.80, 0.801], miss=0.1)
    assert not is_stuck([0, 0.2], [0.80, 0.801], miss=0.1)
    assert not is_stuck([0, 1], [0.70, 0.80], miss=0.1)
