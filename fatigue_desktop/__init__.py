"""Fatigue Desktop. The public interface is ``fatigue_desktop.api`` and the command line."""

__version__ = "0.2.0"
