"""Sliders: a widget for a person, and only a picture for a program."""

from types import SimpleNamespace

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from jupyter_client import run_kernel

from knockkit.commands.cli import main
from knockkit.studies.lecture import sliders


@pytest.fixture
def shown(monkeypatch):
    """What a front end with a keyboard would be sent."""
    kernel = SimpleNamespace(get_parent=lambda: {"content": {"allow_stdin": True}})
    shown = SimpleNamespace(sliders=[], figures=[])
    handle = SimpleNamespace(display=shown.figures.append, update=shown.figures.append)
    monkeypatch.setattr(sliders, "get_ipython", lambda: SimpleNamespace(kernel=kernel))
    monkeypatch.setattr(sliders, "display", lambda *widgets: shown.sliders.extend(widgets))
    monkeypatch.setattr(sliders, "DisplayHandle", lambda: handle)
    return shown


def test_without_a_person_it_draws_once_at_the_start():
    calls = []
    sliders.slider(lambda a, b=3: calls.append((a, b)), a=iter("xy"), b=np.arange(5))
    assert calls == [("x", 3)]


def test_moving_a_slider_redraws_and_leaves_no_figure_open(shown):
    def draw(draws, inner_fdr=2 / 3):
        plt.figure().gca().plot([draws, inner_fdr])

    already_open = plt.get_fignums()
    sliders.slider(draw, draws=[1000, 2000], inner_fdr=np.arange(4) / 3)
    draws, inner_fdr = shown.sliders
    assert (draws.label, inner_fdr.label, inner_fdr.description) == ("1000", "0.667", "inner fdr")
    draws.index, inner_fdr.index = 1, 0
    drawn = [list(figure.gca().lines[0].get_ydata()) for figure in shown.figures]
    assert drawn == [[1000, 2 / 3], [2000, 2 / 3], [2000, 0]]
    assert plt.get_fignums() == already_open


def test_values_with_the_same_label_stay_apart(shown):
    calls = []
    sliders.slider(lambda t=1.0002: calls.append(t), t=[1.0001, 1.0002, 1.0003])
    shown.sliders[0].index = 2
    assert calls == [1.0002, 1.0003]


@pytest.mark.parametrize(
    ("stops", "message"),
    [
        ({}, "nothing to slide"),
        ({"u": [1]}, r"no argument 'u'. It takes \['t'\]"),
        ({"t": []}, "has no values"),
        ({"t": [2, 3]}, "default, 1, which is not among its values"),
    ],
)
def test_bad_input(stops, message):
    with pytest.raises(ValueError, match=message):
        sliders.slider(lambda t=1: None, **stops)


def test_papermill_stores_the_plain_picture_and_no_widget(write_notebook, tmp_path):
    notebook = write_notebook(
        "from knockkit import studies\nstudies.setup()\n"
        "def draw(t=2):\n    studies.panels(1).plot([0, t])",
        "studies.slider(draw, t=[1, 2, 3])",
        "draw(2)",
    )
    assert not main(["run", str(notebook), "--out", str(tmp_path / "out")])
    still, plain = nbformat.read(tmp_path / "out" / "small.ipynb", 4).cells[3:5]
    assert [set(output.data) for output in still.outputs] == [{"image/png", "text/plain"}]
    assert still.outputs == plain.outputs


def test_in_a_real_kernel_the_front_ends_message_redraws():
    code = (
        "from knockkit import studies\n"
        "studies.slider(lambda t=2: studies.panels(1).plot([0, t]), t=[1, 2, 3])"
    )
    sent = []
    with run_kernel() as client:
        reply = client.execute_interactive(code, allow_stdin=True, output_hook=sent.append)
        assert reply["content"]["status"] == "ok", reply
        shown = (message["content"] for message in sent if message["msg_type"] == "display_data")
        widget, picture = shown
        model = widget["data"]["application/vnd.jupyter.widget-view+json"]["model_id"]
        moved = {"comm_id": model, "data": {"method": "update", "state": {"index": 2}}}
        client.shell_channel.send(client.session.msg("comm_msg", moved))
        while (message := client.get_iopub_msg(timeout=60))["msg_type"] != "update_display_data":
            pass
    assert message["content"]["transient"] == picture["transient"]
    assert message["content"]["data"]["image/png"] != picture["data"]["image/png"]
