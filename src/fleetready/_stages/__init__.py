"""One module a command: config in, library call, files and tracking out."""
