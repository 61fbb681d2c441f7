"""Parameters with which a test's runs are short."""

from dataclasses import replace

from planner.problem.params import (
    CalibrationParams,
    NamedParams,
    SimulationParams,
    SolveParams,
    WorkerParams,
)

# Fewer simulated weeks, and no new processes.
QUICK = SolveParams(
    simulation=SimulationParams(weeks=(100, 200), replays=(20, 50)),
    workers=WorkerParams(in_process=True),
)
# For a test whose answer does not hang on the simulation.
FEW_WEEKS = replace(QUICK, simulation=SimulationParams(weeks=(50, 50), replays=(10, 10)))
# For a test that needs a roster from the solver, and any will do.
ONE_ROSTER = replace(
    QUICK,
    calibration=CalibrationParams(guesses=1, polished_rosters=0),
    named=NamedParams(seeks_hires=False),
)
