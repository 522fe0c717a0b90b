"""`Vector`, `Tensor` and `AngularVelocity`: numbers expressed in a frame.

They are assembled from three base classes:

- `Quantity`: a frame, batches, `stack`, `isclose`, and scaling by numbers.
- `VectorLike`: a `Quantity` with three components, so `xyz`, `norm`, `dot` and `cross`.
- `LinearQuantity`: a `Quantity` with the usual `+` and `-`.

`Vector` is both `VectorLike` and a `LinearQuantity`. `Tensor` is only a `LinearQuantity`.
`AngularVelocity` is only `VectorLike`, because its `+` and `-` follow the chain rule.
"""
