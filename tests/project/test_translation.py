import re
import string

import polib
import pytest
from tools.messages import CATALOGUE, messages

from kidou import orbit
from kidou.core import KidouError, set_language


def fields(text):
    return {(name, spec) for _, name, spec, _ in string.Formatter().parse(text) if name is not None}


def test_every_message_has_japanese_with_the_same_fields():
    catalogue = {entry.msgid: entry.msgstr for entry in polib.pofile(str(CATALOGUE))}
    assert catalogue.keys() == messages().keys(), "run `make po`"
    for english, japanese in catalogue.items():
        assert re.search("[\u3000-\u9fff]", japanese), english
        assert fields(english) == fields(japanese), english


def test_messages_follow_the_language():
    set_language("ja")
    with pytest.raises(KidouError, match="軌道要素が含まれていません"):
        orbit.parse_elements("")
