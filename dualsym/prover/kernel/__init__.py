"""The trusted checker. It uses the standard library and nothing else of dualsym.

Read it in this order: polynomials, free, entries, statement, meaning, rules, certificate.
"""
