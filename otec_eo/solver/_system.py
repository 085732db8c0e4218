"""A Pyomo block translated, once, to CasADi expressions."""

from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np
from pyomo.core import Constraint, Objective, TraversalStrategy, maximize
from pyomo.core.expr import numeric_expr, relational_expr

_SX = casadi.SX
# These skip the overload resolution that makes `a * b` seven times slower.
_binary, _unary = _SX.binary, _SX.unary

_NAMED = "exp log sqrt sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh floor ceil"
_FUNCTIONS = {name: getattr(casadi, f"OP_{name.upper()}") for name in _NAMED.split()}
_FUNCTIONS["abs"] = casadi.OP_FABS
_OPERATORS = (
    (numeric_expr.ProductExpression, casadi.OP_MUL),
    (numeric_expr.DivisionExpression, casadi.OP_DIV),
    (numeric_expr.PowExpression, casadi.OP_POW),
    (numeric_expr.SumExpression, casadi.OP_ADD),
    (numeric_expr.MaxExpression, casadi.OP_FMAX),
    (numeric_expr.MinExpression, casadi.OP_FMIN),
    (relational_expr.EqualityExpression, casadi.OP_EQ),
)


class UnsupportedModelError(ValueError):
    """The model has something that a smooth continuous solver cannot take."""


@dataclass(frozen=True)
class Row:
    """One relation ``left − right == 0`` (or ``≤ 0``) of a constraint."""

    constraint: Any
    #: The two sides in Pyomo, then each in CasADi.
    sides: tuple[Any, Any]
    left: Any
    right: Any
    is_equality: bool
    #: The variables in the row; those that stand alone on its left and right, if any.
    variables: frozenset[int]
    left_variable: int | None
    right_variable: int | None
    #: Whether the left side is a variable that the right side does not mention.
    is_explicit: bool
    #: +1 if raising the constraint's bound raises ``right − left``, otherwise −1.
    orientation: int


def active_parts(block: Any) -> list[Any]:
    """Active constraints and objectives, those of inner blocks first."""
    inner_first = TraversalStrategy.PostfixDepthFirstSearch
    return [
        data
        for part in block.block_data_objects(active=True, descent_order=inner_first)
        for component in part.component_map((Constraint, Objective), active=True).values()
        for data in component.values()
        if data.active
    ]


