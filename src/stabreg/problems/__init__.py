"""The paper's four test problems, written from their equations."""

from stabreg.problems._gravity import gravity
from stabreg.problems._heat import heat
from stabreg.problems._phillips import phillips
from stabreg.problems._problem import Problem
from stabreg.problems._shaw import shaw

__all__ = ["Problem", "gravity", "heat", "phillips", "shaw"]
