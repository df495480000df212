"""Plan the lead checks and the other precautions against a slip."""
