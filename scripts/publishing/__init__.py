"""What turns runs into the stored results, and those into the pages of the docs."""
