"""What a lab needs around its runs: a folder to start in, schemas, and proof that the sums hold."""
