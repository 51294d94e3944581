"""Well ties, and the inversion of angle gathers and stacks for impedances."""
