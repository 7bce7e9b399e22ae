"""The models: one module each, plus the checks, results and numerics that they share."""
