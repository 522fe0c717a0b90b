"""Reading and checking numbers, running a formula, and returning the result as an array.

Nothing here knows of frames.
"""
