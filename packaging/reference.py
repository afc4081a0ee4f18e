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
PARAGRAPH_END = re.compile(r"\n\n(?=\S)")
NAME = re.compile(r"(?:^\w[^(;\n]*?[ *]|^} )(afe_\w+)(?=[(;])", re.MULTILINE)

Definition = Union[ast.FunctionDef, ast.ClassDef]


def prose(comment: str) -> str:
    """Outside code, Markdown would take some of a comment's characters for its own."""
    lines = (re.sub(r"^ \*( |$)|^ ", "", line).rstrip() for line in comment.splitlines())
    return "\n".join(line if line.startswith("    ") else
                     re.sub(r"(`[^`]*`)|([*<])", lambda m: m[1] or f"\\{m[2]!s}", line)
                     for line in lines).strip("\n")


def header_parts(header: Path) -> Iterator[str]:
    """The first comment is the header's. Any other in the first column is of the code below it."""
    yield f"## afekit/{header.name}"
    _, *parts = COMMENT.split(BOILERPLATE.sub("", header.read_text()))
    for index, (comment, code) in enumerate(zip(parts[::2], parts[1::2])):
        for number, paragraph in enumerate(PARAGRAPH_END.split(code.strip())):
            if index == 0 and number == 0:
                yield prose(comment)
            names = NAME.findall(re.sub(r"/\*.*?\*/", "", paragraph, flags=re.DOTALL))
            if names:
                yield "### " + ", ".join(dict.fromkeys(names))
            if paragraph:
                yield f"```c\n{paragraph}\n```"
            if index > 0 and number == 0:
                yield prose(comment)


def definition_parts(node: Definition, owner: str) -> Iterator[str]:
    is_class = isinstance(node, ast.ClassDef)
    yield f"{'###' if owner else '##'} {owner or 'afekit'}.{node.name}"
    for member in node.body if is_class else [node]:
        if (isinstance(member, ast.FunctionDef) and (not is_class or member.name == "__init__")
                and ast.get_docstring(member) != "Private."):
            arguments = re.sub(r"^self(, )?", "", ast.unparse(member.args))
            is_property = "property" in map(ast.unparse, member.decorator_list)
            call = node.name if is_property else f"{node.name}({arguments})"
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
    contents = "\n".join(f"- [{header.name}](#afekit{header.stem}h)" for header in headers)
    (folder / "c.md").write_text("\n\n".join(
        ["# C reference", contents,
         *(part for header in headers for part in header_parts(header))]) + "\n")
    (folder / "python.md").write_text("\n\n".join(
        ["# Python reference", *package_parts(sources / "python/afekit")]) + "\n")


if __name__ == "__main__":
    main()
