import pytest

from methodologies import DefinitionError, catalogue_definition, catalogue_ids, load_definition
from methodologies.definitions.exchange import definition_json, from_yaml, to_yaml

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))


def test_every_index_comes_back_from_its_export():
    for definition in map(catalogue_definition, catalogue_ids()):
        returned = from_yaml(to_yaml(definition).encode(), "export").definition
        assert returned == definition
        assert definition_json(returned) == definition_json(definition)


def test_an_upload_extends_a_catalogue_id_as_a_file_does(tmp_path):
    path = tmp_path / "strict.yaml"
    path.write_text(
        "extends: sp500-esg\nid: strict\nchanges:\n  - set: {worst-scores.worst_pct: &n 40}\nbase_value: *n"
    )
    uploaded = from_yaml(path.read_bytes(), path.name)
    assert uploaded == (load_definition(path), "sp500-esg")
    assert uploaded.definition.base_value == 40
    for name in (path, path.with_suffix(""), "_series", "../esg/sp500-esg"):
        with pytest.raises(DefinitionError, match="not a catalogue id"):
            from_yaml(f"extends: {name}".encode(), "upload.yaml")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BOMB, "line 6: its aliases expand to more than 256 KB"),
        ("a: &a [*a]", "does not follow a whole value"),
        ("[" * 30 + "]" * 30, "nested more than 20 deep"),
        ("#" * 300_000, "at most 256 KB"),
        ('name: "a\\0b"', "null character"),
        ("name: caf\xe9", "not UTF-8"),
        ("- a list", "is a mapping"),
        ("extends: [sp500-esg]", "not a catalogue id"),
        ("extends: sp500-esg\nversions: [" + "{changes: []}," * 51 + "]", "at most 50 versions"),
        ("extends: sp500-esg\nchanges: [set: {fmc.on: never}]", "fmc.on"),
    ],
    ids=range(10),
)
def test_a_bad_upload_is_refused_with_its_cause(text, cause):
    with pytest.raises(DefinitionError, match=f"^upload.yaml.*{cause}"):
        from_yaml(text.encode("latin-1"), "upload.yaml")
