"""A bench without hardware: the instruments' command sets, the circuit between them, and links."""
