"""What an earlier reader misread: finding it by reading the originals again, and mending it."""
