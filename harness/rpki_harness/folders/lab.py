"""Serving a generated folder under a lab's own names, with nginx and rsyncd.

Each step has its own configuration, with no absolute path in it, so the folder can be copied to the
server. The link `current` selects the step.
"""

import ipaddress
import shlex
from collections.abc import Iterable
from pathlib import Path

from rpki_generator import Endpoints
from rpki_harness.folders.layout import StepFolder, read_index
from rpki_harness.folders.origins import Origin, parse_origin

NGINX, RSYNCD = "nginx.conf", "rsyncd.conf"

_NGINX = """\
# In the generated folder: nginx -p "$PWD" -c current/nginx.conf
pid nginx.pid;
error_log nginx-error.log;
worker_processes auto;
events {{}}
http {{
    access_log nginx-access.log;
    # So that nginx needs no root.
    client_body_temp_path nginx-temp;
    fastcgi_temp_path nginx-temp;
    proxy_temp_path nginx-temp;
    scgi_temp_path nginx-temp;
    uwsgi_temp_path nginx-temp;
    server {{
        # Only the address that this name has here. Give just the port to listen on all.
        listen {host}:{port} ssl;
        ssl_certificate ../tls.pem;
        ssl_certificate_key ../tls.key;
        root current/rrdp;
        types {{ application/xml xml; application/pkix-cert cer; }}
        sendfile on;
        # All steps were written at once, so a file's date does not show that it has changed.
        if_modified_since off;
        etag off;
    }}
}}
"""
_RSYNCD = """\
# In the generated folder: TREE="$PWD" rsync --daemon --config "$PWD/current/rsyncd.conf"
# Only the address that this name has here. Remove the line to listen on all.
address = {host}
port = {port}
pid file = %TREE%/rsyncd.pid
log file = %TREE%/rsyncd.log
use chroot = no
read only = yes
reverse lookup = no
"""
_MODULE = """
[{name}]
path = %TREE%/current/mirror/{authority}/{name}
"""


def write_configuration(root: Path) -> None:
    """Add the two servers' files to each step of a generated folder."""
    index = read_index(root)
    web = _origin(index.endpoints.https)
    for number, step in enumerate(index.steps, 1):
        folder = StepFolder(root, number).path
        (folder / NGINX).write_bytes(_NGINX.format(host=web.host, port=web.port).encode())
        (folder / RSYNCD).write_bytes(_rsyncd(index.endpoints.rsync, step.modules).encode())


def recipe(root: Path, endpoints: Endpoints) -> str:
    """The shell commands that serve the first step."""
    host = _origin(endpoints.https).host.strip("[]")
    lines = (
        f"cd {shlex.quote(str(root))}",
        "openssl req -x509 -newkey rsa:2048 -nodes -days 7305 -keyout tls.key -out tls.pem \\",
        "  -subj /CN=rpki-lab -addext basicConstraints=CA:FALSE \\",
        f"  -addext subjectAltName={'IP' if _is_address(host) else 'DNS'}:{host}",
        "ln -sfn step-1 current",
        f'nginx -p "$PWD" -c current/{NGINX}',
        f'TREE="$PWD" rsync --daemon --config "$PWD/current/{RSYNCD}" < /dev/null',
    )
    return "\n".join(f"  {line}" for line in lines)


def _rsyncd(url: str, modules: Iterable[str]) -> str:
    origin, authority = _origin(url), url.removeprefix("rsync://")
    head = _RSYNCD.format(host=origin.host.strip("[]"), port=origin.port)
    return head + "".join(_MODULE.format(name=n, authority=authority) for n in sorted(modules))


def _origin(url: str) -> Origin:
    origin = parse_origin(url)
    if origin is None:
        raise ValueError(f"{url!r} is no origin")
    return origin


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True
