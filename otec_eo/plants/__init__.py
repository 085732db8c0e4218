"""Plants. Make one with `otec_eo.build`; a cycle of your own is given a `Stage` and `Parts`."""

from otec_eo.plants._parts import Parts, Stage
from otec_eo.plants._plant import Plant

__all__ = ["Parts", "Plant", "Stage"]
