"""A real PostgreSQL and a real S3-compatible server, on loopback. The benchmark starts the first too."""

import json
import os
import shutil
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from support.nightly import eventually, free_port, is_listening, started

PASSWORD = "Zq-p4ss/w0rd"
_IN_ADDRESS = PASSWORD.replace("/", "%2F")
_KEYS = {"AWS_ACCESS_KEY_ID": "dummy", "AWS_SECRET_ACCESS_KEY": "dummy-secret"}


def postgres_programs():
    """Debian keeps them off the path."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    return next((Path(path).resolve().parent for path in found if path), None)


def weed_program():
    return shutil.which("weed") or shutil.which("weed", path=Path(__file__).parents[2] / ".tools/seaweedfs/bin")


@contextmanager
def postgres(durable=False):
    """The address of its database `postgres`, with a password."""
    programs, port = postgres_programs(), free_port()
    user = {"user": "nobody"} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}  # it refuses to run as root
    with TemporaryDirectory(prefix="vitalicia-postgres-") as name:
        folder = Path(name)
        (folder / "password").write_text(PASSWORD)
        for path in (folder, folder / "password") if user else ():
            shutil.chown(path, user["user"])
        setup = ["-U", "ana", "--pwfile", "password", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run([programs / "initdb", "data", *setup], cwd=folder, check=True, capture_output=True, **user)
        options = ["-p", port, "-h", "127.0.0.1", "-k", "", *([] if durable else ["-F"])]
        log = folder / "log"
        with started([programs / "postgres", "-D", "data", *options], log, cwd=folder, **user) as server:
            eventually(lambda: "ready to accept" in log.read_text() or server.poll() is not None, log.read_text)
            assert server.poll() is None, log.read_text()
            try:
                yield f"postgresql://ana:{_IN_ADDRESS}@127.0.0.1:{port}/postgres"
            finally:
                server.send_signal(signal.SIGINT)  # which waits for no client


def s3_environment(port):
    """All that an S3 client may look for, so that it calls that port and nothing else."""
    endpoint = f"http://127.0.0.1:{port}"
    return _KEYS | {
        **dict.fromkeys(("AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3"), endpoint),
        **dict.fromkeys(("AWS_REGION", "AWS_DEFAULT_REGION"), "us-east-1"),
        **dict.fromkeys(("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"), os.devnull),
        "AWS_EC2_METADATA_DISABLED": "true",
    }


@contextmanager
def seaweedfs(folder):
    """Its S3 port. Clients need `s3_environment`."""
    names, ports = (
        [f"{part}.port{kind}" for part in ("master", "volume", "filer", "s3") for kind in ("", ".grpc")],
        set(),
    )
    while len(ports) < len(names):
        ports.add(free_port())
    by_name = dict(zip(names, ports, strict=True))
    keys = {"accessKey": _KEYS["AWS_ACCESS_KEY_ID"], "secretKey": _KEYS["AWS_SECRET_ACCESS_KEY"]}
    identity = {"name": "tests", "credentials": [keys], "actions": ["Admin", "Read", "Write", "List"]}
    (folder / "s3.json").write_text(json.dumps({"identities": [identity]}))
    options = by_name | {
        **dict.fromkeys(("ip", "ip.bind"), "127.0.0.1"),
        "master.telemetry": "false",
        "master.peers": "none",
        "master.volumeSizeLimitMB": 64,
        "volume.max": 100,
        "volume.minFreeSpace": 0,
        "dir": folder,
        "s3.config": folder / "s3.json",
        "s3.port.iceberg": 0,
    }
    arguments = [weed_program(), "server", "-s3", *(f"-{name}={value}" for name, value in options.items())]
    log, port = folder / "log", by_name["s3.port"]
    with started(arguments, log, cwd=folder, env=os.environ | s3_environment(port)) as server:
        try:
            eventually(lambda: is_listening(port) or server.poll() is not None, log.read_text)
            assert server.poll() is None, log.read_text()
            yield port
        finally:
            server.kill()  # it has nothing to save, and would take its leave for many seconds
            for socket in (each for port in ports for each in Path("/tmp").glob(f"seaweedfs-*-{port}.sock")):
                socket.unlink(missing_ok=True)
