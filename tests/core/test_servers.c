/* Lists of servers as each client spells them, and the doubts about names and files. */
#include <glob.h>

#include "support/tally.h"
#include "support/vectors.h"

static samering_status try_servers(const char *scheme_name, const samering_text *lists,
                                   size_t count, samering_allocator allocator, samering **ring)
{
    return samering_from_servers(lists, count,
                                 OPTIONS(.scheme = text(scheme_name), .allocator = allocator), NULL,
                                 0, ring, &problem);
}

static samering *from_lists(const char *scheme_name, const samering_text *lists, size_t count)
{
    samering *ring = NULL;
    check_ok(try_servers(scheme_name, lists, count, (samering_allocator){0}, &ring));
    return hold_ring(ring);
}

static samering *from(const char *scheme_name, const char *list)
{
    note("%s under %s", list, scheme_name);
    return from_lists(scheme_name, (samering_text[]){text(list)}, 1);
}

static void check_no_password(const char *line)
{
    check(!strstr(line, "hunter"));
}

/* ---- The real clients' owners ---- */

static void check_case(const json_t *vector)
{
    const json_t *servers = json_object_get(vector, "resolved");
    servers = servers ? servers : json_object_get(vector, "servers");
    size_t count = json_is_array(servers) ? json_array_size(servers) : 1;
    samering_text *lists = scratch(count, sizeof *lists);
    for (size_t i = 0; i < count; i++) {
        lists[i] = text_in(json_is_array(servers) ? json_array_get(servers, i) : servers);
    }
    const samering *ring =
        from_lists(json_string_value(json_object_get(vector, "scheme")), lists, count);
    samering_text owners = text_in(json_object_get(vector, "owners"));
    const char *suffix = json_string_value(json_object_get(vector, "key_suffix"));
    check_equal(owners.size, 200);
    for (size_t i = 0; i < owners.size; i++) {
        samering_text address =
            name_of(ring, get(ring, format("key-%zu%s", i, suffix ? suffix : "")));
        address.size = strcspn(address.data, " ");
        const json_t *addresses = json_object_get(vector, "addresses");
        check_text(address, text_in(json_array_get(addresses, (size_t)(owners.data[i] - '0'))));
    }
    for (size_t i = 0; i < warning_count(ring); i++) {
        check_no_password(samering_warning(ring, i));
    }
    check_string(fingerprint_of(parse(dump_of(ring))), fingerprint_of(ring));
}

static void release_paths(void *paths)
{
    globfree(paths);
}

TEST(every_key_goes_where_the_real_client_sent_it)
{
    glob_t *paths = scratch(1, sizeof *paths);
    check_equal(glob(SOURCE_ROOT "/compat-vectors/servers/*.json", 0, NULL, paths), 0);
    hold(paths, release_paths);
    for (size_t i = 0; i < paths->gl_pathc; i++) {
        const char *file = strrchr(paths->gl_pathv[i], '/') + 1;
        const char *name = format("servers/%.*s", (int)strcspn(file, "."), file).data;
        const json_t *cases = json_object_get(read_vectors(name), "cases");
        check(json_array_size(cases) > 0);
        for (size_t j = 0; j < json_array_size(cases); j++) {
            note("%s, case %zu", file, j);
            check_case(json_array_get(cases, j));
        }
    }
}

/* ---- The nodes ---- */

