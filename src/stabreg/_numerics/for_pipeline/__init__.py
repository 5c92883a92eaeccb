"""All that the pipeline may import of the numerics, beside `names`.

A job reruns when any module that it imports changes, so each stage has its own module here.
"""
