"""The `file` resolver, which reads only within the config's folder and the `file-roots`."""

import base64
import codecs
import errno
import os
import re

from configlens.core import work_budget
from configlens.core.findings import Code, Severity
from configlens.core.messages import quote
from configlens.core.text import decode
from configlens.core.trust import WITHHELD_HELP, is_withheld, not_read
from configlens.resolution.resolver import (
    AbsentError,
    Answer,
    ArgumentKind,
    CallError,
    Request,
    Resolver,
    WithheldError,
)
from configlens.resolution.values import FileContents
from configlens.syntax.parse import TOO_LARGE

_THIS_MACHINE = re.compile(r"|localhost|127(?:\.[0-9]+){3}|::1|\[::1\]", re.IGNORECASE)
_DOT_DOT_OR_FINAL_SLASH = re.compile(r"/\.\./|/\.?$")


def _read_file(request: Request) -> Answer:
    if request.options.get("parse", "text") != "text":
        help = "use parse=text, and wrap the call in ${json:…} or ${yaml:…}"
        raise CallError("file gives only text", help, option="parse")
    files, written = request.context.files, _local_path(request)
    file = _real_path_within_roots(written, request)
    data = files.read_bytes(file)
    # `real_path` drops `missing/..` and a final slash, although opening such a path fails. Try the
    # path as written too, to fail as the application would.
    if _DOT_DOT_OR_FINAL_SLASH.search(request.argument) and isinstance(
        error := files.read_bytes(written), OSError
    ):
        data = error
    if isinstance(data, FileNotFoundError | NotADirectoryError):
        raise AbsentError(f"There is no file {quote(request.argument)}", "add it, or add default=…")
    if isinstance(data, OSError):
        if data.errno == errno.EFBIG:
            raise CallError(TOO_LARGE.reason, code=Code.LIMIT)
        raise CallError(f"Cannot read {quote(request.argument)}: {data.strerror}")
    encoding = request.options.get("encoding")
    text = work_budget.once(
        (_read_file, file, encoding), lambda: _decode_file(data, encoding), CallError
    )
    return Answer(text, FileContents(file), external=True)


def _local_path(request: Request) -> str:
    """Return the absolute path for the argument, which is a path or the rest of a `file:` URI."""
    written = request.argument
    if written.startswith("//"):
        host, slash, rest = written[2:].partition("/")
        if not _THIS_MACHINE.fullmatch(host):
            help = "write ${file:./name.txt} or ${file:///folder/name.txt}"
            message = "The name after // is read as a host, but only local files can be read"
            raise CallError(message, help)
        written = slash + rest
    if not written or "\0" in written:
        raise AbsentError("file needs a path", "write ${file:./name.txt}")
    if not os.path.isabs(request.file):
        raise CallError("A file that was never saved has no folder to read from", "save it")
    return os.path.join(os.path.dirname(request.file), written)


def _real_path_within_roots(path: str, request: Request) -> str:
    """Resolve symbolic links, and raise `CallError` if the file is outside the allowed folders."""
    files = request.context.files
    file = files.real_path(path)
    if is_withheld(files, path) or is_withheld(files, file):
        raise WithheldError(not_read(request.argument), WITHHELD_HELP, severity=Severity.WARNING)
    # At a loop of links `realpath` stops following them, and a remaining link could lead anywhere.
    if files.real_path(file) != file:
        raise CallError(f"{quote(request.argument)} leads through a loop of links")
    for root in map(files.real_path, (os.path.dirname(request.file), *request.context.file_roots)):
        if file == root or file.startswith(os.path.join(root, "")):
            return file
    message = f"{quote(request.argument)} is outside the config's folder"
    raise CallError(message, request.context.how_to_add_file_root)


def _decode_file(data: bytes, encoding: str | None) -> str:
    if encoding == "base64":
        return base64.b64encode(data).decode("ascii")
    if encoding is None:
        text = decode("", data)
        try:
            # `decode` rejects a NUL character, which is an error in a config but is allowed here.
            return data.decode("utf-8") if text.unreadable else text.content
        except UnicodeError:
            help = "add encoding=latin-1 or encoding=base64"
            raise CallError("The file is not UTF-8 text", help) from None
    try:
        return data.decode(codecs.lookup(encoding).name)
    except UnicodeError:
        raise CallError("The file is not in this encoding", option="encoding") from None
    except (LookupError, ValueError):
        help = "use a name such as utf-8, latin-1 or base64"
        raise CallError("This is not a text encoding", help, option="encoding") from None


FILE = Resolver(
    "The text of a file in the config's folder",
    "path",
    _read_file,
    {
        "encoding": "The file's encoding, or base64 to encode its bytes",
        "parse": "Must be text, the only supported value",
    },
    ArgumentKind.FILE,
    extra_argument_suggests_default=True,
)
