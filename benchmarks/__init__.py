"""Speed and size measurements. Run them with ``make bench``."""
