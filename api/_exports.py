"""The public names. Whatever is listed here is promised to users."""

from wakeproof._certify import Certification, certify
from wakeproof._check import check, exact_analysis
from wakeproof._compare import Comparison, compare
from wakeproof._prove import Proofs, prove
from wakeproof._results import Findings
from wakeproof._run import (
    Run,
    approximate_maximum_matching,
    approximate_vertex_cover,
    fractional_matching,
    maximal_independent_set,
)
from wakeproof._simulate import Simulation, simulate
from wakeproof._sweep import Sweep, sweep
from wakeproof._verify import verify
from wakeproof.checkers.search.exact import ExactAnalysis
from wakeproof.checkers.search.findings import ClaimResult, Counterexample
from wakeproof.formats.graphs.reading import read_graph
from wakeproof.impl.matching.budget import Budget
from wakeproof.impl.matching.delta_maximal import BlackBox
from wakeproof.impl.model.meters import StageCost
from wakeproof.impl.model.node import Bounds, Node, Program
from wakeproof.impl.records import Cost
from wakeproof.spec.claims import Claim
from wakeproof.spec.errors import (
    Inconclusive,
    InfeasibleBudget,
    InputError,
    InvalidAnswer,
    ModelViolation,
    WakeproofError,
)
from wakeproof.spec.graph import Graph
from wakeproof.spec.witness import Witness

__all__ = [
    "BlackBox",
    "Bounds",
    "Budget",
    "Certification",
    "Claim",
    "ClaimResult",
    "Comparison",
    "Cost",
    "Counterexample",
    "ExactAnalysis",
    "Findings",
    "Graph",
    "Inconclusive",
    "InfeasibleBudget",
    "InputError",
    "InvalidAnswer",
    "ModelViolation",
    "Node",
    "Program",
    "Proofs",
    "Run",
    "Simulation",
    "StageCost",
    "Sweep",
    "WakeproofError",
    "Witness",
    "approximate_maximum_matching",
    "approximate_vertex_cover",
    "certify",
    "check",
    "compare",
    "exact_analysis",
    "fractional_matching",
    "maximal_independent_set",
    "prove",
    "read_graph",
    "simulate",
    "sweep",
    "verify",
]
