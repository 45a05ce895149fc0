from dataclasses import replace

import numpy as np
import pytest

from labkit.geometry import between, compose
from labkit.mobile import Edge, PoseGraph, chi_squared
from labkit.mobile._maps.drift import Routes
from labkit.mobile._maps.pose_graph import difference

ANGLES = np.linspace(0, 2 * np.pi, 12, endpoint=False)
CIRCLE = np.column_stack([5 * np.sin(ANGLES), 5 - 5 * np.cos(ANGLES), ANGLES])
NOISE = np.array([0.03, 0.01, 0.005])


def edge(a, b):
    return Edge(a, b, between(CIRCLE[a], CIRCLE[b]), np.diag(NOISE**2))


def ring():
    rough = CIRCLE + np.random.default_rng(0).normal(0, 0.3, CIRCLE.shape) * (ANGLES > 0)[:, None]
    return PoseGraph.of(rough, [*(edge(k, k + 1) for k in range(11)), edge(0, 11)])


def test_the_jacobian_is_the_residuals_derivative():
    graph = ring()
    nudges = 1e-6 * np.eye(36).reshape(36, 12, 3)
    changes = [
        replace(graph, poses=graph.poses + n).residuals() - graph.residuals() for n in nudges
    ]
    assert graph.jacobian().toarray() == pytest.approx(
        np.reshape(changes, (36, -1)).T / 1e-6, abs=1e-4
    )


def test_exact_edges_give_back_the_true_poses():
    assert np.abs(difference(ring().optimised().poses, CIRCLE)).max() < 1e-4


def test_a_false_loop_bends_the_plain_fit_and_stands_out_in_the_robust_one():
    graph = replace(ring(), poses=CIRCLE).with_edges([edge(2, 8)._replace(motion=np.zeros(3))])
    assert np.abs(graph.optimised().poses - CIRCLE)[:, :2].max() > 2
    robust = graph.optimised(outlier=10)
    assert np.abs(robust.poses - CIRCLE)[:, :2].max() < 0.05
    assert chi_squared(robust.residuals(), robust.covariances).argmax() == 12


def test_a_routes_covariance_is_that_of_noisy_edges_whichever_way_they_point():
    predicted = Routes(ring(), goal=9).predict(2)  # back through 1 and 0, over the loop, back again
    rng, ends = np.random.default_rng(0), np.zeros((20_000, 3))
    for a, b, forward in [(1, 2, 0), (0, 1, 0), (0, 11, 1), (10, 11, 0), (9, 10, 0)]:
        noisy = edge(a, b).motion + rng.normal(0, NOISE, ends.shape)
        ends = compose(ends, noisy if forward else between(noisy, np.zeros(3)))
    assert predicted.motion == pytest.approx(between(CIRCLE[2], CIRCLE[9]))
    errors = difference(ends, predicted.motion)
    whitened = np.linalg.solve(np.linalg.cholesky(predicted.covariance), errors.T)
    assert np.cov(whitened) == pytest.approx(np.eye(3), abs=0.05)
