import pickle
from importlib import import_module

import pytest

import knockkit as kk
from knockkit.aliases import MOVED


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_the_very_objects_of_the_new(old):
    module = import_module(f"knockkit.{old}")
    for new in MOVED[old].split():
        for name, value in vars(import_module(f"knockkit.{new}")).items():
            assert name.startswith("__") or getattr(module, name) is value


def test_a_pickle_that_names_an_old_module_opens():
    assert pickle.loads(b"cknockkit.selection\nSelection\n.") is kk.Selection
    assert pickle.loads(b"cknockkit.samplers.fixed_x\nFixedX\n.") is kk.FixedX


def test_an_old_module_is_an_attribute_and_an_unknown_name_is_not():
    assert kk.stepup.bh is kk.bh
    assert not hasattr(kk, "no_such_name")
