"""One short class for each model, behind the protocols of the roles that it can take."""
