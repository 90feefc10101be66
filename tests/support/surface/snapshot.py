"""A surface as text, and what may differ between two of them.

A surface is {subject: {item: fact}}, such as {"view results": {"pv": "DOUBLE"}}. A fact may end with a list of what
the item accepts, which is the only part of it that may change, and only by growing. What was required may also
gain a default.
"""

REQUIRED = "required"
_ACCEPTS, _OR, _INDENT = "; accepts ", " | ", "    "
_KEEP_THEIR_ORDER = ("view ", "query ")  # a client may read columns by position


def fact(*parts, accepts=()):
    return ", ".join(parts) + (_ACCEPTS + _OR.join(sorted(set(accepts))) if accepts else "")


def as_text(surface):
    return "\n".join(
        f"{subject}\n" + "".join(f"{_INDENT}{item}: {said}\n" for item, said in items.items())
        for subject, items in surface.items()
    )


def from_text(text):
    surface = {}
    for paragraph in text.strip().split("\n\n"):
        subject, *lines = paragraph.splitlines()
        surface[subject] = dict(line.removeprefix(_INDENT).split(": ", 1) for line in lines)
    return surface


def breaks(released, current):
    """A sentence for each way in which something written against `released` could fail on `current`."""
    found = []
    for subject, items in released.items():
        if subject in current:
            found += [f"{subject}: {problem}" for problem in _breaks_in(subject, items, current[subject])]
        else:
            found.append(f"{subject} is gone")
    return found


def _breaks_in(subject, released, current):
    for item, said in released.items():
        if item not in current:
            yield f"{item} is gone"
            continue
        (was, accepted), (now, accepts) = _split(said), _split(current[item])
        if was != now and not (was.endswith(REQUIRED) and now.startswith(was.removesuffix(REQUIRED) + "default ")):
            yield f"{item} was '{was}', and is '{now}'"
        if lost := [each for each in accepted if each not in accepts]:
            yield f"{item} does not accept {', '.join(lost)}"
    for item, said in current.items():
        if item not in released and REQUIRED in _split(said)[0].split(", "):
            yield f"{item} is new, so it cannot be required"
    in_both = [item for item in released if item in current]
    if subject.startswith(_KEEP_THEIR_ORDER) and in_both != [item for item in current if item in released]:
        yield "the columns have changed order"


def _split(said):
    fixed, _, accepts = said.partition(_ACCEPTS)
    return fixed, accepts.split(_OR) if accepts else []
