"""Makes seeded random edits: the kind that people make, and some that they do not."""

SCRAPS = (
    *("${", "}", "${env:", "${env:PORT}", "${.name}", "${service.name}", ",default=", "${split:"),
    *(": ", ":", "- ", "\n", "\n  ", "\n    ", "\r\n", "\t", " ", "#", " # ", '"', "'", "\\"),
    *("[", "]", "{", ",", "|", ">", "&a ", "*a", "<<: *a", "---\n", "!tag ", "? ", "=", "$"),
    *("[[", "]]", "\n[a]\n", "\n[[c]]\n", ".", " = ", '"""', "a.b = 1\n"),
    *(
        "${oc.env:A,",
        "${oc.decode:",
        "${A:-",
        "$A",
        "???",
        "port",
        "name",
        "x",
        "1",
        "80",
        "true",
        "null",
        "é",
        "😀",
        "\u2028",
        "extra: 1\n",
    ),
)


def edit_of(random, text, original):
    """Return a random edit as `(start, end, replacement)`.

    Some edits restore the original, so that the text does not decay into noise.
    """
    kind, start = random.random(), random.randint(0, len(text))
    if kind < 0.12:
        return 0, len(text), original
    if kind < 0.55:
        return start, start, random.choice(SCRAPS)
    if kind < 0.75:
        return start, min(start + random.choice((1, 1, 2, 9, 40)), len(text)), ""
    start = text.rfind("\n", 0, start) + 1
    end = text.find("\n", start) + 1 or len(text)
    line = random.choice(original.splitlines(keepends=True))
    return random.choice([(start, end, ""), (start, start, line), (start, end, line)])
