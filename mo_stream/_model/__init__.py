"""The values that all layers share: solutions, problems, costs, boxes, the family protocol and errors."""
