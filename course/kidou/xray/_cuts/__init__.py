"""Cuts, each of which takes an event list to a smaller one."""
