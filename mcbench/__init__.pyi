from mcbench.estimator.api import complete as complete
from mcbench.estimator.api import intervals as intervals
from mcbench.estimator.imputer import LowRankImputer as LowRankImputer
from mcbench.estimator.recommender import fit as fit
from mcbench.estimator.recommender import load as load
from mcbench.experiments import run as run

__version__: str
