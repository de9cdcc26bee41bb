"""What every other package needs: the errors, and the exact number."""
