"""The forms in which each paper's module reports what it prints and claims."""

from typing import NamedTuple

NOT_ESTABLISHED = "not established"


class Printed(NamedTuple):
    """One printed result beside ours. The ``cause`` is reported only if the two disagree."""

    place: str
    case: str
    quantity: str
    text: str  # exactly as printed, since the number of digits matters
    computed: float
    cause: str = NOT_ESTABLISHED


class PricedPolicy(NamedTuple):
    """What a printed policy is said to cost, what it really costs, and what the best one costs."""

    place: str
    case: str
    printed_cost: float
    true_cost: float
    optimal_cost: float


class Claim(NamedTuple):
    """One of a paper's conclusions, in our words, and what an experiment says of it."""

    statement: str
    verdict: str
    evidence: str


class EquationNote(NamedTuple):
    """Something that a reader of the paper's algebra should know."""

    place: str
    note: str


def verdict(*parts: object) -> str:
    """Judge a claim from the outcome of testing each part of it.

    >>> verdict(True, True), verdict(True, False), verdict(False)
    ('holds', 'holds in part', 'fails')
    """
    return "holds" if all(parts) else "holds in part" if any(parts) else "fails"


def decimals(text: str) -> int:
    """The number of digits printed after the point."""
    return len(text.partition(".")[2])
