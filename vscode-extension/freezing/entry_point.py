"""Starts the self-contained server, after undoing the ways in which it differs from an install."""

import _ssl
import os
import sys

from configlens.__main__ import main
from configlens.version import VERSION

# These are where Debian, Fedora, openSUSE and macOS keep the certificates that they trust.
_CERTIFICATE_BUNDLES = (
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem",
)


def restore_environment() -> None:
    """Remove what PyInstaller's launcher has set, because configs read the environment."""
    for name in [name for name in os.environ if name.startswith("_PYI_")]:
        del os.environ[name]
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if "LD_LIBRARY_PATH_ORIG" in os.environ:
            os.environ["LD_LIBRARY_PATH"] = os.environ.pop("LD_LIBRARY_PATH_ORIG")


def find_certificates() -> None:
    """Name this system's certificates, if they are not where the building system had them."""
    variable, default_file, _, _ = _ssl.get_default_verify_paths()
    if sys.platform != "win32" and not os.path.isfile(default_file):
        for bundle in filter(os.path.isfile, _CERTIFICATE_BUNDLES):
            os.environ.setdefault(variable, bundle)


if __name__ == "__main__":
    # The extension asks this before each start, so it skips the command line's imports.
    if sys.argv[1:] == ["--version"]:
        print("configlens", VERSION)
        sys.exit()
    restore_environment()
    find_certificates()
    main()
