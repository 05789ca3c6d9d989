"""From files to entries, and back."""
