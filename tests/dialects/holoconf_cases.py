"""Generates random configs on which holoconf 0.5.1 and configlens should agree.

They avoid the differences that docs/interpolation.md lists.
"""

import base64
import json
import random
from collections import Counter

from ruamel.yaml import YAML
from ruamel.yaml.compat import StringIO

from tests.support.memory import parts

FILES = {
    "a.txt": "one\r\n",
    "a b.txt": " é ",
    "empty.txt": "",
    "nul.txt": "ab\0c",
    "sub/p.txt": "${a}",
}
KEYS = ["a", "b", "c", "d_1", "é"]
WORDS = ["x", "80", "-1.5", "true", "null", "a b", "é😀", "h:80/p", "$a", "a=b", "it's", "a\\b"]
ATOMS = [0, 7, -3, 2**53, 1.0, -0.25, 1e21, 1.5e-7, True, False, None, "", " pad ", *WORDS]
JSON_TEXTS = [
    *["", " ", "[1,]", "{a: 1}", "NaN", "1 2", "01", "1e999", '"\\ud800"', "\ufeff1", "// c\n1"],
    *[
        '{"a": 1, "a": 2}',
        '"\\ud83d\\ude00"',
        '"a\tb"',
        " 1E2 ",
        '["${a}"]',
        "[" + "[]," * 250 + "1]",
    ],
]
YAML_TEXTS = [
    *[
        "a: 1\n---\nb: 2",
        "a: 1\na: 2",
        "!own x",
        "a: [!own x]",
        "a: b: c",
        "*gone",
        "[1",
        '"a',
        "@a",
    ],
    *[
        "a: &x [1]\nb: *x",
        "- 017\n- yes\n- 0x1F\n- 1e3\n- ~",
        "[.nan, -.inf]",
        "!!str 1",
        "a: |\n  x\n",
    ],
]
BASE64_TEXTS = ["aGk", "aGl=", "aG\nk=", "aGk==", "YWJj=", "-_-_", "=", "é", " aGk=\n"]
CELLS = ["a", "b", " c ", "", "1", '"q,;"', '"x""y"', '"l\nm"', 'i"n', '"o"p', "\x1f", "\xa0é"]


