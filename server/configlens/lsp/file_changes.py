"""Notices changes to the files that are not open: by the client's events, and by polling.

Events alone would miss files outside the workspace, behind links, and in folders that the user has
excluded from watching. So polling goes on with them, but only as often as it is nearly free.
"""

from lsprotocol import types

# The first poll follows a change this soon, as one change often comes with another.
_SHORTEST_SECONDS = 0.25
_USUAL_SECONDS = 1.0
# Where there are so many files that polls would take more than this share of a core, they are
# spread out further, up to the longest time.
_SHARE_OF_A_CORE = 0.002
_LONGEST_SECONDS = 2.0
_LONGEST_SECONDS_WITH_EVENTS = 30.0
# A change to any other file, such as one that `${file:…}` reads, is left to polling.
_WATCHED = (
    "**/*.{yaml,yml,json,jsonc,toml,env,sig,py,pyi}",
    "**/{.env,.env.*,.env-*,.env_*,env.*,Dockerfile,Dockerfile.*,.dockerignore,.gitignore}",
)


def registration() -> types.RegistrationParams:
    """Return the request for the client's file events."""
    watchers = [types.FileSystemWatcher(pattern) for pattern in _WATCHED]
    options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
    method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
    return types.RegistrationParams([types.Registration("configlens.files", method, options)])


def seconds_until_poll(quiet_polls: int, poll_seconds: float, *, has_events: bool) -> float:
    """Back off, given how many polls in a row found no change and how long the last one took."""
    longest = _LONGEST_SECONDS_WITH_EVENTS if has_events else _LONGEST_SECONDS
    at_rest = min(max(_USUAL_SECONDS, poll_seconds / _SHARE_OF_A_CORE), longest)
    return min(_SHORTEST_SECONDS * (1 << min(quiet_polls, 10)), at_rest)
