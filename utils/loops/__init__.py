"""Generates C loops and counts the instructions that each build runs."""
