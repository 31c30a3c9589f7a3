"""A lecture's tools: replication, claims, plots and exercises."""
