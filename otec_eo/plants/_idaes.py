"""Ports in IDAES's manner. Nothing here imports IDAES."""

from collections.abc import Iterable
from typing import Any

from pyomo.core import Block, Constraint, Var
from pyomo.network import Port


def idaes_port(port: Any, time: Iterable[float] = (0.0,)) -> Any:
    """A block whose ``port`` mirrors one of ours as IDAES expects: `Var` members, indexed by time.

    Attach it to a model, and join ``block.port`` to an IDAES unit by an `Arc`. The members are
    ``flow_mass``, ``pressure`` and ``enth_mass`` in SI, and a mixture's ``composition``.
    ``time`` is the flowsheet's; a plant is at steady state, so all its points are alike.
    """
    times = list(time)
    adapter = Block(concrete=True)
    adapter.port = Port()
    for name, ours in port.vars.items():
        theirs = Var(times, initialize=ours.value, units=ours.get_units())
        adapter.add_component(name, theirs)
        mirrors = Constraint(
            times, rule={t: theirs[t] == ours for t in times}, doc=f"Mirrors {name}"
        )
        adapter.add_component(f"{name}_equality", mirrors)
        adapter.port.add(theirs, name)
    return adapter
