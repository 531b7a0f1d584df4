"""Exact regenerative point analysis of repairable systems.

>>> model = Model('''
...     time continuous
...     param lambda = 0.1, mu = 2
...     state Working up
...     state Failed down
...     Working -> Failed : lambda
...     Failed -> Working : mu
... ''')
>>> model.eval("A")
Fraction(20, 21)
>>> model.eval("A", mu=0.4)
Fraction(4, 5)
"""

from . import _engine
from ._errors import Error, Note, Place, Problem
from ._model import Model, examples
from ._numbers import Approximate
from ._results import ClosedForm, Document, Picture, Result, Table

__version__: str = _engine.VERSION

__all__ = [
    "Approximate",
    "ClosedForm",
    "Document",
    "Error",
    "Model",
    "Note",
    "Picture",
    "Place",
    "Problem",
    "Result",
    "Table",
    "examples",
]
