"""The laboratory workflow, from transmission gathers to an orthorhombic stiffness."""
