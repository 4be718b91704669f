/* Each client's server setting, as data. compat-vectors/servers holds the clients' own answers. */
#include "base/slice.h"
#include "scheme/syntax.h"

/* clang-format off */
#define PREFIXES(...) .prefixes = (const char *const[]){__VA_ARGS__, NULL}
#define PARAMETERS(others, ...) (const smr_parameter[]){__VA_ARGS__, {NULL, others, false}}
#define MEANS(name, meaning) {name, SMR_MEANS_##meaning, false}
#define NEXT_MEANS(name, meaning) {name, SMR_MEANS_##meaning, true}
#define ANY_PARAMETERS (const smr_parameter[]){MEANS(NULL, NOTHING)}

/* Also for a client that takes an array, since none of its entries can hold these. */
#define COMMAS_AND_BLANKS .separators = "," SMR_BLANKS
#define AS_WRITTEN .name = {"{public}", "{public}", NULL}, .hashed = {"{written}", "{written}", NULL}

const smr_syntax smr_plain_syntax = {
    .separators = ",;" SMR_BLANKS, .has_comments = true, .opaque = true, AS_WRITTEN,
};

/* phpredis's RedisArray, Cache::Memcached::Fast and node-hashring. */
const smr_syntax smr_verbatim_syntax = {
    COMMAS_AND_BLANKS, .opaque = true, AS_WRITTEN, .takes_repeats = true,
};

/* libketama's file of servers. */
const smr_syntax smr_ketama_syntax = {
    COMMAS_AND_BLANKS, .has_comments = true, .opaque = true, AS_WRITTEN,
    .after_blank = SMR_MEANS_WEIGHT, .takes_repeats = true,
};

/* ---- memcached ---- */

#define MEMCACHED .default_port = "11211", .takes_repeats = true

/* memcached_servers_parse, which reads PHP's session.save_path, and pylibmc's entries, which
 * Django also splits at semicolons. The first skips whatever follows the port's digits. */
#define LIBMEMCACHED(weight) \
    MEMCACHED, .separators = ",;", .hashes_blanks = true, .drops_blank_at_comma = true, \
    PREFIXES("udp:"), .socket_has_port = true, .cuts_default_port = true, \
    .after_port = (weight), .after_blank = (weight), \
    .query = PARAMETERS(SMR_MEANS_NOTHING, MEANS("weight", UNUSED_WEIGHT))

/* The sessions hash an IPv6 host's brackets. They also choose the distribution after adding the
 * servers, and unless that is the weighted one, libmemcached then forgets the weights. */
#define SESSIONS(weight) \
    LIBMEMCACHED(weight), .hashed = {"{host}:{port}", "{path}:0", NULL}, \
    .caveat = "is read as by PHP's sessions, where a weight may be ignored and brackets are " \
              "hashed; for pylibmc, give each server as a string of its own"
#define PYLIBMC LIBMEMCACHED(SMR_MEANS_WEIGHT), .hashed = {"{bare}:{port}", "{path}:0", NULL}

static const smr_syntax weighted_sessions = {SESSIONS(SMR_MEANS_WEIGHT)};
static const smr_syntax unweighted_sessions = {SESSIONS(SMR_MEANS_UNUSED_WEIGHT)};
const smr_syntax smr_libmemcached_syntax = {PYLIBMC, .of_lists = &weighted_sessions};
const smr_syntax smr_libmemcached_unweighted_syntax = {PYLIBMC, .of_lists = &unweighted_sessions};
const smr_syntax smr_libmemcached_modula_syntax = {LIBMEMCACHED(SMR_MEANS_UNUSED_WEIGHT)};

/* session.save_path of PHP's other extension. */
#define PHP_MEMCACHE \
    MEMCACHED, COMMAS_AND_BLANKS, PREFIXES("tcp://", "udp://", "unix://", "unix:"), \
    .socket_has_port = true, .query = PARAMETERS(SMR_MEANS_NOTHING, MEANS("weight", WEIGHT))

const smr_syntax smr_php_memcache_standard_syntax = {PHP_MEMCACHE};
const smr_syntax smr_php_memcache_syntax = {
    PHP_MEMCACHE, .hashed = {"{host}:{port}", "unix://{path}:0", NULL},
};

const smr_syntax smr_dalli_syntax = {
    MEMCACHED, .separators = ",", .hashes_blanks = true, PREFIXES("memcached://"),
    .after_port = SMR_MEANS_WEIGHT, .query = ANY_PARAMETERS,
    .hashed = {"{bare}:{port}", "{path}", "{host}:{port}"},
};

/* HashClient's entries, which Django splits at commas and semicolons. */
const smr_syntax smr_pymemcache_syntax = {
    MEMCACHED, .separators = ",;", .hashes_blanks = true, PREFIXES("unix:"), .bare_ipv6 = true,
    .hashed = {"{bare}:{port}", "{path}", NULL}, .takes_any_name = true,
};

/* Also Cache::Memcached's. */
const smr_syntax smr_python_memcached_syntax = {
    MEMCACHED, .separators = ",;" SMR_BLANKS, PREFIXES("inet:", "inet6:", "unix:"),
};

const smr_syntax smr_gomemcache_syntax = {MEMCACHED, COMMAS_AND_BLANKS};
const smr_syntax smr_memjs_syntax = {MEMCACHED, COMMAS_AND_BLANKS, .bare_credentials = true};

/* AddrUtil.getAddresses, in both Java clients. */
#define JAVA MEMCACHED, COMMAS_AND_BLANKS, .bare_ipv6 = true

