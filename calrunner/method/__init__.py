"""Apply a procedure to one point of one bench. Pure: the plan and the record both rest on it."""
