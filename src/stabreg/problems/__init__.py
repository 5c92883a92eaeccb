"""The paper's four test problems and six other classical ones, written from their equations."""

from stabreg.problems._baart import baart
from stabreg.problems._deriv2 import deriv2
from stabreg.problems._foxgood import foxgood
from stabreg.problems._gravity import gravity
from stabreg.problems._heat import heat
from stabreg.problems._i_laplace import i_laplace
from stabreg.problems._phillips import phillips
from stabreg.problems._problem import Problem
from stabreg.problems._shaw import shaw
from stabreg.problems._spikes import spikes
from stabreg.problems._wing import wing

__all__ = [
    "Problem",
    "baart",
    "deriv2",
    "foxgood",
    "gravity",
    "heat",
    "i_laplace",
    "phillips",
    "shaw",
    "spikes",
    "wing",
]
