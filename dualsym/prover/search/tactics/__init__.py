"""Ways to add facts to a theory that its Gröbner basis would not find."""
