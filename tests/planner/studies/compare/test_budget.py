import math

from hypothesis import given
from hypothesis import strategies as st

from planner.studies.compare.budget import CONFIDENCES, MOST_TRIES, highest_within, next_tries

RISES = st.lists(
    st.sampled_from([0, 0, 1, 2, 40]), min_size=len(CONFIDENCES), max_size=len(CONFIDENCES)
)


@given(RISES, st.integers(0, 700), st.sampled_from(CONFIDENCES), st.sampled_from([0.6, 0.97, 1]))
def test_the_search_finds_what_trying_every_confidence_does(rises, budget, first, reach):
    every = {
        one: 1 + sum(rises[:place]) if one <= reach else math.inf
        for place, one in enumerate(CONFIDENCES)
    }
    costs = {first: every[first]}
    while tries := next_tries(costs, budget):
        costs |= {one: every[one] for one in tries}
    best = max((one for one in CONFIDENCES if every[one] <= budget), default=None)
    assert highest_within(costs, budget) == best
    assert len(costs) <= 1 + MOST_TRIES
