"""One decomposition a file, each written once against the backend protocol."""
