"""Pump and motor."""

from otec_eo import kinds
from otec_eo._algebra import ATMOSPHERE, WATT, Value
from otec_eo.components._base import ANY, EFFICIENCY, NON_NEGATIVE, Component, Implied, Ladder, Span
from otec_eo.components._streams import Medium, Passage
from otec_eo.properties import Water


class Pump(Passage):
    """Raises a liquid's pressure. The pump's losses heat the liquid; the motor's do not."""

    #: For starting values: how much of the way to the cycle's high pressure this pump goes.
    starting_share = 1.0

    def __init__(self, medium: Medium) -> None:
        super().__init__(medium)
        inlet, outlet = self.inlet, self.outlet
        self.parameter("efficiency", kinds.FRACTION, 0.8, "Hydraulic efficiency", EFFICIENCY)
        self.parameter("motor_efficiency", kinds.FRACTION, 0.95, "Motor efficiency", EFFICIENCY)
        rise = outlet.pressure - inlet.pressure
        self.define("pressure_rise", kinds.PRESSURE, rise, "Pressure rise", NON_NEGATIVE)
        work = inlet.liquid_volume() * self.pressure_rise / self.efficiency
        self.define("work", kinds.SPECIFIC_ENERGY, work)
        kept = self.work - self.shed(inlet, (1 - self.efficiency) * self.work)
        self.equation("energy_balance", outlet.enth_mass == inlet.enth_mass + kept, "First law")
        electric = self.energy_added / self.motor_efficiency
        self.define("power", kinds.POWER, electric, "Electric power drawn", NON_NEGATIVE)
        add_rating(self)
        message = "{place} would have to lower the pressure: its rise is {value}."
        self.check(self.pressure_rise, kinds.PRESSURE, message, low=-1.0, is_fatal=True)

    @property
    def energy_added(self) -> Value:
        return self.inlet.flow_mass * self.work

    def guess(self, ladder: Ladder) -> None:
        flow, pressure, enthalpy, impurity = self.inlet.starting_values()
        if isinstance(self.inlet.medium, Water):
            rise = 0.4 * ATMOSPHERE
        else:
            rise = pressure * ((ladder.high_pressure / pressure) ** self.starting_share - 1)
        self.outlet.start_from(flow, pressure + rise, enthalpy + rise / 700, impurity)


def add_rating(machine: Component) -> None:
    """The power that a machine is built, and paid, for: unless given, its power at design."""
    power = machine.power
    rating = machine.variable("rating", kinds.POWER, power, "Rated power", ANY, "hardware")
    machine.declare("rating", span=NON_NEGATIVE)
    machine.define("spare_power", kinds.POWER, rating - power, "Rating less power", ANY)
    machine.declare("spare_power", default=0.0, unless=(rating,))
    # The milliwatt keeps this finite for a pump that has nothing to do.
    load = machine.define(
        "load", kinds.FRACTION, power / (rating + 1e-3 * WATT), "Power over rating"
    )
    for name in ("rating", "spare_power"):
        machine.declare(name, implies=Implied(load, Span(high=1.0), even_if_held=name == "rating"))
    machine.check(load, kinds.FRACTION, "{place} runs at {value} of its rating.", high=1.005)
