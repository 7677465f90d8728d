"""Bounds as formulas in n, Δ and ε. The text that a user reads is the one that is evaluated."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

_SPELLING = str.maketrans(
    {"·": "*", "−": "-", "²": "**2", "³": "**3", "⁴": "**4", "^": "**", "⌈": "ceil(", "⌉": ")"}
)
_OPERATIONS: Mapping[object, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    "ceil": math.ceil,
    "log": lambda x: math.log2(x.numerator) - math.log2(x.denominator) if x > 1 else 0,
    "max": max,
    "min": min,
}


def evaluate(formula: str, n: int, max_degree: int, epsilon: Fraction) -> Fraction:
    """The value of `formula`, exact but for logarithms. They have base 2, and are at least 0.

    >>> evaluate("⌈log(n)⌉ + 0.1·min(Δ, 3)/ε²", n=9, max_degree=5, epsilon=Fraction(1, 2))
    Fraction(26, 5)
    """
    variables = {"n": Fraction(max(n, 1)), "Δ": Fraction(max_degree), "ε": epsilon}

    def value(term: ast.expr) -> Fraction:
        match term:
            case ast.Constant(number):
                return Fraction(str(number))
            case ast.Name(name):
                return variables[name]
            case ast.BinOp(left, sign, right):
                return Fraction(_OPERATIONS[type(sign)](value(left), value(right)))
            case ast.Call(ast.Name(name), arguments):
                return Fraction(_OPERATIONS[name](*map(value, arguments)))
        raise ValueError(f"cannot read {ast.unparse(term)} in the bound {formula}")

    return value(_parsed(formula))


@cache
def _parsed(formula: str) -> ast.expr:
    return ast.parse(formula.translate(_SPELLING), mode="eval").body
