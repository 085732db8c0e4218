"""What every component shares: named quantities, documented equations and starting values."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, NamedTuple, TypeVar

from pyomo.core import Constraint, Var, value
from pyomo.core.base.block import ScalarBlock
from pyomo.core.base.units_container import units

from otec_eo import kinds
from otec_eo._algebra import Value
from otec_eo.kinds import Kind

Role = Literal["parameter", "hardware", "control", "result"]
"""Off-design holds every quantity whose role is not "result" at its design value."""

_C = TypeVar("_C", bound="Component")


class Span(NamedTuple):
    """The values that a quantity can physically take."""

    low: float = -math.inf
    high: float = math.inf
    excludes_low: bool = False


ANY, NON_NEGATIVE, POSITIVE = Span(), Span(0.0), Span(0.0, excludes_low=True)
SHARE, EFFICIENCY = Span(0.0, 1.0), Span(0.0, 1.0, excludes_low=True)
_SIGNED = (kinds.TEMPERATURE_DIFFERENCE, kinds.NUMBER, kinds.FRACTION, kinds.SPECIFIC_ENERGY)
_ADDITIVE = (kinds.MASS_FLOW, kinds.POWER, kinds.AREA, kinds.CONDUCTANCE)


class Implied(NamedTuple):
    """A range that a variable must keep once a spec has freed or bounded some quantity."""

    variable: Any
    span: Span
    #: Whether holding that quantity in a design has the same effect.
    even_if_held: bool = False


@dataclass(frozen=True, eq=False)
class Quantity:
    """A variable that a case can hold, bound, free or optimise by name."""

    variable: Any
    kind: Kind
    role: Role
    span: Span
    #: Held at this value unless a case says otherwise...
    default: float | None = None
    #: ...or gives a spec to one of these variables.
    unless: tuple[Any, ...] = ()
    #: The default gives way only while these are held.
    while_held: tuple[Any, ...] = ()
    implies: Implied | None = None
    #: What a value outside the span is, as an error puts it.
    beyond: str = "outside its range"
    #: The range in which to optimise it, where a change of structure brings it into a case.
    choices: Span | None = None
    #: If any, the variables that a spec for this name goes to.
    applies_to: tuple[Any, ...] = ()

    @property
    def is_additive(self) -> bool:
        return self.kind in _ADDITIVE and self.role != "parameter"


@dataclass(frozen=True, eq=False)
class Check:
    """A range that a solution should lie in. The message may use ``{value}`` and ``{place}``."""

    variable: Any
    kind: Kind
    low: float
    high: float
    message: str
    is_fatal: bool = False


@dataclass(frozen=True)
class Ladder:
    """The rough state of a cycle, in SI, from which components guess their outlets."""

    high_pressure: float
    low_pressure: float
    flow: float
    #: The overall mass fraction of a mixture's second component.
    impurity: float
    #: The vapour quality leaving the evaporator.
    quality: float


class Component(ScalarBlock):
    """A Pyomo block of equations in named quantities.

    A quantity is a `Var` of the block. One declared without a ``doc`` is internal: it has no
    name in cases or results.
    """

    def __init__(self) -> None:
        super().__init__(concrete=True)
        self._quantities: dict[str, Quantity] = {}
        self._checks: list[Check] = []
        self._steps: list[Any] = []

    def add_component(self, name: str, val: Any) -> None:
        super().add_component(name, val)
        if isinstance(val, Component):
            self._steps.append(val)

    def variable(
        self,
        name: str,
        kind: Kind,
        start: Value,
        doc: str = "",
        span: Span = POSITIVE,
        role: Role = "result",
    ) -> Any:
        """Add an unknown, bounded by ``span``, that starts from a number or an expression."""
        bounds = [None if math.isinf(bound) else bound for bound in span[:2]]
        variable = self._add(name, kind, doc, span, role, bounds=tuple(bounds))
        if isinstance(start, float | int):
            variable.set_value(start, skip_validation=True)
        else:
            self.start_at(variable, start)
        return variable

    def parameter(
        self,
        name: str,
        kind: Kind,
        default: float,
        doc: str,
        span: Span = POSITIVE,
        role: Role = "parameter",
    ) -> Any:
        """Add an input that is held at ``default`` until a case or its user says otherwise."""
        variable = self.variable(name, kind, default, doc, span, role)
        self.declare(name, default=default)
        return variable

    def define(
        self,
        name: str,
        kind: Kind,
        expression: Value,
        doc: str = "",
        span: Span | None = None,
        role: Role = "result",
    ) -> Any:
        """Add a variable and the equation that gives it. ``span`` only vets values held for it."""
        variable = self._add(name, kind, doc, span or (ANY if kind in _SIGNED else POSITIVE), role)
        self.equation(f"{name}_definition", variable == expression, doc or name.replace("_", " "))
        self.start_at(variable, expression)
        return variable

    def equation(self, name: str, relation: Any, doc: str) -> None:
        """Add a named constraint."""
        self.add_component(name, Constraint(expr=relation, doc=doc))

    def declare(self, name: str, **changes: Any) -> None:
        """Change a quantity's ``role``, ``default`` or ``unless``; a default holds it at once."""
        quantity = self._quantities[name] = replace(self._quantities[name], **changes)
        if "default" in changes:
            quantity.variable.fixed = quantity.default is not None
            if quantity.default is not None:
                quantity.variable.set_value(quantity.default, skip_validation=True)

    def hide(self, *names: str) -> None:
        """Make quantities internal."""
        for name in names:
            del self._quantities[name]

    def link(self, name: str, expression: Value) -> None:
        """Let an equation, not a default, give one of this component's inputs."""
        self.declare(name, default=None, role="result")
        self.equation(f"{name}_link", self.component(name) == expression, "Set by the plant")
        self.start_first(self.component(name), expression)

    def check(
        self,
        variable: Any,
        kind: Kind,
        message: str,
        low: float = -math.inf,
        high: float = math.inf,
        is_fatal: bool = False,
    ) -> None:
        """Warn of, or if fatal refuse, a solution in which ``variable`` leaves a range."""
        self._checks.append(Check(variable, kind, low, high, message, is_fatal))

    def start_at(self, variable: Any, expression: Value) -> None:
        """Start a variable from an expression of those that were given their start before it."""
        self._steps.append((variable, expression))

    def start_first(self, variable: Any, expression: Value) -> None:
        """`start_at`, ahead of all else in this component."""
        self._steps.insert(0, (variable, expression))

    def guess(self, ladder: Ladder) -> None:
        """Set starting values for the outlets from those of the inlets."""

    @property
    def energy_added(self) -> Value:
        """Heat and work that the component gives its streams from outside."""
        return 0.0

    def settle(self) -> None:
        """Give every free variable its starting value, once the ports have theirs."""
        for step in self._steps:
            if isinstance(step, Component):
                step.settle()
            elif not step[0].fixed:
                set_start(step[0], _evaluate(step[1]))

    def quantities(self) -> dict[str, Quantity]:
        """Every named quantity here and below, by its dotted name."""
        found = dict(self._quantities)
        for step in self._steps:
            if isinstance(step, Component):
                prefix = step.local_name.removesuffix("_state")
                found |= {f"{prefix}.{name}": q for name, q in step.quantities().items()}
        return found

    def parts(self, kind: type[_C]) -> Iterator[_C]:
        """This component and those below it that are of a class, in the order of their adding."""
        if isinstance(self, kind):
            yield self
        for step in self._steps:
            if isinstance(step, Component):
                yield from step.parts(kind)

    def _add(self, name: str, kind: Kind, doc: str, span: Span, role: Role, **options: Any) -> Any:
        variable = Var(units=_pyomo_unit(kind.unit), doc=doc or None, initialize=None, **options)
        self.add_component(name, variable)
        variable.set_value(1.0, skip_validation=True)
        if doc:
            self._quantities[name] = Quantity(variable, kind, role, span)
        return variable


def set_start(variable: Any, number: float) -> None:
    """Give a variable a starting value within its bounds, unless it is held."""
    if not variable.fixed and math.isfinite(number):
        low, high = variable.bounds
        number = number if low is None else max(number, low)
        variable.set_value(
            float(number if high is None else min(number, high)), skip_validation=True
        )


def _evaluate(expression: Value) -> float:
    try:
        number = _walk(expression)
    except (ArithmeticError, ValueError, TypeError):  # a rough start may leave a formula's domain
        return math.nan
    return math.nan if isinstance(number, complex) else number


def _walk(node: Value) -> float:
    """Pyomo's `value`, at a third of its cost: these expressions are shallow enough to recurse."""
    if type(node) is float or type(node) is int:
        return node
    if hasattr(node, "args"):
        return node._apply_operation([_walk(argument) for argument in node.args])
    return value(node)


@cache
def _pyomo_unit(unit: str) -> Any:
    """Money and angles are pure numbers: defining USD would change every model's registry."""
    if unit in ("1", "rad", "kg/kg", "USD", "USD/year", "USD/kWh"):
        return units.dimensionless
    return getattr(units, unit.replace("USD", "1").replace("rad", "1"))
