"""Any scheme, or a ring that changes, behind pymemcache's `HashClient`."""

from __future__ import annotations

import copyreg
import warnings
from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, ClassVar, overload

from samering import Error, Ring, RingWarning
from samering._ring_hasher import RingHasher, client_name

if TYPE_CHECKING:
    from samering._memcached import RingClient

__all__ = ["client", "drop_server", "hasher"]


class _MadeClass(type):
    """The type of what `hasher` returns, which is pickled as the call that made it."""


def _reduce_class(cls: _MadeClass) -> str | tuple[Any, ...]:
    call = vars(cls).get("_call")
    return cls.__qualname__ if call is None else (call, ())  # A user's subclass goes by name.


copyreg.pickle(_MadeClass, _reduce_class)


def _check_name(node: object) -> None:
    if not isinstance(node, str):
        raise TypeError(
            f"samering does not know this client: it names a server {node!r}, "
            'where pymemcache 1 to 4 give "host:port" or a path'
        )


class _Plan:
    """What the hashers of one class share.

    Django makes a client for every thread, and under ASGI for every request. Each adds the same
    servers, so the ring is built once and the others take a copy, which costs no build.
    """

    def __init__(self, empty: Ring, records: dict[str, dict[str, object]]) -> None:
        self.empty = empty
        self.records = records
        self.ring_of = lru_cache(maxsize=4)(self._build)
        self._checked: set[str] = set()

    def _build(self, names: tuple[str, ...]) -> Ring:
        return self.empty.copy().add({name: self.records.get(name, {}) for name in names})

    def check(self, name: str, earlier: Mapping[str, None]) -> None:
        """Report a server's bad settings when a client first adds it, not at some look-up."""
        if self.records.get(name) and name not in self._checked:
            self.ring_of((*earlier, name))
            self._checked.add(name)


class _Hasher(metaclass=_MadeClass):
    """What `HashClient` asks of a hasher."""

    _call: ClassVar[Callable[[], type]]
    _plan: ClassVar[_Plan]

    def __init__(self) -> None:
        self._first_servers: dict[str, None] = {}
        self._unseen = set(self._plan.records)
        # The stock hasher formats its key, so b"k" is hashed as the text "b'k'".
        self._formats_keys = self._plan.empty.scheme == "pymemcache"

    @cached_property
    def ring(self) -> Ring:
        """This hasher's own ring. It is made at its first use, from the servers added by then."""
        return self._plan.ring_of(tuple(self._first_servers)).copy()

    @property
    def nodes(self) -> list[str]:
        """The servers that are in rotation."""
        return [name for name in self.ring if not self.ring.node(name)["down"]]

    def add_node(self, node: str) -> None:
        """Add a server, or bring a dead one back to the place that it had."""
        _check_name(node)
        if "ring" not in vars(self):
            self._plan.check(node, self._first_servers)
            self._first_servers[node] = None
        elif node not in self.ring:
            self._plan.check(node, dict.fromkeys(self.ring))
            self.ring.add({node: self._plan.records.get(node, {})})
        elif self.ring.node(node)["down"]:
            self.ring.mark_up(node)
        self._unseen.discard(node)

    def remove_node(self, node: str) -> None:
        """Take a dead server out. It is only marked down, so no other server's keys move."""
        if self.ring.node(node)["down"]:
            raise Error(f"node {node!r} has already been removed")
        self.ring.mark_down(node)

    def get_node(self, key: str | bytes) -> str | None:
        """Return the key's server, or None when all are dead."""
        if self._unseen:
            self._warn_of_unseen()
        return self.ring.get(str(key) if self._formats_keys else key)

    def _warn_of_unseen(self) -> None:
        unseen, self._unseen = sorted(self._unseen), set()
        message = f"weights or labels name {unseen}, but the client's servers are {self.ring.nodes}"
        warnings.warn(message, RingWarning, stacklevel=3)


class _FollowingHasher(RingHasher, metaclass=_MadeClass):
    """For a stock client, which connects only to the servers that it is given."""

    _call: ClassVar[Callable[[], type]]
    _followed: ClassVar[Ring]

    def __init__(self) -> None:
        super().__init__(self._followed, known=frozenset())

    def add_node(self, node: str) -> None:
        _check_name(node)
        super().add_node(node)


def _hasher_following(source: Ring) -> type[_FollowingHasher]:
    class Hasher(_FollowingHasher):
        _call = partial(hasher, source)
        _followed = source

    return Hasher


@overload
def hasher(scheme: Ring) -> type[_FollowingHasher]: ...
@overload
def hasher(
    scheme: str = ...,
    *,
    weights: Mapping[str, float] | None = ...,
    labels: Mapping[str, str] | None = ...,
    **options: Any,
) -> type[_Hasher]: ...
def hasher(
    scheme: str | Ring = "ketama",
    *,
    weights: Mapping[str, float] | None = None,
    labels: Mapping[str, str] | None = None,
    **options: Any,
) -> type[_Hasher | _FollowingHasher]:
    """Return a class for `HashClient(servers, hasher=...)`.

    `weights` and `labels` go by the client's name for a server: "host:port", or a socket's
    path. `options` are those of `samering.Ring`.

    A ring in place of the scheme is followed through its changes, but a hasher cannot make its
    client connect to a server that joins. `client` can.
    """
    if isinstance(scheme, Ring):
        if weights is not None or labels is not None or options:
            raise Error("a ring has its own weights, labels and options: give only the ring")
        return _hasher_following(scheme)

    records: dict[str, dict[str, object]] = {}
    arguments = dict(options)
    for field, values in (("weight", weights), ("label", labels)):
        if values is not None and not isinstance(values, Mapping):
            raise TypeError(f"{field}s must be a mapping by node name, got {type(values).__name__}")
        arguments[f"{field}s"] = dict(values or {})
        for name, value in (values or {}).items():
            records.setdefault(name, {})[field] = value

    call = partial(hasher, scheme, **arguments)
    plan = _Plan(Ring((), scheme=scheme, **options), records)

    class Hasher(_Hasher):
        _call, _plan = call, plan

    return Hasher


def client(ring: Ring, **settings: Any) -> RingClient:
    """Return a `HashClient` whose servers are the ring's, now and after every change.

    `settings` are those of `HashClient`. It also has `ring`, `fingerprint` and `previous_server`.
    """
    from samering._memcached import RingClient  # Only this call needs pymemcache itself.

    return RingClient(ring, **settings)


def drop_server(client: Any, server: str | tuple[str, int]) -> None:
    """Take a server out of a `HashClient` for good, whether it is healthy or dead.

    Keys then go where a new client of the remaining servers would send them. `server` is the
    client's name for it, or (host, port).
    """
    if not isinstance(getattr(client, "hasher", None), _Hasher):
        raise TypeError("drop_server needs a HashClient whose hasher is from hasher(scheme)")
    try:
        connections, outages = client.clients, (client._failed_clients, client._dead_clients)
    except AttributeError as error:
        raise Error(
            f"samering does not know this client, only pymemcache 1 to 4: {error}"
        ) from None
    name = client_name(server)
    if name not in connections:
        raise Error(f"there is no server {name!r} among {list(connections)}")
    client.hasher.ring.remove(name)
    connection = connections.pop(name)
    for outage in outages:  # Or the client would bring it back when its time is up.
        outage.pop(connection.server, None)
    connection.close()
