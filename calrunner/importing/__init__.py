"""Read what was made elsewhere: readings, and the tables of certificates."""
