from mcbench.linalg.device import DEVICES
from mcbench.solvers.base import Scope, solver
from mcbench.solvers.matrix.soft_impute import SoftImpute


@solver("generalized-soft-impute", solves=Scope(penalties=None), devices=DEVICES)
class GeneralizedSoftImpute(SoftImpute):
    """Soft-Impute's iteration with any spectral penalty: its equation 24, and Adaptive-Impute's equation 10."""
