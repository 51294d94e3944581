"""Wells and point sets: their dialogs, and how they are drawn."""
