"""What the kernel's keys and cells mean: where a cell lies, and what play can make of it."""