TEST(a_list_gives_these_nodes)
{
    static const struct {
        const char *scheme, *list, *nodes, *warning;
    } cases[] = {
        {"balanced", "a:1;b:1, c:1 # d:1", "a:1\nb:1\nc:1\n", NULL},
        {"dalli", "a:11211:2,b", "a:11211 2\nb:11211\n", NULL},
        {"dalli", "[::1],/m.sock:3", "[::1]:11211 label=::1:11211\n/m.sock 3\n", NULL},
        {"dalli", "a:1,b:1,b:1", "a:1\nb:1\n", NULL},
        {"dalli", "a:1:5,b:1,b:1:2", "a:1 5\nb:1 2\n\"b:1 #2\" 1 down\n", "stays down"},
        {"dalli", "a:1, b:1", "a:1\nb:1 label=\"\\x20b:1\"\n", "blank"},
        {"libmemcached", "a:1?persistent=1, /m", "a:1\n/m label=/m:0\n", NULL},
        {"libmemcached", "a:1?weight=2,b:1", "a:1\nb:1\n", "ignored"},
        {"libmemcached-unweighted", "a:1:2,b:1", "a:1\nb:1\n", "ignored"},
        {"ketama", "a:1 b:1,\tc:1  3 # large\n", "a:1\nb:1\nc:1 3\n", NULL},
        {"balanced", "a:1 b:1\r\n,c:1", "a:1\nb:1\nc:1\n", NULL},
        {"balanced", "redis://:hunter2@a:1", "redis://a:1 label=redis://:hunter2@a:1\n", NULL},
        {"redis-rb-4", "redis://:hunter2@a", "\"redis://a:6379/0\"\n", NULL},
        {"twemproxy", "- a:1:1 s1\n- b:1:2 s2 # new", "a:1 1 label=s1\nb:1 2 label=s2\n", NULL},
        {"twemproxy", "a:1:1 s1,b:1:1 s2,a:1:1 s3",
         "\"a:1 s1\" 1 label=s1\n\"b:1 s2\" 1 label=s2\n\"a:1 s3\" 1 label=s3\n", NULL},
        {"nginx", "server a:1 down; b:1 backup; c:1 weight=2", "a:1 down\nc:1 2\n", "backup"},
        {"nginx-modulo", "a:1 down; b:1", "a:1 down\nb:1\n", "other servers"},
        {"ketama", "a:1:2", "a:1:2\n", "is the scheme right"},
        {"carbon", "a:1:2", "a:1:2\n", NULL},
        {"django-redis", "r://a?password=x&db=1,r://a?password=x&db=2",
         "\"r://a\" label=\"r://a?password=x&db=1\"\n\"r://a #2\" "
         "label=\"r://a?password=x&db=2\"\n",
         "listed again"},
        {"gomemcache", "a:1,a:1,b:1", "a:1 2\nb:1\n", NULL},
        {"gomemcache", "a:1,b:1,a:1", "a:1\nb:1\n\"a:1 #2\"\n", "listed again"},
        {"jedis", "redis://:hunter2@a,redis://a/1", "a:6379\na:6379/1\n", NULL},
        {"xmemcached", "10.0.1.1:1", "10.0.1.1:1 label=/10.0.1.1:1\n", "reverse DNS"},
        {"xmemcached", "/10.0.1.1:1 b/10.0.1.2:1", "/10.0.1.1:1\nb/10.0.1.2:1\n", NULL},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const samering *ring = from(cases[i].scheme, cases[i].list);
        check_string(strstr(join(dump_of(ring), TEXT("\0")).data, "\n\n") + 2, cases[i].nodes);
        check_equal(warning_count(ring), cases[i].warning != NULL);
        if (cases[i].warning) {
            check_says(samering_warning(ring, 0), cases[i].warning);
        }
    }
}

