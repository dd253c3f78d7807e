"""Source as editors save it gives the same program and the same positions."""

import subprocess

PROGRAM = """\
main: f -- é
fun f {
  println("é€😀"). x <- 1 / 0.
  return println(x)
}
"""

SAVED = {
    "plain": PROGRAM.encode(),
    "mark": PROGRAM.encode("utf-8-sig"),
    "utf-16le": ("\ufeff" + PROGRAM).encode("utf-16-le"),
    "utf-16be": ("\ufeff" + PROGRAM.replace("\n", "\r\n")).encode("utf-16-be"),
    "utf-32": PROGRAM.encode("utf-32"),
    "crlf": PROGRAM.replace("\n", "\r\n").encode(),
    "cr": PROGRAM.replace("\n", "\r").encode(),
    "tabs": PROGRAM.replace(" ", "\t").encode(),
    "no-break": PROGRAM.replace(" ", "\u00a0").encode(),
    "no last newline": PROGRAM.rstrip().encode(),
    "latin-1 comment": PROGRAM.encode().replace("é".encode(), b"\xe9", 1),
}


def run(source: bytes) -> tuple[str, str]:
    done = subprocess.run(["floey-run", "-"], input=source, capture_output=True)
    return done.stdout.decode(), done.stderr.decode()


for name, source in SAVED.items():
    output, errors = run(source)
    assert output == "é€😀\n", (name, output, errors)
    assert errors.startswith("<stdin>:3:26: runtime error"), (name, errors)

print(run(b'fun f { println("caf\xe9"). return }')[1])
print(run(PROGRAM.encode("utf-16-le"))[1])
print(run(PROGRAM.encode("utf-16")[:-1])[1])
