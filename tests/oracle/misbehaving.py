"""A program on the protocol that misbehaves in the way its argument names."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from lipsearch.formats.protocol import Server

how, server = sys.argv[1], Server(None)
helper = subprocess.Popen(["sleep", "100"], stdin=subprocess.DEVNULL)
with Path("pids").open("a") as pids:
    print(os.getpid(), helper.pid, file=pids)
out = os.fdopen(1, "w")
for line in sys.stdin:
    message = json.loads(line)
    reply = server.reply(message)
    if how == "answers-observe" and reply is None:
        reply = {"ok": True}
    if reply is None:
        continue
    if "guess" in reply and server.state.rounds == 2:
        if how == "dies":
            sys.exit("out of cheese \x1b[31m")
        if how == "crashes":
            os.kill(os.getpid(), 11)
        if how == "debugs":
            out.write("entering round 3\n")
        if how == "nan":
            reply = {"guess": float("nan")}
        if how == "huge":
            reply = {"guess": "1e999999999"}
        while how == "endless":
            out.write("x" * 10**5)
        while how == "only-floods":
            sys.stderr.write("y" * 10**5)
    if how == "floods":
        sys.stderr.write("noise\n" * 10**5)
    out.write(json.dumps(reply) + {"crlf": "\r\n", "no-newline": ""}.get(how, "\n"))
    if how != "no-flush":
        out.flush()
out.flush()
if how == "lingers":
    time.sleep(100)
sys.exit(3 * (how == "exits-badly"))
