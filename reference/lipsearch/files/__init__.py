"""Reading and writing files, and the numbers and JSON objects in them."""
