// Decides what happens when the connection to the server fails.
import { ErrorAction } from "vscode-languageclient/node";
import type { ErrorHandler } from "vscode-languageclient/node";

// A write to a dead process fails with one of these, depending on the platform and the timing.
const BROKEN_PIPE = ["EPIPE", "ECONNRESET", "EOF", "ERR_STREAM_DESTROYED"];

/**
 * Returns an error handler that lets the client restart a server that crashes during typing.
 *
 * The default handler restarts a server whose connection closes, unless that happens five times
 * in three minutes. But it gives up for good if a write fails first. A broken pipe is always
 * followed by a close, so this handler only logs that error.
 */
export function restartingOnCrash(makeDefault: () => ErrorHandler): ErrorHandler {
  let handler: ErrorHandler | undefined;
  const standard = () => (handler ??= makeDefault());
  return {
    error: (error: NodeJS.ErrnoException, message, count) =>
      BROKEN_PIPE.includes(error.code ?? "")
        ? { action: ErrorAction.Continue, handled: true }
        : standard().error(error, message, count),
    closed: () => standard().closed(),
  };
}
