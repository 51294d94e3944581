"""Laboratory transmissions: first arrivals, velocities and stiffness."""
