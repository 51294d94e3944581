"""Average bins as widely as the noise demands and no wider, and never across a fault."""
