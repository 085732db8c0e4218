"""Cost models as Pyomo blocks. Private."""
