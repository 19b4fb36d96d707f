"""Rewrites what people type into a form that is proved convex."""
