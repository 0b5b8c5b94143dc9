"""Checks that do not rest on one implementation."""
