"""Dates, durations and time axes: reading them in any form, and subtracting them exactly."""
