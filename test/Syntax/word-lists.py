"""The syntax files and the reference know every reserved word and built-in."""

# RUN: %{python} %s %{root}

import json
import re
import sys
from pathlib import Path

root = Path(sys.argv[1])


def read(path: str) -> str:
    return (root / path).read_text()


reserved = re.findall(r'"([a-z]+)"', read("include/floey/Syntax/TokenKinds.def"))
builtins = re.findall(
    r'"(\w+)", +(?:Call|Control),', read("include/floey/IR/Primitives.def")
)
assert "loop" in reserved and "readInt" in builtins

vim = read("utils/editors/vim/syntax/floey.vim")
vim_words = " ".join(re.findall(r"^syntax keyword \w+ (.*)", vim, re.M)).split()
grammar = json.loads(read("utils/editors/textmate/floey.tmLanguage.json"))
patterns = [re.compile(r["match"]) for r in grammar["patterns"] if "match" in r]
reference = read("docs/language.md") + read("docs/checked-memory.md")
prose = re.sub(r"```.*?```", "", reference, flags=re.S)
documented = re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", prose)))

for word in reserved + builtins:
    assert word in vim_words, f"Vim lacks {word}"
    assert any(p.fullmatch(word) for p in patterns), f"TextMate lacks {word}"
    assert not any(p.search(word + "'") for p in patterns), f"TextMate takes {word}'"
    assert word in documented, f"the reference lacks {word}"
