"""A drop-in for `uhashring.HashRing`, with the same placement. It does not need uhashring."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, KeysView
from itertools import islice
from typing import Any

from samering import Error, Ring, RingWarning
from samering._continuum import (
    Confs,
    Continuum,
    DefaultContinuum,
    FunctionContinuum,
    KetamaContinuum,
    SchemeContinuum,
)

__all__ = ["HashRing"]

_Conf = dict[str, Any]
_DEFAULT_VNODES = {"uhashring": 160, "uhashring-ketama": 40}
_UNIT_WEIGHT = {"weight": 1}
_VERSIONS = ("2.4", "2.5")


class HashRing:
    """A ring with the constructor, methods and properties of uhashring.

    `nodes` is a name, a list of names, or a dict from name to weight or to a dict of
    hostname, instance, port, vnodes and weight. `hash_fn` is "ketama" or a function of a key;
    `weight_fn` is called with a node's configuration as keywords.

    The rest are not uhashring's. `version` is the one to follow through changes, "2.4" or "2.5";
    without it the ring follows 2.4, and warns where 2.5 would differ. `scheme` and `options` are
    those of `samering.Ring`.
    """

    _version: str | None = None  # For pickles from samering 0.1, which have none.

    def __init__(
        self,
        nodes: str | list[Any] | dict[Any, Any] | None = None,
        *,
        hash_fn: str | Callable[[Any], Any] | None = None,
        vnodes: int | None = None,
        weight_fn: Callable[..., int] | None = None,
        replicas: int = 4,
        compat: bool = False,
        version: str | None = None,
        scheme: str | None = None,
        **options: Any,
    ) -> None:
        if hash_fn and hash_fn != "ketama" and not callable(hash_fn):
            raise TypeError(f'hash_fn must be a function or "ketama", got {hash_fn!r}')
        if weight_fn and not callable(weight_fn):
            raise TypeError(f"weight_fn must be a function, got {weight_fn!r}")
        if hash_fn and scheme is not None:
            raise Error("give either hash_fn or scheme, not both")
        if options and (callable(hash_fn) or replicas != 4):
            raise Error(f"{', '.join(options)} cannot go with a hash_fn function or replicas")
        if version is not None and version not in _VERSIONS:
            raise Error(f'version must be "2.4" or "2.5", got {version!r}')
        if compat and hash_fn != "ketama":
            message = 'compat=True has done nothing since uhashring 0.8: give hash_fn="ketama"'
            warnings.warn(message, RingWarning, stacklevel=2)
        if scheme is None:
            scheme = "uhashring-ketama" if hash_fn == "ketama" else "uhashring"

        self._default_vnodes = _DEFAULT_VNODES.get(scheme) if vnodes is None else vnodes
        self._weight_fn = weight_fn
        self._version = version
        self._nodes: dict[Any, _Conf] = {}
        self._continuum: Continuum
        if callable(hash_fn):
            self._continuum = FunctionContinuum(hash_fn, {})
        elif options or scheme not in _DEFAULT_VNODES:
            core = Ring((), scheme=scheme, vnodes=vnodes, **options)
            self._continuum = SchemeContinuum(core, self._default_vnodes, ())
        elif scheme == "uhashring":
            self._continuum = DefaultContinuum({}, None)
        else:
            self._continuum = KetamaContinuum(replicas, {})
        self._configure([] if nodes is None else nodes)

    def _conf_of(self, name: Hashable, given: object) -> _Conf:
        conf = {
            "hostname": name,
            "instance": None,
            "nodename": name,
            "port": None,
            "vnodes": self._default_vnodes,
            "weight": 1,
        }
        if isinstance(given, int):
            conf["weight"] = given
        elif isinstance(given, dict):
            conf.update({field: given[field] for field in conf if field in given})
        else:
            raise Error(f"node {name!r}: expected a dict or an int, got {type(given).__name__}")
        if self._weight_fn:
            conf["weight"] = self._weight_fn(**conf)
        return conf

    def _rebuilds(self, name: Hashable, conf: _Conf, given: object) -> bool:
        """Tell whether uhashring would. It overlooks vnodes that fall back to the default."""
        fields = ["weight"]
        if isinstance(given, dict):
            fields += given.keys() & {"nodename", "vnodes", "weight"}
        return name not in self._nodes or any(conf[f] != self._nodes[name][f] for f in fields)

    def _warn_of_versions(self, difference: str, stacklevel: int) -> None:
        message = (
            f"uhashring 2.4 and 2.5 now place keys differently: {difference}. This ring follows "
            '2.4; give HashRing version="2.4" or "2.5" to choose'
        )
        warnings.warn(message, RingWarning, stacklevel=stacklevel + 1)

    def _after(self, confs: Confs, touched: Confs, stacklevel: int = 3) -> Continuum:
        """The next state under this ring's version. `stacklevel` leads to the user's call."""
        if self._version == "2.5":
            return self._continuum.renewed(confs, touched)
        after = self._continuum.updated(confs, touched)
        if self._version is None and self._continuum.would_renew_otherwise(after, touched):
            self._warn_of_versions("they keep different points through this change", stacklevel)
        return after

    def _configure(self, nodes: object) -> None:
        if isinstance(nodes, (str, list)):
            nodes = dict.fromkeys([nodes] if isinstance(nodes, str) else nodes, 1)
        if not isinstance(nodes, dict):
            raise Error(f"nodes must be a name, a list or a dict, got {type(nodes).__name__}")
        confs = {name: self._conf_of(name, given) for name, given in nodes.items()}
        continuum = self._continuum
        if any(self._rebuilds(name, confs[name], given) for name, given in nodes.items()):
            continuum = self._after({**self._nodes, **confs}, confs, stacklevel=4)
        self._nodes.update(confs)
        self._continuum = continuum

    def add_node(self, nodename: Hashable, conf: int | _Conf = _UNIT_WEIGHT) -> None:
        """Add a node, or configure a present one anew."""
        self._configure({nodename: conf})

    def remove_node(self, nodename: Hashable) -> None:
        """Remove a node. Raise KeyError if there is none of that name."""
        if nodename not in self._nodes:
            raise KeyError(f"node {nodename!r} not found among {list(self._nodes)}")
        rest = {name: conf for name, conf in self._nodes.items() if name != nodename}
        self._continuum = self._after(rest, {})
        del self._nodes[nodename]

    def regenerate(self) -> None:
        """Rebuild the ring after edits to the dicts in `nodes`. 2.5 also asks `weight_fn` anew."""
        confs = self._nodes
        if self._version == "2.5":
            confs = {name: self._conf_of(name, conf) for name, conf in confs.items()}
        elif self._version is None and self._has_stale_weights():
            self._warn_of_versions("2.5 would take weight_fn's new weights", stacklevel=2)
        self._continuum = self._after(confs, confs)
        self._nodes.update(confs)

    def _has_stale_weights(self) -> bool:
        confs = self._nodes.items()
        return any(self._conf_of(name, conf)["weight"] != conf["weight"] for name, conf in confs)

    def get_node(self, key: Any) -> Any:
        """Return the name of the key's node. Every look-up gives None on an empty ring."""
        return self._continuum.owner(key)

    def get(self, key: Any) -> _Conf | None:
        """Return the configuration of the key's node."""
        return self._nodes.get(self._continuum.owner(key))

    def _field(self, key: Any, field: str) -> Any:
        conf = self._nodes.get(self._continuum.owner(key))
        return None if conf is None else conf[field]

    def get_node_instance(self, key: Any) -> Any:
        """Return the instance of the key's node."""
        return self._field(key, "instance")

    def get_node_hostname(self, key: Any) -> Any:
        """Return the host name of the key's node."""
        return self._field(key, "hostname")

    def get_node_port(self, key: Any) -> Any:
        """Return the port of the key's node."""
        return self._field(key, "port")

    def get_node_weight(self, key: Any) -> Any:
        """Return the weight of the key's node."""
        return self._field(key, "weight")

    __getitem__ = get_node_instance
    __setitem__ = add_node
    __delitem__ = remove_node
    # Without this, `in` and `for` would call __getitem__ for ever.
    __iter__ = None

    def get_node_pos(self, key: Any) -> int | None:
        """Return the index in `get_points()` of the key's point."""
        return self._continuum.index(key)

    def get_server(self, key: Any) -> tuple[Any, Any] | None:
        """Return the (position, name) of the key's point."""
        continuum = self._continuum
        index = continuum.index(key)
        if index is None:
            return None
        return continuum.positions[index], continuum.owners[continuum.positions[index]]

    @property
    def hashi(self) -> Callable[..., Any]:
        """The function from a key to its position."""
        return self._continuum.hashi

    def get_key(self, key: Any) -> Any:
        """Return the key's position."""
        return self._continuum.hashi(key)

    def range(self, key: Any, size: int | None = None, unique: bool = True) -> Iterator[_Conf]:
        """Yield up to `size` configurations, going around the ring from the key."""
        limit = size if size and size > 0 else None
        names: Iterable[Any]
        if unique:
            names = self._continuum.distinct(key, limit)
        else:
            names = islice(self._continuum.walk(key), limit)
        for name in names:
            yield self._nodes[name]

    def iterate_nodes(self, key: Any, distinct: bool = True) -> Iterator[Any]:
        """Yield names going around the ring from the key, or one None on an empty ring."""
        names = (conf["nodename"] for conf in self.range(key, unique=distinct))
        yield next(names, None)
        yield from names

    def get_nodes(self) -> KeysView[Any]:
        """Return the nodes' names."""
        return self._nodes.keys()

    def get_instances(self) -> list[Any]:
        """Return the instances of the nodes that have one."""
        return [conf["instance"] for conf in self._nodes.values() if conf.get("instance")]

    def get_points(self) -> list[tuple[Any, Any]]:
        """Return every (position, name), ascending."""
        continuum = self._continuum
        return [(position, continuum.owners[position]) for position in continuum.positions]

    def print_continuum(self) -> None:
        """Print the points in libketama's format."""
        points = self.get_points()
        print(f"Numpoints in continuum: {len(points)}" if points else "Continuum empty")
        for position, name in points:
            print(f"{name} ({position})")

    @property
    def conf(self) -> dict[Any, _Conf]:
        """Each node's configuration, by name."""
        return self._nodes

    @property
    def distribution(self) -> Counter[Any]:
        """Each node's number of points."""
        return self._continuum.distribution

    @property
    def ring(self) -> dict[Any, Any]:
        """The name at each position."""
        return self._continuum.owners

    @property
    def size(self) -> int:
        """The number of distinct positions."""
        return len(self._continuum.owners)

    @property
    def runtime(self) -> HashRing:
        """uhashring keeps its state in an inner object. Here the ring answers to those names."""
        return self

    @property
    def _replicas(self) -> int:
        return getattr(self._continuum, "words", 4)

    @property
    def _node_points(self) -> dict[Any, list[Any]]:
        return {name: self._continuum.points(name) for name in self._nodes}

    @property
    def _keys(self) -> list[Any]:
        return self._continuum.positions

    nodes = conf
    _distribution = distribution
    continuum = _ring = ring
