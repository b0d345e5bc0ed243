"""The router's side of the RPKI-to-Router protocol. It shares no code with the reference cache.

Without I/O: `wire` writes PDUs and cuts a stream into them, `records` reads payload PDUs, `form`
checks each PDU by itself, `table` applies a response to what a router holds, and `replies` tells
whether a reply is one that a scenario permits.

`connection` moves the bytes, `link` reads replies from it, `router` is one router, and `routers`
plays a scenario's script on a cache. They share a `scene`, and what happened is an `exchange`.
"""
