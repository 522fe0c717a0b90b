"""What every value shares: frame tags and their messages, equality, indexing, storage and text.

The base classes build on each other: `Value`, then `Batch`, then `NumberBatch`. None of them does
any rotation.
"""
