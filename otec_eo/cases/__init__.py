"""Case files: TOML to a plant and its specs. Private."""
