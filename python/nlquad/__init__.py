"""Non-linear quadrature, for samples and functions that decay or grow like an exponential.

>>> import numpy as np
>>> import nlquad
>>> x = np.array([0.0, 1.0, 2.0, 4.0, 8.0])
>>> round(nlquad.integrate(np.exp(-x), x, to=np.inf), 12)
1.0
"""

from ._compare import Comparison, Experiment, Trial, compare
from ._decompose import Decomposition, Term, decompose
from ._errors import AccuracyWarning, Error
from ._family import Shape
from ._fit import Curve, fit
from ._function import ConvergenceError, FunctionIntegral, integrate_function
from ._native import VERSION as _VERSION
from ._options import Options
from ._samples import Extrapolation, Integral, cumulative, integrate, integrate_full, log_integrate
from ._theory import Check, Partials, Report, log_mean, partials, verify
from ._weights import NewtonCotes, newton_cotes

__version__: str = _VERSION

__all__ = [
    "AccuracyWarning",
    "Check",
    "Comparison",
    "ConvergenceError",
    "Curve",
    "Decomposition",
    "Error",
    "Experiment",
    "Extrapolation",
    "FunctionIntegral",
    "Integral",
    "NewtonCotes",
    "Options",
    "Partials",
    "Report",
    "Shape",
    "Term",
    "Trial",
    "compare",
    "cumulative",
    "decompose",
    "fit",
    "integrate",
    "integrate_full",
    "integrate_function",
    "log_integrate",
    "log_mean",
    "newton_cotes",
    "partials",
    "verify",
]

# Tracebacks then show the names by which these are caught.
Error.__module__ = ConvergenceError.__module__ = AccuracyWarning.__module__ = __name__
# And pickles name it so, wherever it may move.
Curve.__module__ = __name__
