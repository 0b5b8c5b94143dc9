"""One command a module. `foo_bar.py` defines `command` and becomes `layoutlab foo-bar`."""
