"""Cross-validation of the backends, and running a catalogue of statements."""
