"""The Docker files, as far as they can be checked without an engine. scripts/try_compose.py runs the services."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text(encoding="utf-8"))["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text(encoding="utf-8")


def test_it_meets_the_compose_specification():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    done = subprocess.run(check, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.skipif(not shutil.which("docker-compose"), reason="docker-compose is not installed")
def test_compose_accepts_it_only_with_passwords():
    check = ["docker-compose", "-f", COMPOSE, "--env-file", ROOT / ".env.example", "--profile", "dask", "config", "-q"]
    passwords = {"POSTGRES_PASSWORD": "a", "VITALICIA_UI_PASSWORD": "b"}
    done = subprocess.run(check, capture_output=True, text=True, env=os.environ | passwords)
    assert done.returncode == 0, done.stderr
    for name in passwords:
        done = subprocess.run(check, capture_output=True, text=True, env=os.environ | passwords | {name: ""})
        assert done.returncode != 0
        assert name in done.stderr


@pytest.mark.parametrize("name", SERVICES)
def test_each_service_is_watched_unprivileged_and_private(name):
    service = SERVICES[name]
    assert service["healthcheck"]["test"]
    assert service.get("user", re.findall(r"^USER (\w+)", DOCKERFILE, re.MULTILINE)[-1]) not in ("0", "root")
    assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
    assert name in ("server", "browse") or "ports" not in service


def test_images_are_pinned():
    images = [*re.findall(r"^FROM (\S+)", DOCKERFILE, re.MULTILINE), SERVICES["postgres"]["image"]]
    assert all(re.search(r":\d+\.\d+", image) for image in images)
    assert "--locked" in DOCKERFILE
