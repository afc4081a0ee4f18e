"""Writes the references c.md and python.md, from the headers' comments and the docstrings.

usage: reference.py SOURCES FOLDER
"""
import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Union

BOILERPLATE = re.compile(r'^(#ifdef __cplusplus\n.*\n#endif|#ifndef AFEKIT_\w+\n#define .*|'
                         r'#include .*|#endif\s*\Z)\n?', re.MULTILINE)
COMMENT = re.compile(r"^/\*(.*?)\*/\n", re.MULTILINE | re.DOTALL)

Definition = Union[ast.FunctionDef, ast.ClassDef]


def prose(comment: str) -> str:
    """Outside code, Markdown would take some of a comment's characters for its own."""
    lines = (re.sub(r"^ \*( |$)|^ ", "", line).rstrip() for line in comment.splitlines())
    return "\n".join(line if line.startswith("    ") else
                     re.sub(r"(`[^`]*`)|([*<])", lambda m: m[1] or f"\\{m[2]!s}", line)
                     for line in lines).strip("\n")


def header_parts(header: Path) -> Iterator[str]:
    """A comment in the first column is text, and all else is shown as it stands."""
    yield f"## afekit/{header.name}"
    for index, part in enumerate(COMMENT.split(BOILERPLATE.sub("", header.read_text()))):
        if index % 2:
            yield prose(part)
        elif part.strip():
            yield f"```c\n{part.strip()}\n```"


def definition_parts(node: Definition, owner: str) -> Iterator[str]:
    is_class = isinstance(node, ast.ClassDef)
    yield f"{'###' if owner else '##'} {owner or 'afekit'}.{node.name}"
    for member in node.body if is_class else [node]:
        if isinstance(member, ast.FunctionDef) and (not is_class or member.name == "__init__"):
            arguments = re.sub(r"^self(, )?", "", ast.unparse(member.args))
            call = node.name if member.decorator_list else f"{node.name}({arguments})"
            result = f" -> {ast.unparse(member.returns)}" if member.returns and not is_class else ""
            yield f"```python\n{call}{result}\n```"
    docstring = ast.get_docstring(node)
    if not docstring:
        sys.exit(f"reference.py: {node.name} is public, and has no docstring")
    yield docstring
    for member in node.body if is_class else []:
        if isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
            yield from definition_parts(member, node.name)


def package_parts(package: Path) -> Iterator[str]:
    """The package is read and not imported, so that this needs neither NumPy nor the libraries."""
    modules = {path.stem: ast.parse(path.read_text()) for path in package.glob("*.py")}
    definitions = {node.name: node for module in modules.values() for node in module.body
                   if isinstance(node, (ast.FunctionDef, ast.ClassDef))}
    [public] = (ast.literal_eval(node.value) for node in modules["__init__"].body
                if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__")
    yield ast.get_docstring(modules["__init__"]) or ""
    for name in sorted(public, key=lambda name: (name[0].isupper(), name)):
        yield from definition_parts(definitions[name], "")


def main() -> None:
    sources, folder = map(Path, sys.argv[1:])
    headers = sorted((sources / "include/afekit").glob("*.h"))
    folder.mkdir(exist_ok=True)
    (folder / "c.md").write_text("\n\n".join(
        ["# C reference", *(part for header in headers for part in header_parts(header))]) + "\n")
    (folder / "python.md").write_text("\n\n".join(
        ["# Python reference", *package_parts(sources / "python/afekit")]) + "\n")


if __name__ == "__main__":
    main()
