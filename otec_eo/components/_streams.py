"""Ports, the connections between them, and the base of components that one stream passes."""

from dataclasses import dataclass
from typing import Any

from pyomo.core import value
from pyomo.network.port import ScalarPort

from otec_eo import kinds
from otec_eo._algebra import Value
from otec_eo.components._base import Component, Ladder, set_start
from otec_eo.components._states import FluidState, WaterState
from otec_eo.properties import Water, WorkingFluid

Medium = Water | WorkingFluid


class Stream(ScalarPort):
    """A Pyomo port of ``flow_mass``, ``pressure``, ``enth_mass`` and a mixture's ``composition``.

    The rest of its state, such as ``temperature`` and ``quality``, is reached as attributes too.
    """

    def __getattr__(self, name: str) -> Any:
        state = self.__dict__.get("state")
        if state is None or name.startswith("_"):
            raise AttributeError(name)
        return getattr(state, name)

    def start_from(self, flow: float, pressure: float, enthalpy: float, impurity: float) -> None:
        """Set the starting values, in SI."""
        set_start(self.flow_mass, flow)
        self.state.place(pressure, enthalpy, impurity)

    def starting_values(self) -> tuple[float, float, float, float]:
        """Flow, pressure, enthalpy and impurity as they stand."""
        return self.flow_mass.value, self.pressure.value, self.enth_mass.value, value(self.impurity)

    def start_like(self, other: "Stream") -> None:
        for mine, theirs in zip(self._carried(), other._carried(), strict=True):
            set_start(mine, theirs.value)

    def _carried(self) -> list[Any]:
        mixed = [self.impurity] if "composition" in self.vars else []
        return [self.flow_mass, self.pressure, self.enth_mass, *mixed, *self.coordinates()]


class Equipment(Component):
    """A component with ports."""

    def __init__(self) -> None:
        super().__init__()
        self.inlets: list[Stream] = []
        self.outlets: list[Stream] = []
        self._shed: list[Value] = []

    def add_inlet(self, name: str, medium: Medium, doc: str = "") -> Stream:
        self.inlets.append(self._add_stream(name, medium, doc))
        return self.inlets[-1]

    def add_outlet(self, name: str, medium: Medium, doc: str = "") -> Stream:
        """``doc``, such as "at the outlet", gives the state's temperature and pressure names."""
        self.outlets.append(self._add_stream(name, medium, doc))
        return self.outlets[-1]

    def initialize(self) -> None:
        """Give equipment that stands alone its starting values, from what is fixed at
        its inlets.
        """
        for port in self.inlets:
            port.state.place_as_fixed()
        flow, pressure, _, impurity = self.inlets[0].starting_values()
        self.guess(Ladder(1.4 * pressure, pressure / 1.4, flow, impurity, 1.0))
        self.settle()

    def shed(self, inlet: Stream, dissipated: Value) -> Value:
        """How much of the heat of friction, per kilogram, a stream gives to its surroundings."""
        if not isinstance(inlet.medium, Water) or inlet.medium.keeps_friction_heat:
            return 0.0
        self._shed.append(inlet.flow_mass * dissipated)
        return dissipated

    @property
    def heat_shed(self) -> Value:
        return sum(self._shed)

    def conserve(self, name: str, inlet: Stream, outlet: Stream) -> None:
        """Flow and composition pass unchanged."""
        self.equation(f"{name}_balance", outlet.flow_mass == inlet.flow_mass, "Mass is conserved")
        if "composition" in inlet.vars:
            relation = outlet.impurity == inlet.impurity
            self.equation(f"{name}_composition_balance", relation, "Composition is unchanged")

    def _add_stream(self, name: str, medium: Medium, doc: str) -> Stream:
        state = WaterState(medium) if isinstance(medium, Water) else FluidState(medium, doc)
        state.variable("flow_mass", kinds.MASS_FLOW, 1.0)
        self.add_component(f"{name}_state", state)
        members = ("flow_mass", "pressure", "enth_mass", "composition")
        port = Stream(initialize={m: state.component(m) for m in members if hasattr(state, m)})
        self.add_component(name, port)
        port.state = state
        return port


class Passage(Equipment):
    """Equipment with one ``inlet`` and one ``outlet``, and their mass balance."""

    def __init__(self, medium: Medium, inlet_doc: str = "") -> None:
        super().__init__()
        self.add_inlet("inlet", medium, inlet_doc)
        self.add_outlet("outlet", medium, "at the outlet")
        self.conserve("mass", self.inlet, self.outlet)

    def guess(self, ladder: Ladder) -> None:
        self.outlet.start_like(self.inlet)


@dataclass(frozen=True, eq=False)
class Connection:
    source: Stream
    target: Stream


class Flowsheet(Component):
    """A block in which equipment is connected."""

    def __init__(self) -> None:
        super().__init__()
        self.connections: list[Connection] = []

    def connect(self, *path: Any, closes_loop: bool = False) -> None:
        """Join each item's outlet to the next one's inlet. An item is equipment or a port.

        Equal coordinates say what an `Arc` says, and need no flash. Round a closed loop one
        balance of mass, and one of composition, follow from the rest: ``closes_loop`` leaves them
        out of the last joint, and checks them after the solve.
        """
        for i in range(1, len(path)):
            source = path[i - 1] if isinstance(path[i - 1], Stream) else path[i - 1].outlet
            target = path[i] if isinstance(path[i], Stream) else path[i].inlet
            self._join(source, target, closes_loop and i == len(path) - 1)

    def _join(self, source: Stream, target: Stream, closes_loop: bool) -> None:
        between = f"{source.name} to {target.name}"
        if source.medium != target.medium:
            raise ValueError(f"Cannot connect {between}: they carry different fluids.")
        if any({id(source), id(target)} & {id(c.source), id(c.target)} for c in self.connections):
            raise ValueError(f"Cannot connect {between}: one is in use. Add a Mixer or Splitter.")
        self.connections.append(Connection(source, target))
        ends = ([port.flow_mass, *port.coordinates()] for port in (source, target))
        for upstream, downstream in zip(*ends, strict=True):
            name = f"joint{len(self.connections)}_{upstream.local_name}"
            if closes_loop and upstream.local_name in ("flow_mass", "log_liquid_impurity"):
                gap = self.define(f"{name}_gap", kinds.NUMBER, downstream / upstream - 1)
                message = "The loop in {place} does not close: a balance is out by {value}."
                self.check(gap, kinds.NUMBER, message, -1e-8, 1e-8, is_fatal=True)
            else:
                self.equation(name, downstream == upstream, f"Joins {between}")
