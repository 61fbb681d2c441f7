from pathlib import Path

import planner
from tests.params import ONE_ROSTER

SCENARIOS = Path(__file__).parents[1] / "scenarios"


def test_the_example_in_the_checkout_is_what_init_writes(tmp_path):
    planner.init(out=tmp_path / "call_centre.yaml")
    for name in ("call_centre.yaml", "call_centre.csv"):
        assert (tmp_path / name).read_text() == (SCENARIOS / name).read_text()


def test_the_example_gives_a_roster_of_about_sixty_people():
    plan = planner.plan(SCENARIOS / "call_centre.yaml", params=ONE_ROSTER)
    assert 50 < plan.people < 75
    assert plan.service.met
    assert plan.warnings == ()
