"""The answer book's copy in the student's own folder."""

import json
from pathlib import Path

import pytest

from kidou.teaching._answers import read_answers
from kidou.teaching._autosave import hub_user, keep, own_folder


def book(number="S1", name="Ann", answer="x", closed=False, **revisions):
    return json.dumps(
        {
            "format": "kidou-answers",
            "version": 2,
            "student": {"name": name, "id": number},
            "named": bool(name),
            "revisions": revisions,
            "answers": {"a": {"response": answer}} if answer else {},
            "closed": closed,
        }
    )


def kept(folder, text, first_visit=False, private=False):
    return keep(folder, text, first_visit=first_visit, private=private)


def held(folder):
    return {
        path.name.split(".")[0][14:]: read_answers(path).entries["a"].response
        for path in folder.iterdir()
    }


@pytest.mark.parametrize(
    ("variables", "user", "folder"),
    [
        ("", "", "course"),
        ("VOILA_KERNEL_ID", "", None),
        ("VOILA_PREHEAT", "", None),
        ("JUPYTERHUB_USER", "ann", "home"),
        ("JUPYTERHUB_USER VOILA_KERNEL_ID", "ann", "home"),
        ("JUPYTERHUB_USER VOILA_KERNEL_ID KIDOU_SERVED_FOLDERS", "", None),
        ("JUPYTERHUB_USER BINDER_LAUNCH_HOST", "", None),
    ],
)
def test_only_a_folder_that_is_the_student_s_own_is_used(
    variables, user, folder, here, monkeypatch
):
    (here / "course/ja").mkdir(parents=True)
    monkeypatch.chdir(here / "course/ja")
    monkeypatch.setattr(Path, "home", lambda: here / "home")
    for name in variables.split():
        monkeypatch.setenv(name, "ann")
    assert (hub_user(), own_folder()) == (user, folder and here / folder)


def test_a_file_is_written_over_only_by_a_book_that_holds_all_of_it(tmp_path):
    kept(tmp_path, book(answer="one", a=1))
    kept(tmp_path, newer := book(answer="two", a=2))
    for behind in (book(a=1), book(a=1, b=5), book(b=1)):
        assert kept(tmp_path, behind) == {"found": newer}
    assert held(tmp_path) == {"S1": "two"}
    kept(tmp_path, book(answer="joined", a=2, b=5))
    assert held(tmp_path) == {"S1": "joined"}


def test_a_corrected_id_moves_the_file_and_a_classmate_s_is_left_alone(tmp_path):
    kept(tmp_path, book(answer="Ann's", a=1))
    kept(tmp_path, book(name="Bob", answer="Bob's", b=1))
    kept(tmp_path, book("", "", "nobody's", c=1))
    kept(tmp_path, book("../x", "Cho", "Cho's", d=1))
    others = {"S1": "Ann's", "unnamed": "nobody's", "___X": "Cho's"}
    assert held(tmp_path) == others | {"S1-2": "Bob's"}
    kept(tmp_path, book("S2", "Bob", "Bob's", b=2))
    assert held(tmp_path) == others | {"S2": "Bob's"}


def test_a_new_browser_goes_on_from_a_student_who_has_not_signed_out(tmp_path):
    empty = book("", "", "")
    assert (kept(tmp_path, empty, first_visit=True), held(tmp_path)) == ({}, {})
    kept(tmp_path, text := book(a=1))
    assert [kept(tmp_path, empty, first) for first in (True, False)] == [{"found": text}, {}]
    kept(tmp_path, text := book(closed=True, a=2))
    assert kept(tmp_path, empty, first_visit=True) == {}
    assert kept(tmp_path, book("s1", "ann", "", b=1)) == {"found": text}
    assert kept(tmp_path, book("hub-name", "", ""), True, private=True) == {"found": text}


@pytest.mark.parametrize("content", ["{", book(a=1).replace('"version": 2', '"version": 3')])
def test_a_file_that_cannot_be_read_is_never_written_over(tmp_path, content):
    (there := tmp_path / "kidou-answers-S1.autosave.json").write_text(content)
    assert kept(tmp_path, book(a=2))["path"].endswith("S1-2.autosave.json")
    assert there.read_text() == content
