"""The messages that a page sends to the explorer and the dashboard."""


def tell(widget, kind, buffers=(), /, **content):
    widget._receive(widget, {"type": kind, "token": "t", **content}, list(buffers))


def upload(explorer, **files):
    tell(explorer._bar, "begin", size=0)
    for name, data in files.items():
        tell(explorer._bar, "piece", [data], name=name.replace("_dot_", "."))
    tell(explorer._bar, "end")
    return " ".join(text for _, text in explorer._bar._notes)


def saved(explorer, kind):
    """The bytes that the page's Save gives."""
    pieces, send = [], explorer.send
    explorer.send = lambda message, buffers=(): pieces.extend(buffers or ())
    tell(explorer, "act", action="save", kind=kind)
    explorer.send = send
    assert [text for level, text in explorer._notes if level == "error"] == []
    return b"".join(pieces)
