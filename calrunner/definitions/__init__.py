"""The models of the files: instrument, bench, procedure and budget."""
