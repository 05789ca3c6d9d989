from itertools import islice

import numpy as np
import pytest
from scipy.optimize import minimize, rosen, rosen_der

from mcbench.solvers.descent import conjugate_gradient, lbfgs


def test_lbfgs_takes_scipys_steps_past_its_memory():
    rng = np.random.default_rng(0)
    curvatures, centre = np.geomspace(1, 1.9, 40), rng.normal(size=40) / 6

    def function(x):
        return curvatures @ (x - centre) ** 2 / 2, curvatures * (x - centre)

    theirs = []
    minimize(
        function, np.zeros(40), jac=True, method="L-BFGS-B", callback=theirs.append, tol=0, options={"maxiter": 14}
    )
    ours = np.array(list(islice(lbfgs(function, np.zeros(40)), 14)))
    np.testing.assert_allclose(*(np.linalg.norm(each - centre, axis=1) for each in (ours, theirs)), rtol=1e-3)


@pytest.mark.parametrize("method", [lbfgs, conjugate_gradient])
def test_rosenbrocks_valley(method):
    *_, last = islice(method(lambda x: (rosen(x), rosen_der(x)), np.zeros(8)), 2000)
    np.testing.assert_allclose(last, 1, atol=1e-6)
