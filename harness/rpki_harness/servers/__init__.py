"""The web and rsync servers that a validator fetches from, on loopback only.

One `Servers` lasts for a worker's whole run and serves one step at a time::

    with start_servers() as servers:
        ...                                    # build a tree for servers.endpoints
        servers.publish(publication, step=1)
        ...                                    # run a validator that trusts servers.tls_root
        servers.requests()                     # what it asked for since publish()
        servers.publish(next_publication, step=2)

* `start_servers(endpoints)` takes the ports of a tree that was signed earlier, and
  `on_request=` is told of each `Request` as it comes, from a server thread.
* `publish` takes a `Publication`, held in memory, or a `PublishedFolder`, read from disk as it
  is asked for. A step number no higher than the last one starts a new history, for which
  validators need an empty cache.
* Call `requests()` after each run of a validator: it raises `HarnessError` if the servers
  themselves broke, which must not count against the validator.
* Without a usable rsync on the PATH, `servers.has_rsync` is false and the rsync port refuses
  connections. `rsync_problem()` says why.

Threads do the serving, so start the servers in a worker process, not before forking it. While
they are up, SIGTERM raises `SystemExit`, so that `with` blocks get to clean up.

`running` starts and stops the servers. `ports` holds the sockets and accepts connections. `web` is
the Flask application, `body` encodes its files, `connection` is its HTTP server, and `tls` makes
the certificates. `rsync` hands each connection to a real rsync daemon, and `vanishing` deletes
files under that daemon. `log` collects the requests.
"""

from rpki_harness.servers.content import PublishedFolder
from rpki_harness.servers.log import Request
from rpki_harness.servers.rsync_check import rsync_problem
from rpki_harness.servers.running import Servers, start_servers
from rpki_harness.servers.web import History

__all__ = ["History", "PublishedFolder", "Request", "Servers", "rsync_problem", "start_servers"]
