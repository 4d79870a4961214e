"""Reading what users bring, and writing without ever leaving half a file."""
