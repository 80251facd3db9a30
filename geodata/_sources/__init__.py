"""Where maps come from. Each module imports heavy libraries, so import it only to use it."""
