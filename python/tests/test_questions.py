"""Answers that are known by hand, through every kind of argument and result."""

import html
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

import pbnstac

# Shield keeps the cell alive while Signal is on.
SURVIVAL = "targets, factors\nSignal, Signal\nShield, Signal\nDeath, Death | !Shield\n"


@pytest.fixture
def survival() -> pbnstac.Model:
    Path("a 'model' -1.bnet").write_text(SURVIVAL)
    return pbnstac.load("a 'model' -1.bnet")


def test_attractors_are_a_sequence_and_a_table(survival: pbnstac.Model) -> None:
    attractors = survival.attractors()
    assert [attractor.pattern for attractor in attractors] == ["001", "110", "111"]
    assert attractors.complete and attractors[-1].size == 1 and len(attractors[:2]) == 2
    table = attractors.to_pandas()
    assert list(table["Death"]) == ["1", "0", "1"]
    assert table["basin"].sum() == pytest.approx(1)


def test_phenotypes_group_the_attractors(survival: pbnstac.Model) -> None:
    phenotypes = survival.phenotypes(["Death"])
    assert {found.markers["Death"]: set(found.attractors) for found in phenotypes} == {1: {"A1", "A3"}, 0: {"A2"}}
    assert "Death=1" in phenotypes._repr_html_() and list(phenotypes.to_pandas()["attractors"]) == [2, 1]


def test_a_condition_holds_in_every_question_and_the_folder_may_change(survival: pbnstac.Model, monkeypatch: pytest.MonkeyPatch) -> None:
    starved = pbnstac.load(survival.path.name, set={"Signal": False})
    monkeypatch.chdir(ROOT)
    assert [attractor.pattern for attractor in starved.attractors()] == ["001"]


@pytest.mark.parametrize("source, target, forbid", [({"EKLF": 1}, {"GFI1": True}, ["GFI1"]), ("EKLF=1", "gfi1=1", "GFI1")])
def test_markers_are_dicts_or_text(myeloid: pbnstac.Model, source: str, target: str, forbid: str) -> None:
    [plan] = plans = myeloid.plan(source=source, target=target, forbid=forbid, perturbation="temporary")
    assert (plan.verdict, plan.guaranteed, plan.steps[0].set) == ("found", True, {"GATA1": 0, "CEBPA": 1, "PU1": 0})
    assert plan.steps[0].outcomes[0].target
    assert plans.to_pandas()["first_step"][0] == "GATA1=0,CEBPA=1,PU1=0"


def test_a_question_without_an_answer_is_a_result_that_says_so(survival: pbnstac.Model) -> None:
    [plan] = survival.plan(source="111", target={"Death": 0}, forbid="Death", avoid=[{"Signal": 0}, "Shield=0"])
    assert (plan.verdict, plan.steps) == ("proved_impossible", ())
    controls = survival.controls(target={"Death": 0}, forbid="Death")
    assert (len(controls), controls.complete, controls.nearest[0].guaranteed) == (0, True, False)


def test_controls_and_a_screen_agree(survival: pbnstac.Model) -> None:
    killers = [{"Signal": 0}, {"Shield": 0}]
    assert [found.set for found in survival.controls(target="Death=1", forbid="Death")] == killers
    screen = survival.screen(target="Death=1", forbid="Death", max_genes=1, readout=["Death", "Death-Shield"], table="all.csv")
    assert all(row.set in killers and row.success.estimate == 1 and row.readouts["Death-Shield"] == 1 for row in screen[:2])
    assert screen.untreated.high < 1 and len(screen.to_pandas()) == 4 == len(Path("all.csv").read_text().splitlines()) - 2


def test_errors_carry_the_tool_s_message(myeloid: pbnstac.Model) -> None:
    Path("bad.bnet").write_text("targets, factors\na, b\nb, a & (\n")
    with pytest.raises(pbnstac.InputError, match=r"bad\.bnet, line 3"):
        pbnstac.load("bad.bnet")
    with pytest.raises(pbnstac.InputError, match="nearest name is 'GATA1'"):
        myeloid.plan(target={"GATTA1": 1})
    with pytest.raises(pbnstac.InputError, match="--colour"):
        myeloid.attractors(colour="red")


def test_warnings_are_raised_and_kept(myeloid: pbnstac.Model) -> None:
    with pytest.warns(pbnstac.PbnStacWarning):
        attractors = myeloid.attractors(max_attractors=2)
    assert attractors.warnings and attractors.cut_short and not attractors.complete


def test_a_gene_s_name_stays_text(myeloid: pbnstac.Model) -> None:
    fields = myeloid.attractors().json
    fields["genes"][:2] = ["<b>x", "id"]
    drawn = pbnstac.Attractors(pbnstac.results.Output(fields, ()))
    assert "<b>" not in drawn._repr_html_() and "&lt;b&gt;x" in drawn._repr_html_()
    assert list(drawn.to_pandas()["id"])[:2] == ["A1", "A2"]


def test_a_result_draws_itself_in_a_browser(myeloid: pbnstac.Model, chromium: str, tmp_path: Path) -> None:
    controls = myeloid.controls(target="GFI1=1", forbid="GFI1")
    controls.save_report("sets.html")
    assert html.escape(Path("sets.html").read_text()) in controls._repr_html_()

    # The frame is closed to the page around it, so what its script complains of shows only in the log.
    Path("notebook.html").write_text(controls._repr_html_() + myeloid.plan(source="A6", target="A3")._repr_html_())
    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--no-first-run"]
    sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
    shown = subprocess.run([chromium, "--headless", *quiet, *sandbox, f"--user-data-dir={tmp_path / 'profile'}", "--enable-logging=stderr",
                            "--dump-dom", (tmp_path / "notebook.html").as_uri()], capture_output=True, text=True, timeout=120)
    assert shown.stdout.count("<iframe") == 2 and "CONSOLE" not in shown.stderr


def test_the_example_notebook_runs(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    # The system's own kernel would not see this environment.
    subprocess.run([sys.executable, "-m", "ipykernel", "install", "--prefix", tmp_path], check=True)
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share" / "jupyter"))
    notebook = shutil.copy(ROOT / "python" / "myeloid.ipynb", tmp_path)
    ran = subprocess.run([sys.executable, "-m", "nbconvert", "--execute", "--to", "notebook", "--stdout", notebook], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    outputs = [output["data"] for cell in json.loads(ran.stdout)["cells"] for output in cell.get("outputs", [])]
    assert "(True, {'GATA1': 0, 'CEBPA': 1, 'PU1': 0})" in ["".join(output["text/plain"]) for output in outputs]
    assert sum("<iframe" in "".join(output.get("text/html", "")) for output in outputs) == 2


def test_the_manual_s_snippets_print_what_it_shows() -> None:
    pages = "".join((ROOT / page).read_text() for page in ("README.md", "docs/python.md"))
    snippets = re.findall(r"^```python\n([^`]*)```\n\n```text\n([^`]*)```", pages, re.MULTILINE)
    assert snippets
    for code, shown in snippets:
        assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == shown
