"""`align`, and what the fits of `logs` and `diagnose` share."""
