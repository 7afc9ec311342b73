"""The common bases of two matroids."""
