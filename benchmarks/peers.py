"""The plant of ``rankine_simple`` in TESPy, and a plant of its size in OTEX.

Run as a script, this is the whole TESPy process for one design.
"""

from tespy.components import CycleCloser, MovingBoundaryHeatExchanger, Pump, Sink, Source, Turbine
from tespy.connections import Connection
from tespy.networks import Network

SEAWATER = {"INCOMP::MITSW[0.035]|mass": 1}
ZERO, ATMOSPHERE, GENERATOR = 273.15, 101325.0, 0.95


class TespyPlant:
    """In SI throughout. It is sized as it is built."""

    def __init__(self):
        closer, self.turbine = CycleCloser("closer"), Turbine("turbine", eta_s=0.85)
        self.evaporator = MovingBoundaryHeatExchanger("evaporator", dp1=3e4, dp2=0)
        self.condenser = MovingBoundaryHeatExchanger("condenser", dp1=0, dp2=5e4)
        self.pumps = feed, warm, cold = [Pump(name, eta_s=0.8) for name in ("feed", "warm", "cold")]
        self.vapour = Connection(
            self.evaporator, "out2", closer, "in1", fluid={"ammonia": 1}, x=1, T=ZERO + 22
        )
        self.liquid = Connection(self.condenser, "out1", feed, "in1", x=0, T=ZERO + 10)
        sea = {"fluid": SEAWATER, "p": ATMOSPHERE}
        self.warm = Connection(Source("surface"), "out1", warm, "in1", T=ZERO + 27, m=5000, **sea)
        self.cold = Connection(Source("deep"), "out1", cold, "in1", T=ZERO + 5, **sea)
        self.discharges = [
            Connection(self.evaporator, "out1", Sink("warm out"), "in1", T=ZERO + 24, p=ATMOSPHERE),
            Connection(self.condenser, "out2", Sink("cold out"), "in1", T=ZERO + 8.5, p=ATMOSPHERE),
        ]
        self.network = Network(iterinfo=False)
        self.network.add_conns(
            self.vapour,
            Connection(closer, "out1", self.turbine, "in1"),
            Connection(self.turbine, "out1", self.condenser, "in1"),
            self.liquid,
            Connection(feed, "out1", self.evaporator, "in2"),
            self.warm,
            Connection(warm, "out1", self.evaporator, "in1"),
            self.cold,
            Connection(cold, "out1", self.condenser, "in2"),
            *self.discharges,
        )
        self.network.solve("design")
        self.design_flows = self.warm.m.val, self.cold.m.val
        self._design = None

    @property
    def net_power(self):
        assert self.network.converged
        return -GENERATOR * self.turbine.P.val - sum(pump.P.val for pump in self.pumps)

    def hold_hardware(self):
        """UA, the seawater flows and drops, and Stodola's cone."""
        self._design = self.network.save(as_dict=True)
        for exchanger in (self.evaporator, self.condenser):
            exchanger.set_attr(offdesign=["UA"])
        self.turbine.set_attr(offdesign=["cone"])
        self.cold.set_attr(offdesign=["m"])
        for connection in (self.vapour, self.liquid, *self.discharges):
            connection.set_attr(design=["T"])

    def offdesign(self, warm_temperature):
        self.warm.set_attr(T=warm_temperature)
        self.network.solve("offdesign", design_path=self._design)
        return self.net_power

    def hold_ua(self):
        """Leave both saturation temperatures to be set, and with them the seawater flows."""
        for exchanger in (self.evaporator, self.condenser):
            exchanger.set_attr(UA=exchanger.UA.val)
        for connection in self.discharges:
            connection.set_attr(T=None)
        self.liquid.set_attr(T=None)

    def optimum(self, warm_temperature=ZERO + 27, start=(22.0, 1.0, 1.0)):
        """The most net power with UA held and drops as flow squared, and where it lies.

        With UA held the condensing temperature follows from the other three variables, so TESPy
        solves for it, which spares SLSQP a variable and a constraint.
        """
        from scipy.optimize import minimize

        def loss(x):
            self.vapour.set_attr(T=ZERO + x[0])
            self.warm.set_attr(m=x[1] * self.design_flows[0], T=warm_temperature)
            self.cold.set_attr(m=x[2] * self.design_flows[1])
            self.evaporator.set_attr(dp1=3e4 * x[1] ** 2)
            self.condenser.set_attr(dp2=5e4 * x[2] ** 2)
            self.network.solve("design")
            return -self.net_power / 1e6

        found = minimize(
            loss,
            start,
            method="SLSQP",
            bounds=[(18, 24), (0.5, 1.5), (0.5, 1.5)],
            options={"eps": 1e-4},
        )
        return -found.fun * 1e6, found.x


def otex_operation():
    """A function that runs OTEX's explicit rules over arrays of warm and cold
    temperatures in °C.
    """
    import numpy as np
    from otex.config import parameters_and_constants
    from otex.economics.costs import capex_opex_lcoe
    from otex.plant.operation import otec_operation
    from otex.plant.sizing import otec_sizing

    inputs = parameters_and_constants(p_gross=-1950)
    inputs["dist_shore"], inputs["eff_trans"] = np.array([20.0]), np.array([0.977])
    plant = otec_sizing(np.array([27.0]), np.array([5.0]), 3.0, 3.5, inputs, "low_cost")
    plant["CAPEX"], plant["OPEX"] = capex_opex_lcoe(plant, inputs)[1:3]
    return lambda warm, cold: otec_operation(plant, warm[:, None], cold[:, None], inputs)["p_net"]


if __name__ == "__main__":
    print(TespyPlant().net_power)
