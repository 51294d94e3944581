"""The Laboratory workspace: one tab for each step from transmission gathers to a stiffness."""