const smr_syntax smr_spymemcached_modulo_syntax = {JAVA};
const smr_syntax smr_spymemcached_syntax = {
    JAVA, .resolves = true, .hashed = {"{host}:{port}", NULL, NULL}, .takes_any_name = true,
};

/* In xmemcached a comma joins a server to its standby. */
const smr_syntax smr_xmemcached_syntax = {
    MEMCACHED, .separators = SMR_BLANKS, .resolves = true,
    .hashed = {"{resolved}:{port}", NULL, NULL}, .takes_any_name = true,
};

/* ---- Redis ---- */

#define REDIS .default_port = "6379", .takes_repeats = true
#define REDIS_URLS PREFIXES("redis://", "rediss://", "unix://")

/* A node is named by the client's id. These are the ids since redis-client 0.21. */
#define REDIS_RB_ID {"{scheme}://{host}:{port}</{db}>", "unix://{path}<?db={db}>", NULL}
#define REDIS_RB_4_ID {"{scheme}://{bare}:{port}/{db}", "unix://{path}/{db}", NULL}

const smr_syntax smr_redis_rb_syntax = {
    REDIS, COMMAS_AND_BLANKS, REDIS_URLS, .query = PARAMETERS(SMR_MEANS_NOTHING, MEANS("db", DB)),
    .name = REDIS_RB_ID, .hashed = REDIS_RB_ID, .takes_any_name = true,
};

const smr_syntax smr_redis_rb_4_syntax = {
    REDIS, COMMAS_AND_BLANKS, REDIS_URLS, .query = ANY_PARAMETERS,
    .name = REDIS_RB_4_ID, .hashed = REDIS_RB_4_ID, .takes_any_name = true,
};

/* Predis lets a parameter overwrite any part of the URL. */
const smr_syntax smr_predis_syntax = {
    REDIS, COMMAS_AND_BLANKS,
    PREFIXES("tcp://", "tls://", "redis://", "rediss://", "unix://", "unix:"),
    .query = PARAMETERS(SMR_MEANS_NOTHING, MEANS("weight", WEIGHT),
                        MEANS("scheme", REFUSED), MEANS("host", REFUSED), MEANS("port", REFUSED),
                        MEANS("path", REFUSED)),
    .hashed = {"{bare}:{port}", "{path}", NULL},
};

/* LOCATION. The whole URL is hashed, with its password. */
const smr_syntax smr_django_redis_syntax = {
    .separators = ",", .hashes_blanks = true, .opaque = true, .query = ANY_PARAMETERS, AS_WRITTEN,
    .takes_repeats = true,
};

const smr_syntax smr_jedis_syntax = {
    REDIS, COMMAS_AND_BLANKS, PREFIXES("redis://", "rediss://"), .query = ANY_PARAMETERS,
    .name = {"{host}:{port}</{db}>", NULL, NULL},
};

/* ---- Proxies and relays ---- */

/* The items of a pool's `servers`. */
const smr_syntax smr_twemproxy_syntax = {
    .separators = ",\n", .has_comments = true, .keyword = "-", .bare_ipv6 = true,
    .default_port = "11211", .cuts_default_port = true, .after_port = SMR_MEANS_WEIGHT,
    .after_blank = SMR_MEANS_SHARD, .hashed = {"{host}:{port}", "{path}:", NULL},
    .hashes_shard = true, .takes_any_name = true,
};

/* The `server` lines of an upstream. */
#define NGINX(down) \
    .separators = ",;\n", .has_comments = true, .keyword = "server", .opaque = true, AS_WRITTEN, \
    .words = PARAMETERS(SMR_MEANS_REFUSED, MEANS("weight", WEIGHT), MEANS("down", down), \
                        MEANS("backup", ABSENT), MEANS("max_conns", NOTHING), \
                        MEANS("max_fails", NOTHING), MEANS("fail_timeout", NOTHING), \
                        MEANS("slow_start", NOTHING), MEANS("route", NOTHING)), \
    .takes_repeats = true

const smr_syntax smr_nginx_syntax = {NGINX(DOWN)};
const smr_syntax smr_nginx_modulo_syntax = {NGINX(DOWN_REHASHED)};

/* The `server` lines of a backend. A cookie's value could pass for a keyword. */
#define HAPROXY(disabled, backup) \
    .separators = "\n", .has_comments = true, .keyword = "server", .name_comes_first = true, \
    .opaque = true, .name = {"{public}", NULL, NULL}, \
    .words = PARAMETERS(SMR_MEANS_NOTHING, NEXT_MEANS("weight", WEIGHT), NEXT_MEANS("id", ID), \
                        MEANS("disabled", disabled), MEANS("backup", backup), \
                        NEXT_MEANS("cookie", NOTHING), MEANS("hash-key", REFUSED), \
                        MEANS("server", REFUSED))

/* A server's place in the list is its id, but the map is made of the live servers alone. */
const smr_syntax smr_haproxy_syntax = {HAPROXY(DOWN, BACKUP)};
const smr_syntax smr_haproxy_map_syntax = {HAPROXY(ABSENT, ABSENT)};

/* DESTINATIONS. The scheme finds the host and the instance in the name. */
const smr_syntax smr_carbon_syntax = {
    .separators = ",", .opaque = true, AS_WRITTEN, .after_port = SMR_MEANS_NOTHING, .escaped = "'\\",
};

/* Envoy, gRPC, Kong and APISIX. */
const smr_syntax smr_resolving_syntax = {
    COMMAS_AND_BLANKS, .opaque = true, AS_WRITTEN, .hashes_ip = true,
};
/* clang-format on */
