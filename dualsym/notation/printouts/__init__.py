"""Matrices as other tools print them. A form is recognized whole, or refused by its name."""