class System:
    """Every variable and mutable parameter is a symbol, so holding one needs no new translation."""

    def __init__(self, block: Any, also: Any = ()) -> None:
        self.variables: list[Any] = []
        self.symbols: list[Any] = []
        self.rows: list[Row] = []
        self.objective: Any = None
        self.pyomo_objective: Any = 0.0
        self.objective_sign = 1.0
        self.parts = active_parts(block)
        self._index: dict[int, int] = {}
        self._constants: dict[float, Any] = {}
        self._operators: dict[type, int | None] = {}
        self._memo: dict[int, Any] = {}
        self._seen: set[int] = set()
        for variable in also:
            self._symbol(variable)
        for part in self.parts:
            self._memo = {}
            try:
                self._add_objective(part) if part.ctype is Objective else self._add_constraint(part)
            except UnsupportedModelError as cause:
                raise UnsupportedModelError(f"{part.name}: {cause}") from None
        self._memo = {}

    def index(self, variable: Any) -> int:
        return self._index[id(variable)]

    def values(self) -> np.ndarray:
        return np.array([v.value for v in self.variables], dtype=float)

    def held(self) -> np.ndarray:
        return np.array([v.is_fixed() for v in self.variables], dtype=bool)

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        pairs = [v.bounds if v.is_variable_type() else (None, None) for v in self.variables]
        lower, upper = np.array(pairs, dtype=float).reshape(-1, 2).T
        return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)

    def store(self, values: np.ndarray) -> None:
        """Write values to the Pyomo variables that are not fixed."""
        for variable, value in zip(self.variables, values.tolist(), strict=True):
            if not variable.is_fixed():
                variable.set_value(value, skip_validation=True)

    def _add_objective(self, objective: Any) -> None:
        if self.objective is not None:
            raise UnsupportedModelError("a second active objective. Deactivate all but one.")
        self.objective, self.pyomo_objective = self._translate(objective.expr), objective.expr
        self.objective_sign = -1.0 if objective.sense == maximize else 1.0

    def _add_constraint(self, constraint: Any) -> None:
        relation = constraint.expr
        is_equality = isinstance(relation, relational_expr.EqualityExpression)
        sides = relation.args
        body = constraint.to_bounded_expression()[1]
        if len(sides) == 3 and constraint.equality:
            sides, is_equality = sides[1:], True
        for left, right in zip(sides, sides[1:], strict=False):  # noqa: RUF007
            if any(
                side is None or (type(side) is float and np.isinf(side)) for side in (left, right)
            ):
                continue
            self._seen = set()
            right_side = self._translate(right)
            alone = [self.index(self._note(s)) if _is_variable(s) else None for s in (left, right)]
            is_explicit = alone[0] is not None and alone[0] not in self._seen
            left_side = self._translate(left)
            row = Row(
                constraint=constraint,
                sides=(left, right),
                left=left_side,
                right=right_side,
                is_equality=is_equality,
                variables=frozenset(self._seen),
                left_variable=alone[0],
                right_variable=alone[1],
                is_explicit=is_explicit,
                orientation=-1 if body is right else 1,
            )
            self.rows.append(row)

    def _note(self, variable: Any) -> Any:
        if id(variable) not in self._index:
            if variable.is_variable_type() and not (variable.fixed or variable.is_continuous()):
                raise UnsupportedModelError(
                    f"{variable.name} is an integer or binary variable, and IPOPT takes only "
                    "continuous ones. Fix it, relax its domain, or use a MINLP solver."
                )
            self._index[id(variable)] = len(self.variables)
            self.variables.append(variable)
            # CasADi's common-subexpression pass can confuse symbols that share a name.
            self.symbols.append(_SX.sym(f"v{len(self.symbols)}"))
        return variable

    def _symbol(self, variable: Any) -> Any:
        index = self.index(self._note(variable))
        self._seen.add(index)
        return self.symbols[index]

    def _translate(self, node: Any) -> Any:
        kind = type(node)
        if kind is float or kind is int:
            return self._constant(node)
        known = self._memo.get(id(node))
        if known is not None:
            return known
        if kind not in self._operators:
            self._operators[kind] = next((op for k, op in _OPERATORS if issubclass(kind, k)), None)
        operator = self._operators[kind]
        if operator is None:
            result = self._translate_other(node)
        else:
            first, *rest = node.args or [0]
            result = self._translate(first)
            for argument in rest:
                result = _binary(operator, result, self._translate(argument))
        self._memo[id(node)] = result
        return result

    def _translate_other(self, node: Any) -> Any:
        if not hasattr(node, "is_expression_type"):
            return self._constant(float(node))
        if not node.is_expression_type():
            is_symbol = node.is_variable_type() or (
                node.is_parameter_type() and not node.is_constant()
            )
            return self._symbol(node) if is_symbol else self._constant(node())  # a unit is 1
        if node.is_named_expression_type():
            return self._translate(node.expr)
        if isinstance(node, numeric_expr.ExternalFunctionExpression):
            raise UnsupportedModelError(
                f"calls the external function {node.getname()}, which has no algebraic form to "
                "differentiate. Replace it with a fit, or use an IPOPT executable."
            )
        arguments = [self._translate(argument) for argument in node.args]
        if isinstance(node, numeric_expr.NegationExpression):
            return _unary(casadi.OP_NEG, *arguments)
        if isinstance(node, numeric_expr.UnaryFunctionExpression):
            name = node.getname()
            return (
                casadi.log10(*arguments)
                if name == "log10"
                else _unary(_FUNCTIONS[name], *arguments)
            )
        if isinstance(node, numeric_expr.Expr_ifExpression):
            return casadi.if_else(*arguments)
        if isinstance(node, relational_expr.InequalityExpression):
            return _binary(casadi.OP_LT if node.strict else casadi.OP_LE, *arguments)
        raise UnsupportedModelError(f"{type(node).__name__} is not supported. Reformulate it.")

    def _constant(self, number: float) -> Any:
        known = self._constants.get(number)
        if known is None:
            known = self._constants[number] = _SX(float(number))
        return known


def _is_variable(node: Any) -> bool:
    return hasattr(node, "is_variable_type") and node.is_variable_type()
