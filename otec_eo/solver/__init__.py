"""Pyomo model to IPOPT and Newton; knows nothing of OTEC. Private."""
