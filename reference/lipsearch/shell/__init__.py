"""The public values. They make a user's input exact, and hand it to the kernel."""
