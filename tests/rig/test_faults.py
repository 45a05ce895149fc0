"""The short form of the campaign in benchmarks/faults.py."""

import numpy as np
import pytest

from benchmarks.faults import FATAL, LIMIT, Run

UNDER_WAY = 1.3  # s; even the slowest bus has armed by then


@pytest.mark.parametrize("fault", FATAL)
def test_each_fault_alone_ends_unpowered_in_time(fault):
    outcome = Run(len(fault), (UNDER_WAY, fault)).outcome()
    assert outcome.was_moving and outcome.seconds <= LIMIT


def test_so_do_random_ones_alone_and_in_pairs():
    outcomes = [Run(seed).outcome() for seed in range(60)]
    assert [outcome for outcome in outcomes if outcome.seconds > LIMIT] == []
    assert sum(outcome.was_moving and len(outcome.faults) == 2 for outcome in outcomes) > 20


@pytest.mark.parametrize("seed", range(4))
def test_asking_again_does_not_put_off_the_watchdog_for_too_long(seed):
    for later in np.arange(0.1, 0.3, 0.02):
        plan = (UNDER_WAY, "replies lost"), (UNDER_WAY + later, "killed kernel or pulled cable")
        assert Run(seed, *plan).outcome().seconds <= LIMIT


def test_the_campaign_notices_a_motor_that_runs_on():
    run = Run(0, (UNDER_WAY, "killed kernel or pulled cable"))
    run.servo.faulty_watchdog = True
    assert run.outcome().seconds > LIMIT
