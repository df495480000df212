"""Try a bench's instruments against their drivers and data sheets, with no output on."""
