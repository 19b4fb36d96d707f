"""Exact volumes and centroids."""
