"""A step of each method of exact recovery, against dense arrays."""

import numpy as np
from numpy.testing import assert_allclose

from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Dense
from mcbench.linalg.tangent import Tangent
from tests.solvers.test_matrix_methods import arrays, fixed_rank, iterates, with_spectrum

SHAPE = m, n = 9, 7


def truncated(array):
    return with_spectrum(array, lambda s: s * (np.arange(len(s)) < 2))


def start():
    problem = fixed_rank(shape=SHAPE)
    seen, filled = arrays(problem)
    u, s, vt = np.linalg.svd(filled / seen.mean())
    return problem, seen, filled, u[:, :2], s[:2], vt[:2].T


def test_the_tangent_space_projects_and_retracts():
    _, _, filled, u, s, v = start()
    space, z = Tangent(LowRank(u, s, v)), filled[::-1]
    projected = z - (np.eye(m) - u @ u.T) @ z @ (np.eye(n) - v @ v.T)
    vector = space.project(Dense(z))
    assert_allclose(space.matrix(vector).dense(), projected, atol=1e-12)
    assert_allclose(np.linalg.norm(vector), np.linalg.norm(projected))
    assert_allclose(space.retract(vector).dense(), truncated(u * s @ v.T + projected), atol=1e-12)


def test_lrgeomcg_takes_the_step_that_is_exact_in_the_tangent_space():
    problem, seen, filled, u, s, v = start()
    s = s * seen.mean()  # it starts from the zero-filled matrix as it is
    residual = seen * (filled - u * s @ v.T)
    descent = residual - (np.eye(m) - u @ u.T) @ residual @ (np.eye(n) - v @ v.T)
    step = np.sum(descent * residual) / np.sum(seen * descent**2)
    assert_allclose(iterates("lrgeomcg", problem, 1)[0].dense(), truncated(u * s @ v.T + step * descent), atol=1e-9)


def test_a_transported_vector_is_tangent_and_is_unchanged_by_a_change_of_basis():
    _, _, filled, u, s, v = start()
    here = Tangent(LowRank(u, s, v))
    vector = here.project(Dense(filled[::-1]))
    flipped = Tangent(LowRank(u[:, ::-1], s[::-1], v[:, ::-1]))
    assert_allclose(flipped.matrix(flipped.transport(vector, here)).dense(), here.matrix(vector).dense(), atol=1e-12)
    there = Tangent(here.retract(0.1 * vector))
    moved = there.transport(vector, here)
    assert_allclose(there.project(there.matrix(moved)), moved, atol=1e-12)


def test_pursuit_adds_the_leading_pair_of_the_residual_with_an_exact_step():
    problem, seen, filled, *_ = start()
    found = iterates("lrgeomcg-pursuit", problem, 4, inner_steps=2)
    assert [x.rank for x in found] == [1, 1, 1, 2]
    residual = seen * (filled - found[2].dense())
    atom = with_spectrum(residual, lambda s: np.arange(len(s)) < 1)
    expected = found[2].dense() + np.sum(atom * residual) / np.sum(seen * atom**2) * atom
    assert_allclose(found[3].dense(), expected, atol=1e-7)


def test_scaled_gd_scales_each_gradient_by_the_other_factor():
    problem, seen, filled, u, s, v = start()
    a, b = u * s**0.5, v * s**0.5
    pull = 0.5 * seen * (filled - a @ b.T) / seen.mean()
    expected = (a + pull @ b / s) @ (b + pull.T @ a / s).T
    assert_allclose(iterates("scaled-gd", problem, 1)[0].dense(), expected, atol=1e-9)


def test_gnmr_solves_the_linearised_problem():
    problem, seen, filled, u, _, v = start()
    jacobian = np.hstack([np.kron(np.eye(m), v), np.kron(u, np.eye(n))])
    found = np.linalg.lstsq(jacobian[seen.ravel()], (filled + u @ v.T)[seen])[0]
    expected = truncated((jacobian @ found).reshape(SHAPE) - u @ v.T)
    assert_allclose(iterates("gnmr", problem, 1)[0].dense(), expected, atol=1e-8)


def test_matrix_irls_finds_the_least_weighted_norm():
    problem, seen, filled, *_ = start()
    u, s, vt = np.linalg.svd(filled)
    left, right = (np.maximum(np.pad(s, (0, side - len(s))), s[2]) for side in SHAPE)
    inverse = np.kron(u * left @ u.T, vt.T * right @ vt)[:, seen.ravel()]
    expected = truncated((inverse @ np.linalg.solve(inverse[seen.ravel()], filled[seen])).reshape(SHAPE))
    assert_allclose(iterates("matrix-irls", problem, 2, inner_tolerance=1e-12)[1].dense(), expected, atol=1e-8)
