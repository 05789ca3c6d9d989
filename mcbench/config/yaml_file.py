"""YAML as plain data, with the line of every key."""

import re
from pathlib import Path
from typing import Any

import yaml

from mcbench.errors import InputError
from mcbench.formats.encoding import guess_encoding

Keys = tuple[str | int, ...]

MAX_BYTES = 1 << 20
MAX_NODES = 100_000  # counted after aliases expand
MAX_DEPTH = 30

# YAML 1.2's scalars. PyYAML has 1.1's, where 1e-4 is text, 010 is 8 and `no` is false.
_INTEGER = re.compile(r"[-+]?[0-9][0-9_]{0,30}(?<!_)")
_FLOAT = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_STANDARD_TAGS = {f"tag:yaml.org,2002:{tag}" for tag in ("str", "seq", "map", "int", "float", "bool", "null")}


def read_yaml(path: Path) -> tuple[Any, dict[Keys, int]]:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: a config may have at most {MAX_BYTES:,} bytes")
    try:
        return parse_yaml(raw.decode(guess_encoding(raw, path)), str(path))
    except UnicodeError as error:
        raise InputError(f"{path}: not a text file, or in another encoding; save it as UTF-8") from error


def parse_yaml(text: str, source: str) -> tuple[Any, dict[Keys, int]]:
    builder = _Builder(source)
    try:
        node = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        hint = " Indent with spaces, not tabs." if "\\t" in str(error.problem) else ""
        problem = ", ".join(filter(None, [error.context, error.problem]))
        raise InputError(f"{source}:{mark.line + 1 if mark else 1}: {problem}.{hint}") from error
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{source}:{line}: not a text file ({error.reason})") from error
    except RecursionError as error:
        raise InputError(f"{source}: nested more than {MAX_DEPTH} deep") from error
    return (None if node is None else builder.build(node, (), 0)), builder.lines


class _Builder:
    def __init__(self, source: str) -> None:
        self.lines: dict[Keys, int] = {}
        self._source = source
        self._nodes = 0
        self._characters = 0

    def _mistake(self, node: yaml.Node, message: str) -> InputError:
        return InputError(f"{self._source}:{node.start_mark.line + 1}: {message}")

    def build(self, node: yaml.Node, keys: Keys, depth: int) -> Any:
        self._nodes += 1
        self._characters += len(node.value)
        if self._nodes > MAX_NODES or self._characters > MAX_BYTES:
            raise self._mistake(node, f"with its aliases expanded, it is over {MAX_NODES:,} values or 1 MiB")
        if depth > MAX_DEPTH:
            raise self._mistake(node, f"nested more than {MAX_DEPTH} deep; does an alias contain itself?")
        if node.tag not in _STANDARD_TAGS:
            raise self._mistake(node, f"the tag {node.tag} is not allowed")
        self.lines.setdefault(keys, node.start_mark.line + 1)
        if isinstance(node, yaml.SequenceNode):
            return [self.build(item, (*keys, at), depth + 1) for at, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys, depth + 1)
        assert isinstance(node, yaml.ScalarNode)
        return node.value if node.style else _scalar(node.value)

    def _mapping(self, node: yaml.MappingNode, keys: Keys, depth: int) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self._mistake(key, "a key must be a name")
            if key.value == "<<":
                merged = self.build(value, keys, depth)
                for mapping in merged if isinstance(merged, list) else [merged]:
                    if not isinstance(mapping, dict):
                        raise self._mistake(key, "<< merges mappings only")
                    inherited = mapping | inherited
                continue
            path = (*keys, key.value)
            if key.value in own:
                raise self._mistake(key, f"{key.value}: given twice, first on line {self.lines[path]}")
            self._characters += len(key.value)
            self.lines[path] = key.start_mark.line + 1
            own[key.value] = self.build(value, path, depth)
        return inherited | own


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text.replace("_", ""))
    return float(text) if _FLOAT.fullmatch(text) else text
