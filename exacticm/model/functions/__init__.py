"""The functions that expressions are built from, one family in each file."""

from exacticm.model.functions.base import Function
from exacticm.model.functions.exponentials import CappedExp, Exp, Log, LogSumExp, XLogX
from exacticm.model.functions.perspectives import Mean, Perspective
from exacticm.model.functions.powers import ABS, SQUARE, AbsPower, Huber, Max, Norm, Power, RoundedCone
from exacticm.model.functions.products import Product, Scale

__all__ = [
    "ABS",
    "SQUARE",
    "AbsPower",
    "CappedExp",
    "Exp",
    "Function",
    "Huber",
    "Log",
    "LogSumExp",
    "Max",
    "Mean",
    "Norm",
    "Perspective",
    "Power",
    "Product",
    "RoundedCone",
    "Scale",
    "XLogX",
]