class Case:
    """One random config, as `layers` and `env`, with a generated placeholder at `path`.

    `used` counts the features that the placeholder exercises.
    """

    def __init__(self, seed, folder):
        self.random = random.Random(seed)
        self.folder = folder
        self.env, self.used = {}, Counter()
        self.layers = [self.mapping(3) for _ in range(self.pick(1, 1, 2, 3))]
        if len(self.layers) > 1:
            self.used["layers"] += 1
        self.known = [path for layer in self.layers for path, _ in parts(layer) if path]
        self.layers[0]["hop"] = self.pick(
            "${env:UNSET,default=far}", "${.d_1}x", "\\${a}", "${hop}"
        )
        self.path, self.levels = self.pick(
            ("v", []), ("a.v", ["a"]), ("b.v[0]", ["b"]), ("c.l[0].v", ["c", "l", 0])
        )
        written = self.string()
        self.place(written)

    def pick(self, *choices):
        return self.random.choice(choices)

    def chance(self, share):
        return self.random.random() < share

    def count_feature(self, feature, text):
        self.used[feature] += 1
        return text

    def mapping(self, depth):
        return {
            key: self.data(depth - 1) for key in self.random.sample(KEYS, self.pick(0, 2, 3, 4))
        }

    def data(self, depth):
        if depth == 0 or self.chance(0.4):
            return self.pick(*ATOMS)
        if self.chance(0.6):
            return self.mapping(depth)
        return [self.data(depth - 1) for _ in range(self.pick(0, 2, 3))]

    def place(self, written):
        top = self.layers[-1]
        if self.path == "v":
            top["v"] = written
            return
        name = self.levels[0]
        section = top[name] if isinstance(top.get(name), dict) else {}
        inner = {"a": {"v": written}, "b": {"v": [written]}, "c": {"l": [{"v": written, "a": 5}]}}
        top[name] = section | inner[name]

    def string(self):
        if self.chance(0.7):
            return self.placeholder()
        text = [*WORDS, "\\${a}", "}", ", ", "]", "\n"]
        pieces = (self.pick(*text) + self.placeholder() for _ in range(self.pick(1, 2)))
        return self.count_feature("concatenation", "".join(pieces) + self.pick("", *text))

    def placeholder(self):
        references = [self.absolute, self.absolute, self.relative, self.ref]
        calls = [self.variable, self.file, self.json, self.yaml, self.split, self.csv, self.base64]
        inner = self.pick(*references, *calls)()
        if self.chance(0.1) and not inner.startswith("."):
            inner += self.count_feature("sensitive", f",sensitive={self.pick('true', 'false')}")
        return f"${{{inner}}}"

    def default(self, feature):
        if self.chance(0.6):
            return ""
        text = self.pick(*WORDS, "", " x ", "{}", "[]", "[", None, None)
        if text is None:
            text = self.count_feature(
                "nested default", f"{self.pick('', 'x')}${{{self.variable()}}}"
            )
        return self.count_feature(f"{feature} default", f",default={text}")

    def write_path(self, path):
        if any(isinstance(step, int) for step in path):
            self.used["index"] += 1
        dot = self.pick("", "", "", ".")
        steps = (f"{dot}[{step}]" if isinstance(step, int) else f".{step}" for step in path)
        return "".join(steps).removeprefix(".")

    def target(self):
        """Pick a path to refer to.

        It is never a section that contains `v`, where holoconf leaves placeholders unresolved.
        """
        inner = [path for path in self.known if list(path) != self.levels[:1]]
        path = self.pick(*inner, ("hop",), ("gone",))
        return (*path, self.pick("gone", 9)) if self.chance(0.1) and path != ("hop",) else path

    def absolute(self):
        return self.count_feature("absolute", self.write_path(self.target())) + self.default(
            "reference"
        )

    def relative(self):
        path, dots = self.target(), self.pick(1, 1, 2, 3)
        if self.chance(0.5) and isinstance(path[-1], str) and path[-1] not in self.levels:
            path = path[-1:]
        return self.count_feature("relative", "." * dots + self.write_path(path))

    def ref(self):
        if self.chance(0.1):
            self.layers[0]["a key+"] = 1
            return self.count_feature("ref", "ref:a key+")
        path = self.write_path(self.target())
        return self.count_feature("ref", f"ref:{path}") + self.default("reference")

    def new_variable(self, text):
        name = f"CASE_{len(self.env)}"
        self.env[name] = text
        return name

    def argument(self, text):
        """Return a placeholder that passes `text` to a resolver, by a variable or a reference."""
        if self.chance(0.03):
            return self.pick("", "${env:UNSET}")
        name = self.new_variable(text)
        if "${" in text or self.chance(0.7):
            return f"${{env:{name}}}"
        self.layers[0][name] = text
        return f"${{{name}}}"

    def options(self, resolver, **choices):
        chosen = [name for name in choices if self.chance(0.4)]
        self.random.shuffle(chosen)
        return "".join(
            self.count_feature(f"{resolver} {name}", f",{name}={self.pick(*choices[name])}")
            for name in chosen
        )

    def variable(self):
        name = self.pick("UNSET", *(self.new_variable(self.pick(*WORDS, "", "${a}")) for _ in "12"))
        if self.chance(0.2):
            name = self.count_feature(
                "nested name", f"${{env:{self.new_variable(self.pick(name, name, ''))}}}"
            )
        return self.count_feature("env", f"env:{name}") + self.default("env")

    def file(self):
        start = self.pick(
            *["", "", "./", "sub/../", "gone/../", f"{self.folder}/", "//./"],
            *[f"//{self.folder}/", f"//localhost{self.folder}/"],
        )
        name = self.pick(*FILES, "gone.txt", "sub")
        options = self.options("file", encoding=["utf-8", "base64"], parse=["text"])
        return self.count_feature("file", f"file:{start}{name}{options}") + self.default("file")

    def json(self):
        text = json.dumps(self.data(2), ensure_ascii=self.chance(0.5), indent=self.pick(None, 1))
        if self.chance(0.3):
            # ASCII only: holoconf aborts when its error message cuts a character in two.
            text = self.pick(*JSON_TEXTS, json.dumps(self.data(2))[:-1])
        return self.count_feature("json", f"json:{self.argument(text)}")

    def yaml(self):
        text = self.pick(*YAML_TEXTS) if self.chance(0.4) else as_yaml(self.data(2))
        return self.count_feature("yaml", f"yaml:{self.argument(text)}")

    def split(self):
        pieces = self.random.choices(
            ["a", "b c", " ", "\x1f", "\xa0", *",,;;|:"], k=self.pick(0, 4, 9)
        )
        flags = ["true", "false", "False", "TRUE"]
        options = self.options(
            "split",
            delim=[";", "|", ";;", ":"],
            trim=flags,
            skip_empty=flags,
            limit=[0, 1, "+2", 10**12],
        )
        return self.count_feature("split", f"split:{self.argument(''.join(pieces))}{options}")

    def csv(self):
        flags = ["true", "false", "False"]
        options = self.options("csv", delim=[";"], header=flags, trim=flags)
        between, width = ";" if "delim" in options else ",", self.pick(1, 2, 3)
        rows = [
            between.join(self.random.choices(CELLS, k=width + self.chance(0.05)))
            for _ in range(self.pick(0, 1, 3, 4))
        ]
        end = self.pick("\n", "\r\n", "\r", "\n\n")
        text = self.pick("", "", "\ufeff") + end.join(rows) + self.pick("", end, end + '"open')
        return self.count_feature("csv", f"csv:{self.argument(text)}{options}")

    def base64(self):
        text = base64.b64encode(self.pick(*WORDS, "", "${a}").encode()).decode()
        text = self.pick(*BASE64_TEXTS) if self.chance(0.3) else text
        return self.count_feature("base64", f"base64:{self.argument(text)}")


def as_yaml(data):
    writer, stream = YAML(typ="safe", pure=True), StringIO()
    writer.default_flow_style = False
    writer.dump(data, stream)
    return stream.getvalue()
