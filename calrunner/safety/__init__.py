"""Keep a source from staying live unwatched: stop, standby, lock, lease and guardian."""
