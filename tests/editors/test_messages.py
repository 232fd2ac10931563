"""Messages that no real client would send."""

import json
import subprocess

import pytest

from editor import CHR, PATIENCE_SECONDS

FILE = {"uri": "untitled:1"}
PARSE_ERROR, INVALID_REQUEST, NO_METHOD, INVALID_PARAMS, NOT_INITIALIZED = -32700, -32600, -32601, -32602, -32002


def framed(body: bytes) -> bytes:
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def message(method: str, params: object = None, **number: object) -> bytes:
    return framed(json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **number}).encode())


def opening(text: str) -> bytes:
    return message("textDocument/didOpen", {"textDocument": {**FILE, "text": text}})


def hover(line: object, character: object, number: object = 1) -> bytes:
    position = {"line": line, "character": character}
    return message("textDocument/hover", {"textDocument": FILE, "position": position}, id=number)


START = message("initialize", {}, id="start") + opening("p <=> true.")
END = message("shutdown", id="end") + message("exit")


def serve(*messages: bytes) -> tuple[int, list[dict]]:
    """The exit code, and all that the server has sent."""
    done = subprocess.run(
        [CHR, "lsp"], input=b"".join(messages), capture_output=True, check=False, timeout=PATIENCE_SECONDS
    )
    assert done.stderr == b""
    return done.returncode, [json.loads(part.partition(b"\r\n\r\n")[2]) for part in done.stdout.split(b"Content-")[1:]]


def error_codes(replies: list[dict]) -> list[int]:
    return [reply["error"]["code"] for reply in replies if "error" in reply]


@pytest.mark.parametrize(
    ("malformed", "codes"),
    [
        pytest.param(b"noise\r\n\xff\x00\r\n\r\n", [], id="no header"),
        pytest.param(b"Content-Length: many\r\n\r\n{}", [], id="no length"),
        pytest.param(b"Content-Length: 99999999999\r\n\r\n", [PARSE_ERROR], id="huge length"),
        pytest.param(b'Content-Length: 3\r\n\r\n{"method": "exit"}', [PARSE_ERROR], id="short length"),
        pytest.param(framed(b"{]"), [PARSE_ERROR], id="not JSON"),
        pytest.param(framed(b"[" * 100_000), [PARSE_ERROR], id="deep JSON"),
        pytest.param(framed(b"42"), [PARSE_ERROR], id="not a message"),
        pytest.param(message("textDocument/format", id=1), [NO_METHOD], id="unknown request"),
        pytest.param(message("$/unknown", 7), [], id="unknown notification"),
        pytest.param(message("textDocument/hover", [], id=1), [INVALID_PARAMS], id="no file"),
        pytest.param(hover(-1, "x"), [INVALID_PARAMS], id="no position"),
        pytest.param(hover(2**32 - 1, 2**32 - 1), [], id="past the end"),
    ],
)
def test_the_next_request_is_answered(malformed, codes):
    code, replies = serve(START, malformed, hover(0, 0, "next"), END)
    assert (code, error_codes(replies)) == (0, codes)
    [answer] = [reply["result"] for reply in replies if reply.get("id") == "next"]
    assert answer["contents"]["value"].startswith("constraint p/0")


def test_a_piece_of_a_text_is_not_taken_for_the_whole():
    top = {"line": 0, "character": 0}
    piece = {"range": {"start": top, "end": top}, "text": "q <=> true."}
    change = message("textDocument/didChange", {"textDocument": FILE, "contentChanges": [piece]})
    _, replies = serve(START, change, hover(0, 0), END)
    assert "window/showMessage" in [reply.get("method") for reply in replies]
    assert error_codes(replies) == [INVALID_PARAMS]


def test_a_deep_rule_is_served():
    nested = "[" * 1900 + "]" * 1900
    goals = ", ".join(["p"] * 20_000)
    _, replies = serve(START, opening(f"r @ p <=> q({nested}), {goals}."), hover(0, 0), END)
    [answer] = [reply["result"] for reply in replies if reply.get("id") == 1]
    assert answer["contents"]["value"].startswith("rule r")


def test_requests_outside_the_session_are_refused():
    _, replies = serve(hover(0, 0), START, message("shutdown", id=2), hover(0, 0))
    assert error_codes(replies) == [NOT_INITIALIZED, INVALID_REQUEST]


@pytest.mark.parametrize("ending", [message("exit"), b"", b"Content-Length: 50\r\n\r\n{"])
def test_an_end_without_shutdown_exits_with_1(ending):
    assert serve(START, ending)[0] == 1
