/* How each client spells its servers: a row of data for each, and one reader for all rows.
 *
 * One entry of a list has these parts, of which the row says which are allowed:
 *
 *     prefix   user:password@  host :port :weight  /db  ?parameters  words
 *     unix:    /path                :port :weight       ?parameters  words
 *
 * The reader may take an entry that the client would refuse. It never reads one otherwise than
 * the client does: what it does not understand is an error. */
#ifndef SMR_SYNTAX_H
#define SMR_SYNTAX_H

#include "base/writer.h"

/* ---- Rows ---- */

/* What a part of an entry does to placement. */
typedef enum smr_meaning {
    SMR_MEANS_REFUSED, /* it is not allowed, or would change placement in a way that is not read */
    SMR_MEANS_NOTHING,
    SMR_MEANS_WEIGHT,
    SMR_MEANS_UNUSED_WEIGHT, /* a weight that the client reads and then ignores */
    SMR_MEANS_DB,
    SMR_MEANS_ID,
    SMR_MEANS_SHARD,
    SMR_MEANS_DOWN,
    SMR_MEANS_DOWN_REHASHED, /* its keys are hashed again, where samering takes the next replica */
    SMR_MEANS_BACKUP,        /* it keeps its place in the list, and is down */
    SMR_MEANS_ABSENT, /* a backup or disabled, and the others are placed as if it were not listed */
} smr_meaning;

/* A list of these ends with a NULL name, whose meaning is that of every other name. */
typedef struct smr_parameter {
    const char *name;
    smr_meaning meaning;
    bool takes_next_word; /* `weight 2` rather than `weight=2` */
} smr_parameter;

/* Templates over {scheme}, {host}, {bare} (the host without brackets), {resolved} (as Java prints
 * it), {port}, {path}, {db}, {written} (the whole address) and {public} (that, less any password).
 * Text between < and > is left out when the db is 0. */
typedef struct smr_spelling {
    const char *host;
    const char *socket;
    const char *url; /* `host` unless given */
} smr_spelling;

typedef struct smr_syntax {
    const char *separators;
    bool has_comments;           /* from # to the end of the line */
    bool hashes_blanks;          /* those around an entry become part of its host */
    bool drops_blank_at_comma;   /* but for one, straight after a comma */
    const char *keyword;         /* may start an entry */
    bool name_comes_first;       /* the keyword and a shard's name must start it */
    bool opaque;                 /* the address is any text, and is not taken apart */
    const char *const *prefixes; /* those that start with "unix" lead to a socket's path */
    bool bare_credentials;       /* user:password@ needs no prefix */
    bool bare_ipv6;              /* the port and the weight are found from the right */
    bool socket_has_port;        /* which is ignored */
    const char *default_port;
    bool cuts_default_port;     /* the scheme hashes `host` and `host:default` alike */
    smr_meaning after_port;     /* host:port:THIS */
    smr_meaning after_blank;    /* host:port THIS */
    const smr_parameter *query; /* host:port?THESE */
    const smr_parameter *words; /* host:port THESE */
    smr_spelling name;          /* {host}:{port} and {path} unless given */
    smr_spelling hashed;        /* not given if the client hashes no address, or just the name */
    const char *escaped;        /* bytes that it would not hash as they stand */
    bool hashes_shard;          /* in place of the address, where there is one */
    bool resolves;              /* it hashes host/IP, so a host's name alone is not enough */
    bool hashes_ip;             /* it looks a host's name up, and hashes what it finds */
    bool takes_any_name;        /* a program can have it hash a word that is no address */
    bool takes_repeats;         /* a server may be listed twice */

    /* Where two clients share a scheme, the row of the one that takes several servers in a string.
     * That row's `caveat` is the warning for a server with brackets or an unused weight. */
    const struct smr_syntax *of_lists;
    const char *caveat;
} smr_syntax;

extern const smr_syntax smr_carbon_syntax, smr_dalli_syntax, smr_django_redis_syntax,
    smr_gomemcache_syntax, smr_haproxy_syntax, smr_haproxy_map_syntax, smr_jedis_syntax,
    smr_ketama_syntax, smr_libmemcached_syntax, smr_libmemcached_modula_syntax,
    smr_libmemcached_unweighted_syntax, smr_memjs_syntax, smr_nginx_syntax, smr_nginx_modulo_syntax,
    smr_php_memcache_syntax, smr_php_memcache_standard_syntax, smr_plain_syntax, smr_predis_syntax,
    smr_pymemcache_syntax, smr_python_memcached_syntax, smr_redis_rb_syntax, smr_redis_rb_4_syntax,
    smr_resolving_syntax, smr_spymemcached_syntax, smr_spymemcached_modulo_syntax,
    smr_twemproxy_syntax, smr_verbatim_syntax, smr_xmemcached_syntax;

/* ---- Reading ---- */

/* Its texts last only as long as the visit. */
typedef struct smr_server {
    samering_text address; /* never with a password */
    samering_text label;   /* empty unless the client hashes other text, which may be a password */
    samering_text shard;   /* empty unless it has a name */
    double weight;
    bool has_weight;
    bool down;
    bool left_out; /* it is no node, and is visited for its warning */
    uint32_t id;   /* 0 unless given */
    const char *warning;
} smr_server;

typedef samering_status smr_server_visitor(void *context, const smr_server *server,
                                           samering_error *error);

/* Visits the servers in order, and stops at the first failure. It allocates nothing. A NULL
 * syntax is smr_plain_syntax: names between commas and blanks. */
samering_status smr_read_servers(const smr_syntax *syntax, samering_text list,
                                 smr_server_visitor *visit, void *context, samering_error *error);

/* ---- Names ---- */

typedef enum smr_doubt {
    SMR_NO_DOUBT,
    SMR_DOUBT_PADDED,
    SMR_DOUBT_LIST,
    SMR_DOUBT_PARAMETERS,
    SMR_DOUBT_SETTING,
    SMR_DOUBT_NO_PORT,
    SMR_DOUBT_UNRESOLVED,
    SMR_DOUBT_DOMAIN,
    SMR_DOUBT_ESCAPED,
    SMR_DOUBT_OTHER_TEXT
} smr_doubt;

/* By doubt. Each continues "the name ...". */
extern const char *const smr_doubt_reasons[];

/* Why a node with this name and no label is probably not what was meant. For SMR_DOUBT_OTHER_TEXT,
 * `hashed` gets the text that the client would hash. */
smr_doubt smr_doubt_name(const smr_syntax *syntax, samering_text name, smr_writer *hashed);

#endif
