"""Merges config layers and evaluates their placeholders.

Each resulting value records where it came from and whether it is a secret. Start reading at
`resolution.py`.
"""
