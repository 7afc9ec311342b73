"""The paper's method: the binary partition, the λ that orders it, and the consumers of its streams."""
