from mcbench.estimator.python.api import complete as complete
from mcbench.estimator.python.api import draws as draws
from mcbench.estimator.python.api import expected_errors as expected_errors
from mcbench.estimator.python.api import intervals as intervals
from mcbench.estimator.python.api import schema as schema
from mcbench.estimator.python.imputer import LowRankImputer as LowRankImputer
from mcbench.estimator.python.model import fit as fit
from mcbench.estimator.python.model import load as load
from mcbench.experiments import run as run

__version__: str
