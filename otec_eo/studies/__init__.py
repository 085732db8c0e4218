"""What is asked of a plant: solve, optimise, sweep, validate. Private."""
