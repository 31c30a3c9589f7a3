"""The papers' formulas as pure functions of arrays: contests, evidence and step-ups."""
