"""All that the pipeline may import of the numerics, beside `names`.

A job reruns when any module behind its doors changes, so each stage has a door of its own.
"""
