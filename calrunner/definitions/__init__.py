"""YAML and units in, frozen models out, with errors that name the file and line."""
