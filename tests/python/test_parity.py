"""Python offers all that the command line does, with the same results."""

import csv
import inspect
import io
import pickle

import interface
import pytest
from support import write

import spall
from spall import _calls, _core, _keywords

pytestmark = pytest.mark.filterwarnings("ignore::spall.SpallWarning")

RENAMED = {"set": "settings", "for": "key", "o": "output"}
REPEATED = {"settings", "vary", "effect", "group", "against"}
TIMED = ("seconds", "paths_per_second", "ratio_to_first")
MORE_COMMANDS = [
    "run inputs/girder.toml --paths 1000 --shard 1/3 --annual --seed 5 --threads 1",
    "sweep inputs/crack-risk.toml --cases cases.csv --method exact",
    "sensitivity inputs/shaft.toml --paths 2000 --seed 4",
    "fit gamma readings.csv --where heat=1 --power-law --decreases skip",
]


def keyword_of(flag):
    name = flag.lstrip("-").replace("-", "_")
    return RENAMED.get(name, name)


def asked_by(native):
    """The keywords that the native side of a command reads."""

    class Asked(_keywords.Keywords):
        def finish(self):
            raise StopIteration

    keywords = Asked("", {})
    with pytest.raises(StopIteration):
        getattr(_core, native)(_calls.Call(keywords, False))
    return set(keywords.asked)


def test_every_command_is_a_function_and_every_flag_a_keyword(program):
    fit_keywords = set()
    for command, flags in interface.flags(program).items():
        words = command.split()[1:]
        if words in ([], ["fit"]):
            continue
        offered = set(inspect.signature(getattr(spall, words[0])).parameters)
        wanted = {keyword_of(flag) for flag in flags if " " not in flag} - {"h", "help"}
        assert wanted <= offered, command
        if words[0] in ("show", "init", "devices"):
            continue

        read = asked_by("_".join(words).replace("-", "_"))
        assert wanted - {"format", "annual"} <= read <= offered, command
        if words[0] == "fit":
            fit_keywords |= read
        else:
            assert offered - read <= {"format", "annual", "progress", "set"}, command
    assert set(inspect.signature(spall.fit).parameters) - fit_keywords == {
        "kind",
        "format",
        "progress",
        "set",
    }


def called(line):
    """The call that a command line stands for."""
    name, *words = line.split()
    arguments, keywords = [], {}
    while words:
        word = words.pop(0)
        if not word.startswith("-"):
            arguments.append(word)
            continue
        value = words.pop(0) if words and not words[0].startswith("--") else True
        if isinstance(value, str) and value.replace(".", "").replace("e", "").isdigit():
            value = float(value)
        key = keyword_of(word)
        keywords[key] = [*keywords.get(key, []), value] if key in REPEATED else value
    return getattr(spall, name)(*arguments, **keywords)


def untimed(value):
    if isinstance(value, dict):
        return {
            key: untimed(item) for key, item in value.items() if key not in (*TIMED, "warnings", "remarks")
        }
    return [untimed(item) for item in value] if isinstance(value, list) else value


def untimed_csv(text):
    """With the cells of measured times and speeds left blank."""
    header, *rows = csv.reader(io.StringIO(text))
    return [
        header,
        *(["" if name in TIMED else cell for name, cell in zip(header, row, strict=True)] for row in rows),
    ]


def test_every_result_is_the_command_lines(program):
    interface.prepare(program)
    for line in interface.COMMANDS + MORE_COMMANDS:
        result, printed = called(line), program.json(*line.split())
        # Sentences name options in each one's own way.
        assert untimed(result.to_dict()) == untimed(printed), line
        assert len(result.to_dict().get("warnings", ())) == len(printed.get("warnings", ())), line
        assert untimed_csv(result.to_csv()) == untimed_csv(program(*line.split(), "--format", "csv")), line

        assert list(result.to_frame()) == result.to_csv().partition("\n")[0].split(","), line
        assert "<table>" in result._repr_html_(), line
        copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
        assert (copy.to_dict(), copy.to_csv(), copy.charts, copy.warnings) == (
            result.to_dict(),
            result.to_csv(),
            result.charts,
            result.warnings,
        ), line


def test_the_commands_that_print_no_json(program):
    assert spall.init("chloride") == program("init", "chloride")
    program("run", write("job.toml", spall.init("girder")), "--paths", 1000, "-o", "run.h5")
    assert spall.show("run.h5", job=True) == program("show", "run.h5", "--job")
    program("report", "run.h5", "-o", "page.html")
    with open("page.html") as page:
        assert spall.report("run.h5").document == page.read()
    speeds = spall.bench("job.toml", paths=1000).to_dict()
    assert interface.fields(speeds) == interface.fields(program.json("bench", "job.toml", "--paths", 1000))
