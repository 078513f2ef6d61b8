import pytest
from pydantic import BaseModel

from jsmh.formats.documents import Document
from jsmh.formats.files import read_text
from jsmh.formats.layout import dump_yaml
from tests.formats.samples import refusal, saved


class Size(BaseModel, extra="forbid"):
    machines: int
    jobs: int


class Config(BaseModel, extra="forbid"):
    label: str | None = "none given"
    sizes: list[int | Size] = []


def load_config(path):
    return Document.parse(read_text(path), path, max_values=1000).root(Config)


@pytest.mark.parametrize("text", ["007", "no", "1.10", "0:1:0.1", "2016-01-01", "1e3"])
def test_a_scalar_is_the_text_that_was_typed(tmp_path, text):
    assert load_config(saved(tmp_path, f"label: {text}")).label == text
    assert load_config(saved(tmp_path, dump_yaml({"label": text}))).label == text


def test_a_json_number_is_the_text_that_was_typed(tmp_path):
    assert load_config(saved(tmp_path, '{"label": 1.10}')).label == "1.10"


@pytest.mark.parametrize(("text", "label"), [("", None), ("null", None), ("'null'", "null")])
def test_only_a_bare_null_is_nothing(tmp_path, text, label):
    assert load_config(saved(tmp_path, f"label: {text}")).label == label


def test_aliases_and_merge_keys_work(tmp_path):
    text = "sizes:\n- &small {machines: 4, jobs: 5}\n- *small\n- {jobs: 9, <<: *small}"
    sizes = load_config(saved(tmp_path, text)).sizes
    assert [(size.machines, size.jobs) for size in sizes] == [(4, 5), (4, 5), (4, 9)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing", "the file is empty"),
        ("- 1", "expected keys and their values, not a list"),
        ("\nlable: x", "line 2: unknown key 'lable' (did you mean 'label'?)"),
        ("colour: x", "line 1: unknown key 'colour' (known keys: label, sizes)"),
        ("label: x\nlabel: y", "line 2: the key 'label' is repeated"),
        ('{"label": "x",\n"label": "y"}', "line 2: the key 'label' is repeated"),
        ("sizes:\n- 3\n- {jobs: 1}", "line 3, sizes, entry 2: 'machines' is missing"),
        (
            "sizes:\n- jobs: 1\n  machnes: 2",
            "line 3, sizes, entry 1: unknown key 'machnes' (did you mean 'machines'?)",
        ),
        (
            '{"sizes": [3,\n{"machines": 1,\n"jobs": 1.5}]}',
            "line 3, sizes, entry 2, jobs: expected a whole number, not '1.5'",
        ),
        (
            "label: 车\nsizes:\n\t- 1",
            "line 3, column 1: not valid YAML: use spaces here, not a tab",
        ),
        ("\nlabel: a\x07", "line 2: not valid YAML: it holds a control character"),
        ("label: x\n---\nlabel: y", "line 2: a second document begins here; keep one in each file"),
        ("{[1]: 2}", "line 1: a key must be text, not a list"),
        (
            "format: 2\nnovel: 1",
            "line 1, format: format 2 is newer than this jsmh reads (1); upgrade it",
        ),
    ],
)
def test_a_fault_is_told_with_its_line(tmp_path, text, message):
    assert refusal(tmp_path, text, read=load_config) == message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("label: !!python/name:print", "is not supported"),
        ("label:\xa0x\nsizes: []", "line 1 has '\\xa0'"),
        ("```yaml\nlabel: x", "at '```yaml'"),
        ("sizes: &loop [*loop]", "stands for nothing above it"),
        ("sizes: [1, 2\nlabel: x", "that begins on line 1"),
    ],
)
def test_yaml_beyond_plain_data_is_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text, read=load_config)


def test_broken_json_is_called_json(tmp_path):
    message = refusal(tmp_path, '{"label": "x",\n"sizes": [1', "config.json", read=load_config)
    assert message.startswith("line 2, column 12: not valid JSON")


def test_yaml_is_read_without_libyaml(tmp_path, monkeypatch):
    monkeypatch.delattr("yaml.CBaseLoader", raising=False)
    assert load_config(saved(tmp_path, "label: 007\nsizes: [3]")) == Config(label="007", sizes=[3])
    assert refusal(tmp_path, "\nsizes: x", read=load_config).startswith("line 2, sizes")
