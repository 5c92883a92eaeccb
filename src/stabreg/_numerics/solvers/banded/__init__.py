"""Banded A and L, in time linear in n."""
