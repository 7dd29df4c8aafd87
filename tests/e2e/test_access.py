"""Tokens, TLS, quotas, stalled clients, and what the log says."""

import json
import signal
from pathlib import Path

import pytest

from api import NARROW, Api, refusal
from support import fail, make_secrets, refuse, serving, wait_for

ANN, BOB = "token-of-the-first-client", "token-of-the-second-client"


@pytest.fixture
def tokens():
    Path("tokens").write_text(f"# Who may call.\r\nann {ANN}\r\n\r\nbob\t{BOB}  # New.\r\n")
    return "--token-file", "tokens"


def test_each_client_sees_only_its_own(tokens):
    with serving(*tokens) as server:
        ann, bob = Api(server, token=ANN), Api(server, token=BOB)
        for stranger in (Api(server), Api(server, token=ANN[:-1]), Api(server, token=ANN + "x")):
            assert refusal(stranger.ListPresets).startswith("UNAUTHENTICATED")
            assert refusal(lambda: list(stranger.Render())).startswith("UNAUTHENTICATED")
        assert Api(server).health() == "SERVING"

        name = ann.create(request_id="same")
        item = ann.CreateGalleryItem(session=name, title="Mine").name
        assert (len(bob.ListSessions().sessions), len(bob.ListGalleryItems().items)) == (0, 0)
        for method in ("Get", "Delete", "Step", "Play", "Pause", "Preview", "Fork", "Watch",
                       "Export", "Save"):
            call = getattr(bob, method + "Session")
            assert refusal(lambda: next(call(name=name))).startswith("NOT_FOUND: unknown session")
        for call in (lambda: bob.update(name, {"seed": 1}), lambda: bob.ForkSession(name=item),
                     lambda: bob.CreateGalleryItem(session=name, title="Not mine"),
                     lambda: bob.DeleteGalleryItem(name=item)):
            assert refusal(call).startswith("NOT_FOUND")
        assert bob.create(request_id="same") != name
        assert refusal(lambda: ann.GetSession(name="sessions/../gasworks.db")).startswith("NOT_F")


def test_command_line_takes_the_token_from_a_variable_or_a_file(tokens):
    with serving(*tokens) as server:
        assert "GASWORKS_TOKEN" in server.fail(1, "info")
        assert server.json("info", env={"GASWORKS_TOKEN": ANN})["client"] == "ann"
        Path("mine").write_text(BOB + "\r\n", "utf-16")
        assert server.json("info", "--token-file", "mine")["client"] == "bob"
        assert "one token" in server.fail(2, "info", "--token-file", "tokens")


def test_sighup_reloads_tokens_and_the_log_has_ids_but_no_token(tokens):
    with open("log", "w") as log, serving(*tokens, log=log) as server:
        ann, bob = Api(server, token=ANN), Api(server, token=BOB)
        ann.metadata.append(("x-request-id", "from-the-client"))
        name = ann.create()
        watch = ann.WatchSession(name=name, output={"width": 16})
        next(watch)
        refusal(lambda: bob.GetSession(name='sessions/"\n{forged}'))
        for text, message in ((f"ann {ANN} extra", "kept the old"), (f"ann {BOB}", "reloaded")):
            ann.ListPresets()
            Path("tokens").write_text(text)
            server.process.send_signal(signal.SIGHUP)
            wait_for(lambda: message in Path("log").read_text())
        assert refusal(ann.ListPresets).startswith("UNAUTHENTICATED")
        bob.StepSession(name=name, steps=1)
        assert refusal(lambda: next(watch)).startswith("UNAUTHENTICATED")
    text = Path("log").read_text()
    assert "token-of" not in text
    lines = [json.loads(line) for line in text.splitlines()]
    [create] = [line for line in lines if line["message"] == "CreateSession"]
    assert create.items() >= {"request": "from-the-client", "session": name, "client": "ann",
                              "code": "OK", "level": "info"}.items()


@pytest.mark.parametrize("text, cause", [
    ("", "no tokens"), (ANN, "tokens:1: a line must be"), ("\nann short", "tokens:2: the token"),
    (f"ann {ANN}\nbob {ANN}", "same token"), (f'ann "{ANN}"', "quotation")])
def test_bad_token_file_is_named_and_not_quoted(text, cause):
    Path("tokens").write_text(text)
    error = refuse(2, "--token-file", "tokens")
    assert cause in error and "token-of" not in error


def test_tls_and_client_certificates(tokens):
    ours, theirs = make_secrets("ours"), make_secrets("theirs")
    tls = "--tls-cert", ours / "cert.pem", "--tls-key", ours / "key.pem"
    trust = "--ca", ours / "cert.pem"
    for half in (tls, tokens):
        assert "other machines can reach" in refuse(2, "--listen", "0.0.0.0:0", *half)
    assert "not the key" in refuse(2, *tls, "--tls-key", theirs / "key.pem")
    assert "no certificate" in refuse(2, *tls, "--tls-cert", "tokens")
    # The name is reserved, and the client refuses before it looks anything up.
    assert "unencrypted" in fail(2, "info", "--server", "gasworks.invalid:1",
                                 env={"GASWORKS_TOKEN": ANN})
    with serving(*tls) as server:
        assert server.succeed("presets", *trust)
        for wrong in ((), ("--ca", theirs / "cert.pem")):
            assert "TLS" in server.fail(1, "presets", *wrong)
    with serving(*tls, "--tls-client-ca", theirs / "cert.pem") as server:
        assert server.succeed("presets", *trust, "--cert", theirs / "cert.pem",
                              "--key", theirs / "key.pem")
        for wrong in ((), ("--cert", ours / "cert.pem", "--key", ours / "key.pem")):
            assert "TLS" in server.fail(1, "presets", *trust, *wrong)


@pytest.mark.parametrize("flag, value", [("--client-sessions", 2), ("--client-disk-mib", 3),
                                         ("--client-memory", 4), ("--client-calls", 2)])
def test_client_at_its_quota_is_refused_by_name_and_others_are_not(tokens, flag, value):
    with serving(*tokens, flag, value) as server:
        ann = Api(server, token=ANN)
        watches = []

        def hog():
            for _ in range(6):
                name = ann.create()
                ann.PlaySession(name=name, steps_per_second=0.01)
                watches.append(ann.WatchSession(name=name, output={"width": 16}))
                next(watches[-1])

        error = refusal(hog)
        assert error.startswith("RESOURCE_EXHAUSTED") and f"{flag} of {value}" in error
        bob = Api(server, token=BOB)
        assert bob.export(bob.create({"preset": "warped"}))


def test_stalled_reader_is_cut_off_and_frees_what_it_held():
    with serving("--stall-seconds", 0.5) as server:
        name = Api(server).create()
        held = server.metrics()["gasworks_memory_reserved_bytes"]
        stalled = Api(server, *NARROW).ExportSession(name=name, output={"width": 3000})
        next(stalled)
        cut_off = 'gasworks_calls_total{code="DEADLINE_EXCEEDED",method="ExportSession"}'
        metrics = wait_for(lambda: cut_off in server.metrics() and server.metrics())
        assert metrics["gasworks_memory_reserved_bytes"] == held
