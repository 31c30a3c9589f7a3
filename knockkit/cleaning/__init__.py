"""The steps that leave out, fill or merge, and the checks that only warn. Start at `steps`."""

from knockkit.cleaning.steps import make_design, prepare_design, road_for

__all__ = ["make_design", "prepare_design", "road_for"]
