"""The search for a solution whose worst scenario is best."""
