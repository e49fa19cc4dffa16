"""From the kernel's arrays to a result."""
