"""Pure transitions on frozen values, and the partition that stores them. No I/O."""
