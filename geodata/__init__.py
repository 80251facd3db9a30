"""Roads: map sources, vehicle profiles, snapping, travel matrices and leg geometry."""
