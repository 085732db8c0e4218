"""A new component: a mesh ahead of the turbine that costs a few velocity heads of pressure."""

import otec_eo
from otec_eo.components import Passage, kinds


class Demister(Passage):
    """`Passage` brings the two ports, their states and the mass balance."""

    def __init__(self, fluid):
        super().__init__(fluid)
        inlet, outlet = self.inlet, self.outlet
        heads = self.parameter("loss_coefficient", kinds.NUMBER, 120.0, "Velocity heads lost")
        area = self.parameter("area", kinds.AREA, 10.0, "Face area", role="hardware")
        volume = inlet.volume()
        v = self.define("velocity", kinds.VELOCITY, inlet.flow_mass * volume / area, "At the face")
        drop = self.define("pressure_drop", kinds.PRESSURE, heads * v**2 / (2 * volume), "Lost")
        self.equation("momentum_balance", outlet.pressure == inlet.pressure - drop, "Friction")
        self.equation("energy_balance", outlet.enth_mass == inlet.enth_mass, "Adiabatic")
        self.check(v, kinds.VELOCITY, "{place} floods at {value}. Give it more area.", high=1.2)


def rankine_with_demister(stage, parts):
    stage.feed_pump = parts.pump()
    stage.evaporator = parts.evaporator()
    stage.demister = Demister(parts.fluid)
    stage.turbine = parts.turbine()
    stage.condenser = parts.condenser()
    path = stage.feed_pump, stage.evaporator, stage.demister, stage.turbine, stage.condenser
    stage.connect(*path, stage.feed_pump, closes_loop=True)


def main():
    study = otec_eo.Study("rankine_simple", cycle=rankine_with_demister)
    areas = {"demister.area": "4 m^2:16 m^2:4"}
    table = otec_eo.sweep(study, areas, columns=["demister.pressure_drop", "net_power"])
    print(table)
    return table


if __name__ == "__main__":
    main()
