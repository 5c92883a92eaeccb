"""Readers of people's files. They return what the file means, or say why they cannot tell."""
