"""What users write: the run file's keys, and the columns of policy, member and bond files."""

import dataclasses
import inspect
from typing import get_args, get_origin

from pydantic import BaseModel

from support.surface.introspection import accepted, alternatives, default, defined, modules_with
from support.surface.snapshot import REQUIRED, fact


def surface():
    return (
        keys(defined("RunSettings"))
        | _columns("policy", defined("policy_fields")(()), _defaults_beside("policy_id"))
        | _columns("member", _fields_beside("member_id"), _defaults_beside("member_id"))
        | _columns("bond", _fields_beside("bond_id"), _bond_defaults())
    )


def keys(model, path=()):
    """Those of a table of the run file, and of every table within it. `*` stands for a name that the user chooses."""
    own, within = {}, {}
    for key, field in model.model_fields.items():
        value = None if field.is_required() else field.get_default(call_default_factory=True)
        need = REQUIRED if field.is_required() else default({} if isinstance(value, BaseModel) else value)
        own[key] = fact(need, accepts=accepted(field.annotation))
        for inner_path, inner in _tables(field.annotation, (*path, key)):
            within |= keys(inner, inner_path)
    return {f"run file [{'.'.join(path)}]" if path else "run file": own} | within


def _tables(annotation, path):
    for each in alternatives(annotation):
        if get_origin(each) is dict:
            yield from _tables(get_args(each)[1], (*path, "*"))
        elif get_origin(each) in (list, tuple):
            yield from _tables(get_args(each)[0], path)
        elif inspect.isclass(each) and issubclass(each, BaseModel):
            yield path, each


def _columns(file, fields, defaults):
    columns, headers = {}, {}
    for field in fields:
        need = REQUIRED if field.required else default(defaults.get(field.name))
        spellings = [f"{spelling} = {value}" for spelling, value in field.choices.items()]
        columns[field.name] = fact(field.kind, need, accepts=spellings)
        # A bond's dirty price is read apart from a bare one, and is the same price.
        same = [each for each in fields if each is field or (field.name, each.name) == ("price", "dirty_price")]
        names = [name for each in same for name in (each.name, *each.english, *each.spanish, *each.vague)]
        headers[field.name] = fact("header", accepts=names)
    return {f"{file} columns": columns, f"{file} headers": headers}


def _fields_beside(id_column):
    """The fields of the reader that declares that column."""
    modules = modules_with(rf'\bField\(\s*"{id_column}",\s*"text"')
    values = [value for module in modules for value in vars(module).values()]
    candidates = [each for value in values for each in (value if isinstance(value, tuple) else [value])]
    return [each for each in candidates if not inspect.isclass(each) and hasattr(each, "spanish")]


def _defaults_beside(id_column):
    """From the table of columns that has that one."""
    (module,) = modules_with(rf'"{id_column}": ColumnType\(')
    columns = next(value for value in vars(module).values() if isinstance(value, dict) and id_column in value)
    return {name: column.default for name, column in columns.items()}


def _bond_defaults():
    terms = dataclasses.fields(defined("Bond"))
    return {term.name: term.default for term in terms if term.default is not dataclasses.MISSING}
