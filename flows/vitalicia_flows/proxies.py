"""Keeps calls to this machine, and to the hosts that the system exempts, away from a company's proxy."""

import os
import urllib.request
from urllib.parse import urlsplit

_LOOPBACK = ("127.0.0.1", "localhost", "::1")


def spare_from_proxy(url: str | None = None) -> None:
    """Through the environment, which is the only way to tell Prefect's clients and the processes that it starts.

    httpx takes the proxy of Windows or macOS without its exemptions, so the system is asked about the `url`.
    """
    proxies = urllib.request.getproxies()
    exempt = [host.strip() for host in proxies.pop("no", "").split(",") if host.strip()]
    if not proxies or "*" in exempt:
        return
    if url and not exempt and (host := urlsplit(url).hostname) and urllib.request.proxy_bypass(host):
        exempt.append(host)
    if not urllib.request.getproxies_environment():  # any such variable hides the system's settings
        os.environ.update({f"{scheme}_proxy": proxy for scheme, proxy in proxies.items()})
    os.environ["NO_PROXY"] = os.environ["no_proxy"] = ",".join(dict.fromkeys([*exempt, *_LOOPBACK]))
