"""The modules and programs of utils/bench."""
