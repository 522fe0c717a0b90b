"""`FrameGraph`, how it chooses a route between two frames, and how it checks its loops."""