TEST(what_is_not_understood_is_refused_with_its_cause)
{
    static const struct {
        const char *scheme, *list, *cause;
    } cases[] = {
        {"dalli", "", "no server"},
        {"dalli", " ,\n", "no server"},
        {"dalli", "a:1,b:http", "server 2 (\"b:http\") must have a port"},
        {"dalli", "a:011211", "leading 0"},
        {"dalli", "a:65536", "65535"},
        {"dalli", "a:1:1.5", "whole number"},
        {"dalli", "a:1 b:1", "separator"},
        {"dalli", "a:1;b:1", "port"},
        {"dalli", "[\"a:1\",\"b:1\"]", "quote"},
        {"dalli", "MEMCACHE_SERVERS=a:1,b:1", "not a host"},
        {"dalli",
         "a:1,\xc2\xa0"
         "b:1",
         "invisible"},
        {"dalli", "a\xff:1", "UTF-8"},
        {"libmemcached", "tcp://a:1", "kind of URL"},
        {"libmemcached", "a:1 b:1", "separator"},
        {"libmemcached", "a?persistent=1", "changes placement"},
        {"pymemcache", "a:11211:2", "does not take"},
        {"balanced", "a:1 600", "separator"},
        {"balanced", "a:1,a:1", "twice"},
        {"redis-rb", "redis://a/one", "db"},
        {"redis-rb", "unix://m.sock", "whole path"},
        {"predis", "tcp://a?port=1", "changes placement"},
        {"predis", "tcp://a?w%65ight=2", "changes placement"},
        {"predis", "tcp://a?weight=2&weight=3", "one weight"},
        {"spymemcached", "cache1:11211", "cache1/192.0.2.1:11211"},
        {"xmemcached", "10.0.1.1:1,10.0.1.2:1", "port"},
        {"twemproxy", "a:1:1,a:1:2", "twice"},
        {"twemproxy", "a:1:1 s1,b:1:1 s1", "same text"},
        {"nginx", "server a:1 resolve;", "changes placement"},
        {"nginx", "upstream cache {\nserver a:1;\n}", "server 1"},
        {"haproxy", "default-server weight 5\nserver one a:1", "samering import"},
        {"haproxy", "server one a:1 hash-key addr", "changes placement"},
        {"redis-rb", "redis://:hunter2@a:port", "server 1 must"},
        {"redis-rb", "redis://user:hunter,2@a", "server 1 must"},
        {"django-redis", "redis://user:hunter,2@a", "percent-encode"},
        {"predis", "tcp://a?password=hunter2&host=b", "(at \"host\")"},
        {"balanced", "redis://:hunter2@a,redis://:hunter2@a", "twice"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        note("%s under %s", cases[i].list, cases[i].scheme);
        samering *ring = NULL;
        samering_text list = text(cases[i].list);
        samering_status status =
            try_servers(cases[i].scheme, &list, 1, (samering_allocator){0}, &ring);
        check_no_password(problem.message);
        check_refused(status, cases[i].cause);
        check(ring == NULL);
    }
    samering *ring = NULL;
    samering_text longest = repeat('a', SAMERING_MAX_NAME);
    check_refused(try_servers("dalli", &longest, 1, (samering_allocator){0}, &ring), "1024");
}

TEST(any_allocation_may_fail)
{
    samering_text list = TEXT("a:1:3, b:1,c:1,c:1");
    samering_status status = SAMERING_NO_MEMORY;
    for (size_t refused = 1; status != SAMERING_OK; refused++) {
        tally memory = {.refuse = refused};
        samering *ring = NULL;
        status = try_servers("dalli", &list, 1, counted_by(&memory), &ring);
        check_equal(status, memory.requests < refused ? SAMERING_OK : SAMERING_NO_MEMORY);
        samering_free(ring);
        check_equal(memory.blocks, 0);
    }
}

/* ---- Names ---- */

static samering *ring_of(const char *scheme_name, const char *name, const char *label)
{
    note("%s under %s", name, scheme_name);
    return build(NODES({.name = text(name), .label = text(label)}),
                 OPTIONS(.scheme = text(scheme_name)));
}

TEST(a_name_that_the_client_would_read_otherwise_gets_a_warning)
{
    static const struct {
        const char *scheme, *name, *reason;
    } cases[] = {
        {"ketama", "a:11211,b:11211", "list"},
        {"balanced", "cache1, cache2", "list"},
        {"balanced", "10.0.1.1 10.0.1.2", "list"},
        {"pymemcache", "a:1;b:1", "list"},
        {"balanced", "[\"a:1\", \"b:1\"]", "list"},
        {"balanced", " a", "blank"},
        {"dalli", "a:11211\n", "blank"},
        {"nginx", "a:80\xc2\xa0", "blank"},
        {"ketama", "a:11211?persistent=1", "parameters"},
        {"libmemcached", "a:11211?persistent=1", "client hashes"},
        {"dalli", "a:11211:2", "weight"},
        {"libmemcached", "[::1]:11211:2", "weight"},
        {"libmemcached-unweighted", "a:11211:1", "weight"},
        {"twemproxy", "a:11211:1", "weight"},
        {"twemproxy", "a:11211:1 s1", "weight"},
        {"ketama", "a:11211 600", "weight"},
        {"nginx", "a:80 weight=2", "weight"},
        {"nginx", "server a:80;", "client hashes"},
        {"dalli", "cache1", "no port"},
        {"dalli", "10.0.1.1", "no port"},
        {"pymemcache", "localhost", "no port"},
        {"dalli", "[::1]:11211", "client hashes"},
        {"libmemcached", "/run/m.sock", "client hashes"},
        {"twemproxy", "/run/m.sock", "client hashes"},
        {"redis-rb-4", "redis://a:6379", "client hashes"},
        {"redis-rb-4", "a:6379", "client hashes"},
        {"redis-rb", "redis://a:6379/0", "client hashes"},
        {"redis-rb", "redis://:hunter2@a:6379", "client hashes"},
        {"predis", "tcp://a:6379?password=hunter2", "client hashes"},
        {"spymemcached", "cache1:11211", "IP address"},
        {"xmemcached", "10.0.1.1:11211", "client hashes"},
        {"kong", "cache.example", "IP address"},
        {"apisix", "cache.example:80", "IP address"},
        {"envoy-ring-hash", "cache.example:80", "IP address"},
        {"envoy-maglev", "cache.example:80", "IP address"},
        {"grpc-ring-hash", "cache.example:80", "IP address"},
        {"carbon", "('10.0.1.1', 'a')", "quote"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const samering *ring = ring_of(cases[i].scheme, cases[i].name, "");
        check_equal(warning_count(ring), 1);
        check_says(samering_warning(ring, 0), cases[i].reason, "from_servers", "label");
        check_no_password(samering_warning(ring, 0));
        check_says(samering_warning(parse(dump_of(ring)), 0), "line 3", samering_warning(ring, 0));

        const samering *meant = ring_of(cases[i].scheme, cases[i].name, cases[i].name);
        check_equal(warning_count(meant), 0);
        check_string(fingerprint_of(meant), fingerprint_of(ring));
    }
}

TEST(ordinary_names_stay_quiet)
{
    static const char *const cases[][2] = {
        {"dalli", "/run/m.sock"},
        {"dalli", "::1:11211"},
        {"libmemcached", "cache1"},
        {"libmemcached", "/run/m.sock:0"},
        {"libmemcached", "2001:db8:0:0:0:0:0:1:11211"},
        {"twemproxy", "10.0.1.1"},
        {"twemproxy", "/run/m.sock:"},
        {"twemproxy", "fe80::1:11211"},
        {"twemproxy", "spare box"},
        {"pymemcache", "cache1"},
        {"redis-rb", "shard-1"},
        {"redis-rb", "rediss://a:6380/1"},
        {"redis-rb", "unix:///run/r.sock?db=1"},
        {"redis-rb-4", "redis://a:6379/0"},
        {"redis-rb-4", "unix:///run/r.sock/0"},
        {"django-redis", "redis://a:6379?db=1"},
        {"php-memcache", "unix:///run/m.sock:0"},
        {"spymemcached", "cache0/10.0.1.1:11211"},
        {"nginx", "[::1]:80"},
        {"carbon", "10.0.1.1:2004:a"},
        {"kong", "10.0.1.1"},
        {"envoy-maglev", "[::ffff:10.0.1.1]:80"},
        {"ketama", "a:11211:2"},
        {"ketama", "node 1"},
        {"balanced", "rack 1, shelf 2"},
        {"uhashring", "('10.0.1.1', 6379)"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        check_equal(warning_count(ring_of(cases[i][0], cases[i][1], "")), 0);
    }
}

TEST(many_doubtful_names_share_one_warning)
{
    samering_node nodes[50];
    for (size_t i = 0; i < COUNT(nodes); i++) {
        nodes[i] = (samering_node){.name = format("cache%zu", i)};
    }
    const samering *ring = build(nodes, COUNT(nodes), OPTIONS(.scheme = TEXT("dalli")));
    check_equal(warning_count(ring), 1);
    check_says(samering_warning(ring, 0), "cache0");
}

TEST(no_error_shows_a_password)
{
    const samering_node node = {.name = TEXT("redis://user:hunter2@a:6379/0?password=hunter2")};
    samering *ring = NULL;
    check_refused(samering_new(NODES(node, node), NULL, &ring, &problem),
                  "\"redis://***@a:6379/0?***\"");
}

/* ---- Files ---- */

#define NODE_ID "07c37dfeb235213a872192d90877d0cd55635b91"

TEST(another_programs_file_is_refused_by_name)
{
    static const char *const cases[][3] = {
        {"alpha:\n  listen: 127.0.0.1:22121\n  servers:\n   - a:1:1\n", "twemproxy", "import"},
        {"# cache\nupstream cache {\n  hash $uri consistent;\n}\n", "nginx", "import"},
        {"server a:80 weight=2;\n", "nginx", "import"},
        {"global\n  daemon\nbackend cache\n  server one a:80 check\n", "HAProxy", "import"},
        {"static_resources:\n  clusters:\n  - name: cache\n", "Envoy", "import"},
        {"{\n  \"static_resources\": {\n", "Envoy", "import"},
        {NODE_ID " a:7000@17000 myself,master - 0 0 1 connected 0-16383\n", "CLUSTER", "import"},
        {"[\"a:1\", \"b:1\"]\n", "JSON", "one node a line"},
        {"servers:\n  - a:1\n  - b:1\n", "YAML", "one node a line"},
        {"a:11211,b:11211\n", "from_servers", "line 1"},
        {"a port=11211\n", "port", "in the name"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        note("%s", cases[i][0]);
        samering *ring = NULL;
        check_refused(samering_loads(text(cases[i][0]), NULL, &ring, &problem), cases[i][1],
                      cases[i][2]);
    }
}

TEST(a_doubtful_file_loads_as_it_is_written_and_warns)
{
    static const struct {
        const char *file;
        size_t nodes;
        const char *warning;
    } cases[] = {
        {"[\n  \"a:1\",\n  \"b:1\"\n]\n", 4, "JSON"},
        {"\xef\xbb\xbf[\r\n\"a:1\"\r\n]", 3, "JSON"},
        {"\"upstream cache {\"\n\"server a:80;\"\n\"}\"\n", 3, "nginx"},
        {"10.0.1.1 11211\n10.0.1.2 11211\n", 2, "port"},
        {"a,7000\nb,7001\n", 2, "port"},
        {"a 80\nb 80\n", 2, "port"},
        {"a:6379\nb 6379\n", 2, "line 2"},
        {"", 0, "no node"},
        {"# to do\n\n", 0, "no node"},
        {"a 80\nb 20\n", 2, NULL},
        {"a 2048\nb 2048\n", 2, NULL},
        {"a 1863\nb 3726\n", 2, NULL},
        {"a:11211 11211\n", 1, NULL},
        {"a weight=11211\n", 1, NULL},
        {"server 5\nupstream down\n[::1]:80 2\n", 3, NULL},
        {"scheme = dalli\n", 0, NULL},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        note("%s", cases[i].file);
        const samering *ring = parse(text(cases[i].file));
        check_equal(samering_size(ring), cases[i].nodes);
        samering_text warnings = TEXT("");
        for (size_t j = 0; j < warning_count(ring); j++) {
            warnings = format("%s%s ", warnings.data, samering_warning(ring, j));
        }
        check_equal(warnings.size > 0, cases[i].warning != NULL);
        if (cases[i].warning) {
            check_says(warnings.data, cases[i].warning);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(every_key_goes_where_the_real_client_sent_it),
        CASE(a_list_gives_these_nodes),
        CASE(what_is_not_understood_is_refused_with_its_cause),
        CASE(any_allocation_may_fail),
        CASE(a_name_that_the_client_would_read_otherwise_gets_a_warning),
        CASE(ordinary_names_stay_quiet),
        CASE(many_doubtful_names_share_one_warning),
        CASE(no_error_shows_a_password),
        CASE(another_programs_file_is_refused_by_name),
        CASE(a_doubtful_file_loads_as_it_is_written_and_warns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
