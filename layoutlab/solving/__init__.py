"""The table of engines, the `auto` portfolio, and the limits they run under."""
