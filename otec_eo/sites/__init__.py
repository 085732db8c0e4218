"""Ocean files to temperatures. Private."""
