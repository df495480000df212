"""Read what people type: YAML, numbers, units, dates, limits, points and logs."""
