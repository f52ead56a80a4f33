"""The JSON Schema against the reader: the same keys, the same required ones, and the same ranges."""

import copy
import json
import os
import re
import subprocess
from pathlib import Path

from jsonschema import Draft202012Validator

ROOT = Path(__file__).resolve().parent.parent
SUNWARD = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "sunward"


def sunward(*arguments, text=""):
    return subprocess.run([SUNWARD, *arguments], input=text, text=True, capture_output=True)


def refusal(mission):
    done = sunward("import", "-", text=json.dumps(mission))
    return done.stderr if done.returncode else None


def places(value, schema, path=()):
    """Each value of a mission, with its path and the part of the schema that it falls under."""
    while "$ref" in schema or "anyOf" in schema:
        options = schema.get("anyOf") or [SCHEMA["$defs"][schema["$ref"].rsplit("/", 1)[1]]]
        schema = next(option for option in options if VALIDATOR.evolve(schema=option).is_valid(value))
    yield path, value, schema
    if isinstance(value, dict) and "properties" in schema:
        for key, item in value.items():
            yield from places(item, schema["properties"][key], (*path, key))
    elif isinstance(value, dict) and "additionalProperties" in schema:
        for key, item in value.items():
            yield from places(item, schema["additionalProperties"], (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from places(item, schema.get("items") or schema["prefixItems"][index], (*path, index))


def changed(mission, path, value):
    holder = {"mission": copy.deepcopy(mission)}
    parent, path = holder, ("mission", *path)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    return holder["mission"]


def check_object(mission, path, value, schema):
    message = refusal(changed(mission, path, {"?": 0}))
    known = re.search(r"Use one of: (.*)", message)[1].split(", ")
    # The reader lists an attitude's plain names beside the one that has keys.
    plain = SCHEMA["$defs"]["attitude"]["anyOf"][0]["enum"] if path[-1:] == ("attitude",) else []
    assert sorted(known) == sorted([*schema["properties"], *plain]), (path, known)
    for key in value if "maxProperties" not in schema and not plain else []:
        message = refusal(changed(mission, path, {other: item for other, item in value.items() if other != key}))
        assert (f'"{key}" is missing' in (message or "")) == (key in schema.get("required", [])), (path, key, message)


def check_range(mission, path, schema):
    for limit, outward in [("minimum", -1), ("maximum", 1)]:
        if limit in schema:
            beyond = schema[limit] + outward * max(1, abs(schema[limit]) // 1000)
            assert refusal(changed(mission, path, beyond)), (path, beyond)
            at_limit = refusal(changed(mission, path, schema[limit])) or ""
            assert not re.search(rf"{path[-1]}: is \S+ but must be from", at_limit), (path, at_limit)


SCHEMA = json.loads(sunward("schema").stdout)
Draft202012Validator.check_schema(SCHEMA)
VALIDATOR = Draft202012Validator(SCHEMA)

missions = [json.loads(path.read_text()) for path in sorted((ROOT / "tests/data/format-1").glob("*.json"))]
missions += [json.loads(sunward("preset", name).stdout) for name in json.loads(sunward("preset", "--json").stdout)]
missions[0] = {"$schema": "mission.schema.json"} | missions[0]
# Only the day after a plan has a history.
today = json.loads(sunward("preset", "floripasat").stdout)
link = json.loads(sunward("link", "-", "--json", text=json.dumps(today)).stdout)["fragment"]
missions.append(json.loads(sunward("next", link, "-", text=sunward("solve", link, "--json").stdout).stdout))
checked = set()
for mission in missions:
    VALIDATOR.validate(mission)
    assert refusal(mission) is None
    for path, value, schema in places(mission, SCHEMA):
        if id(schema) not in checked and value is not None:
            checked.add(id(schema))
            if "properties" in schema:
                check_object(mission, path, value, schema)
            check_range(mission, path, schema)
unchecked = [name for name, schema in SCHEMA["$defs"].items() if "properties" in schema and id(schema) not in checked]
assert not unchecked, unchecked
print(f"The schema agrees with the reader in {len(checked)} places, over {len(missions)} missions")
