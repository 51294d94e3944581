"""What scripts depend on. Run this file to list what has been added."""

import argparse
import inspect
from pathlib import Path

import anisoscope
from anisoscope.cli.parser import parser_for

PINNED = Path(__file__).with_name("interface.txt")


def arguments_of(function):
    marks = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind in marks:
            yield marks[each.kind]
        else:
            yield (
                each.name
                + f"@{place}" * (each.kind is not each.KEYWORD_ONLY)
                + "!" * (each.default is each.empty)
            )


def commands_of(parser):
    options = [
        text for action in parser._actions for text in action.option_strings if text not in ("-h", "--help")
    ]
    yield parser.prog, set(options)
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for each in action.choices.values():
                yield from commands_of(each)


def interface():
    """An argument has @ and its place if it may be given by position, and ! if it is needed."""
    found = dict(commands_of(parser_for(["--help"])))
    for name in anisoscope.__all__:
        thing = getattr(anisoscope, name)
        members = (
            {each for each in vars(thing) if not each.startswith("_")} if inspect.isclass(thing) else set()
        )
        found[name] = set(arguments_of(thing)) if inspect.isfunction(thing) else members
    return found


def pinned():
    lines = (line.partition(":") for line in PINNED.read_text().splitlines())
    return {name: set(parts.split()) for name, _, parts in lines}


def test_nothing_public_goes_and_all_that_is_new_is_listed():
    now = interface()
    assert {
        name: parts - now.get(name, set()) for name, parts in pinned().items() if parts - now.get(name, set())
    } == {}
    assert now == pinned()


if __name__ == "__main__":
    before = pinned() if PINNED.exists() else {}
    both = before | {name: parts | before.get(name, set()) for name, parts in interface().items()}
    PINNED.write_text("".join(" ".join([f"{name}:", *sorted(both[name])]) + "\n" for name in sorted(both)))
