"""The solvers. Each reads the same SMT-LIB text, which is also what gets exported.

Limits count a solver's own steps, not seconds, so a busy machine gives the same verdicts.
"""

from dataclasses import dataclass
from typing import Any

import z3

from wakeproof.proofs.engine.terms import context, has_quantifier
from wakeproof.proofs.engine.theorem import Query
from wakeproof.spec.errors import InputError
from wakeproof.spec.symbolic import check, new_context

Z3_STEPS = 100_000_000  # about 20 times what the hardest query takes at its default size
CVC5_STEPS = 10_000_000
_CVC5_QUANTIFIED = {"mbqi": "true"}
_CVC5_GROUND = {
    "decision": "internal",  # far quicker on the counting arguments
    "nl-cov": "true",  # a complete method for polynomials
    "nl-ext": "light",
}
_LARGEST_LIMIT = 2**32 - 1


@dataclass(frozen=True)
class Reply:
    """One of sat, unsat and unknown; z3 adds the model, or why it gave up."""

    answer: str
    model: Any = None
    reason: str = ""


def as_smtlib(query: Query) -> str:
    """A complete SMT-LIB 2 script, whose status line is the expected answer."""
    formula = z3.And(*query.formulas, True)
    script: str = z3.Z3_benchmark_to_smtlib_string(
        formula.ctx_ref(), "", "ALL", query.expected, "", 0, (z3.Ast * 0)(), formula.as_ast()
    )
    return script[script.index("(set-info") :]


def ask_z3(script: str, *, seed: int, effort: float) -> Reply:
    """Solve in a context of its own, so that no answer depends on the queries before it."""
    solver = z3.Solver(ctx=new_context())
    solver.set(random_seed=seed, rlimit=_limit(Z3_STEPS, effort))
    solver.add(z3.parse_smt2_string(_without_status(script), ctx=solver.ctx))
    answer = check(solver)
    if answer == z3.sat:
        return Reply("sat", solver.model().translate(context()))
    if answer == z3.unsat:
        return Reply("unsat")
    return Reply("unknown", None, solver.reason_unknown())


def require_cvc5() -> Any:
    """The cvc5 module, or an error that says how to get it."""
    try:
        import cvc5
    except ImportError:
        raise InputError("--cvc5 needs the cvc5 package: pip install 'wakeproof[cvc5]'") from None
    return cvc5


def ask_cvc5(script: str, *, seed: int, effort: float) -> Reply:
    """A second opinion from a solver that shares no code with z3."""
    cvc5 = require_cvc5()
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("seed", str(seed))
    solver.setOption("rlimit-per", str(_limit(CVC5_STEPS, effort)))
    solver.setOption("incremental", "false")
    for option, value in (_CVC5_QUANTIFIED if has_quantifier(script) else _CVC5_GROUND).items():
        solver.setOption(option, value)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, _without_status(script), "query")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output = command.invoke(solver, parser.getSymbolManager()).strip()
    return Reply(output) if output in ("sat", "unsat") else Reply("unknown", None, output)


def _without_status(script: str) -> str:
    """No solver is told the answer that is hoped for."""
    return script.partition("\n")[2]


def _limit(steps: int, effort: float) -> int:
    return max(1, int(min(steps * effort, _LARGEST_LIMIT)))  # 0 would mean no limit
