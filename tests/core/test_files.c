/* Ring files as people save them: the clean file's ring, or the file, the line and the cause. */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "support/rings.h"

#define BOM "\xef\xbb\xbf"
#define NBSP "\xc2\xa0"

static const char clean[] = "# session cache\n"
                            "scheme = twemproxy\n"
                            "hash_tag = {}\n"
                            "\n"
                            "10.0.1.1:11211 600\n"
                            "Caf\xc3\xa9-\xf0\x9f\x94\x91:11211 300 label=shard1 zone=eu-1a\n"
                            "\"a name with spaces\" down\n"
                            "[::1]:11211 50\n";

static const samering *clean_ring(void)
{
    return build(NODES({TEXT("10.0.1.1:11211"), .weight = 600},
                       {TEXT("Caf\xc3\xa9-\xf0\x9f\x94\x91:11211"), TEXT("shard1"), TEXT("eu-1a"),
                        .weight = 300},
                       {TEXT("a name with spaces"), .down = true},
                       {TEXT("[::1]:11211"), .weight = 50}),
                 OPTIONS(.scheme = TEXT("twemproxy"), .hash_tag = TEXT("{}")));
}

static samering_text replaced(const char *file, const char *old, const char *replacement)
{
    samering_text result = TEXT("");
    check(strstr(file, old) != NULL);
    for (const char *at; (at = strstr(file, old)); file = at + strlen(old)) {
        result = join(result, format("%.*s%s", (int)(at - file), file, replacement));
    }
    return join(result, text(file));
}

static samering_text unit(uint32_t value, bool big_endian)
{
    char bytes[2];
    bytes[big_endian] = (char)(value & 0xff);
    bytes[!big_endian] = (char)(value >> 8);
    return join((samering_text){bytes, 2}, TEXT(""));
}

static samering_text as_utf16(samering_text file, bool big_endian)
{
    samering_text result = TEXT("");
    for (size_t at = 0; at < file.size;) {
        uint32_t code_point = 0;
        at += decode_utf8(file, at, &code_point);
        if (code_point > 0xffff) {
            result = join(result, unit(0xd800 + ((code_point - 0x10000) >> 10), big_endian));
            code_point = 0xdc00 + (code_point & 0x3ff);
        }
        result = join(result, unit(code_point, big_endian));
    }
    return result;
}

static void check_reads_clean(samering_text file)
{
    const samering *ring = parse(file);
    check_same_ring(ring, clean_ring());
    check_equal(warning_count(ring), 1); /* the node that is down has too little weight */
}

TEST(every_saved_form_gives_the_clean_files_ring)
{
    // clang-format off
    static const char *const edits[][2] = {
        {"\n", "\n"}, {"\n", "\r\n"}, {"\n", "\r"}, {"\n", "\r\r\n"}, {"\n", "\n\n"},
        {"\n", " \t\n"}, {"\n", NBSP "\n"}, {"\n", "\n  "}, {"\n", "\n\t" NBSP}, {"50\n", "50"},
        {"\n", " # why\n"}, {"\n", "\n# \"note\n"}, {"# session cache\n", ""},
        {"11 ", "11\t"}, {"11 ", "11   "}, {"11 ", "11" NBSP}, {"11 ", "11\xe2\x80\xaf"},
        {"11 ", "11,"}, {"11 ", "11;"}, {"11 ", "11, "}, {"11 ", "11 ; "},
        {" = ", "="}, {" = ", "\t=" NBSP}, {" = ", "= "}, {" = ", " ="},
        {"scheme = twemproxy", "SCHEME = TwemProxy"}, {"hash_tag", "Hash_Tag"}, {"{}", "\"{}\""},
        {"10.0.1.1:11211", "\"10.0.1.1:11211\""}, {"shard1", "\"shard1\""}, {"600", "600.0"},
        {"label=shard1 zone=eu-1a", "zone=eu-1a\tlabel=shard1"}, {" 600", " weight=600"},
        {"down", "down=true"}, {"600", "600 down=false"}};
    // clang-format on
    for (size_t i = 0; i < COUNT(edits); i++) {
        samering_text file = replaced(clean, edits[i][0], edits[i][1]);
        for (size_t form = 0; form < 4; form++) {
            note("<%s> as <%s>, encoding %zu", edits[i][0], edits[i][1], form);
            samering_text marked = form ? join(TEXT(BOM), file) : file;
            check_reads_clean(form < 2 ? marked : as_utf16(marked, form == 3));
        }
        drop_all();
    }
}

/* Nothing says how these must be read, but never as a ring with other names. */
TEST(odder_forms_give_the_clean_ring_or_an_error)
{
    // clang-format off
    static const char *const edits[][2] = {
        {"\n10", "\n" BOM "10"}, {"11 ", "11\xe2\x80\x8b "}, {"11 ", "11\xe3\x80\x80"},
        {"11 ", "11\xe2\x80\x89"}, {"\n10", "\n\xe2\x80\x8e" "10"}, {"11 ", "11\xc2\xad "},
        {"\n", "\f\n"}, {"\n", "\xc2\x85"}, {"\n", "\xe2\x80\xa8"}, {"50\n", "50\n\x1a"},
        {"50\n", "50,\n"}, {"50\n", "50\n,,\n"}, {"11 ", "11\xa0"},
        {"10.0.1.1:11211", "\xe2\x80\x9c" "10.0.1.1:11211\xe2\x80\x9d"},
        {"10.0.1.1:11211", "'10.0.1.1:11211'"}, {"10.0.1.1:11211", "10.0.1.1:11211\""},
        {"down", "DOWN"}, {"label", "Label"}, {"scheme =", "scheme:"}, {"# session", "// session"}};
    // clang-format on
    for (size_t i = 0; i < COUNT(edits) + 2; i++) {
        bool edited = i < COUNT(edits);
        note("edit %zu, <%s>", i, edited ? edits[i][1] : "UTF-16 with no mark");
        samering_text file =
            edited ? replaced(clean, edits[i][0], edits[i][1]) : as_utf16(text(clean), i % 2);
        samering *ring = NULL;
        if (samering_loads(file, NULL, &ring, &problem) == SAMERING_OK) {
            check_same_ring(hold_ring(ring), clean_ring());
        } else {
            check_says(problem.message, "line ");
        }
    }
}

static void remove_file(void *path)
{
    unlink(path);
}

static const char *saved(samering_text contents)
{
    const char *folder = getenv("TMPDIR");
    char *path = (char *)format("%s/samering-XXXXXX", folder ? folder : "/tmp").data;
    int file = mkstemp(path);
    check_equal(write(file, contents.data, contents.size), contents.size);
    close(file);
    return hold(path, remove_file);
}

TEST(what_is_ambiguous_or_wrong_names_the_file_the_line_and_the_cause)
{
    static const char *const third_lines[][2] = {
        {"Our cache servers", "cache"},
        {"server,weight", "weight"},
        {"c:1 1,000", "1,000"},
        {"c:1 1 000", "weight"},
        {"c:1 1.500", "ambiguous"},
        {"; c:1 5", "semicolon"},
        {",200", "comma"},
        {"# a, b\xe2\x80\xa8", "U+2028"},
        {"//c:1", "comment"},
        {"--c:1", "comment"},
        {"c:1#old", "comment"},
        {"[servers]", "heading"},
        {"```", "heading"},
        {"c\xef\xb8\x8f 5", "U+FE0F"},
        {"c\xf3\xa0\x81\x81 5", "U+E0041"},
        {"\xc3\xaf\xc2\xbb\xc2\xbf"
         "c:1",
         "byte-order mark"},
        {"c:1 12abc", "12abc"},
        {"c:1 0x10", "0x10"},
        {"c:1 nan", "nan"},
        {"c:1 1e999", "weight"},
        {"c:1 -1", "negative"},
        {"c:1 1.5", "1.5"},
        {"c:1 2 weight=3", "weight"},
        {"caf\xe9:1 5", "UTF-8"},
        {"c:1 lable=x", "label"},
        {"c:1 zone=a zone=b", "zone"},
        {"c:1 zone=", "zone"},
        {"c:1 label= zone=a", "label"},
        {"c:1 down=maybe", "maybe"},
        {"c:1 swapped", "swapped"},
        {"\"c\"1 5", "quote"},
        {"c:1 vnodes=3", "vnodes"},
        {"\"c:1 5", "quote"},
        {"\"c\\q\" 5", "\\"},
        {"\"\" 5", "empty"},
        {"a:1 7", "\"a:1\""},
        {"c:1 label=a:1", "\"a:1\""},
        {"schem = ketama", "scheme"},
        {"scheme = katama", "ketama"},
        {"scheme =", "scheme"},
        {"scheme = ketama please", "scheme"},
        {"vnodes = 10", "vnodes"},
        {"vnodes = ten", "ten"},
        {"slots = 99999999999999999999", "slots"},
        {"hash_tag = {", "hash_tag"},
    };
    static const char *const endings[] = {"\n", "\r\n", "\r"};
    for (size_t i = 0; i < COUNT(third_lines); i++) {
        note("line <%s>", third_lines[i][0]);
        const char *end = endings[i % COUNT(endings)];
        samering_text file = format("a:1 1%s%s%s%sz:1 1%s", end, end, third_lines[i][0], end, end);
        const char *path = saved(file);
        samering *ring = NULL;
        check_refused(samering_load(path, NULL, &ring, &problem), path, "line 3",
                      third_lines[i][1]);
        check_refused(samering_loads(file, NULL, &ring, &problem), "line 3", third_lines[i][1]);
        check_equal(samering_loads(file, NULL, &ring, NULL), SAMERING_INVALID);
        check(ring == NULL);
    }
}

TEST(a_setting_twice_a_nul_or_broken_utf16_is_refused)
{
    samering *ring = NULL;
    check_refused(samering_loads(TEXT("scheme = dalli\nScheme = nginx\n"), NULL, &ring, &problem),
                  "line 2", "scheme");
    check_refused(samering_loads(TEXT("\xff\xfe\0\0n\0\0\0"), NULL, &ring, &problem), "UTF-32");
    check_refused(samering_loads(TEXT("first\nsec\0ond\n"), NULL, &ring, &problem), "line 2");
    check_refused(samering_loads(TEXT("\xff\xfen\0x"), NULL, &ring, &problem), "encoding");
    check_refused(samering_loads(TEXT("\xff\xfen\0\0\xd8x\0"), NULL, &ring, &problem), "encoding");
    check_refused(samering_loads(TEXT("\xff\xfen\0\0\xd8"), NULL, &ring, &problem), "encoding");
}

TEST(a_ketama_servers_file_loads_as_it_is)
{
    const char *path = saved(TEXT("#------ Server ------- -Mem-#\n"
                                  "#255.255.255.255:65535 66666#\n"
                                  "10.0.1.1:11211\t600\n10.0.1.2:11211\t300\n"));
    samering *ring = NULL;
    check_ok(samering_load(path, NULL, &ring, &problem));
    check_same_ring(hold_ring(ring), build(NODES({TEXT("10.0.1.1:11211"), .weight = 600},
                                                 {TEXT("10.0.1.2:11211"), .weight = 300}),
                                           NULL));
    check_equal(warning_count(ring), 0);
}

TEST(a_last_weight_with_no_newline_is_read_whole_and_warned_of_under_ketama)
{
    const samering *ring = parse(TEXT("a:1\t600\nb:1\t300"));
    check_near(samering_weight(ring, 1), 300, 0);
    check_says(samering_warning(ring, 0), "libketama", "newline");
    check_equal(warning_count(parse(TEXT("scheme = dalli\na:1\t600\nb:1\t300"))), 0);
    check_equal(warning_count(parse(TEXT("a:1\t600\nb:1\t300\n# end"))), 0);
    check_equal(warning_count(parse(TEXT("a:1\nb:1"))), 0);
}

TEST(a_doubtful_name_is_kept_and_warned_of)
{
    static const char *const lines[][3] = {
        {"\"c:1 \"", "c:1 ", "blank"},
        {"\"" NBSP "c:1\"", NBSP "c:1", "blank"},
        {"\"c\xe2\x80\x8b:1\"", "c\xe2\x80\x8b:1", "invisible"},
        {"\"c\xf3\xa0\x81\x81:1\"", "c\xf3\xa0\x81\x81:1", "invisible"},
        {"c:11211:600", "c:11211:600", "weight"},
    };
    for (size_t i = 0; i < COUNT(lines); i++) {
        note("line <%s>", lines[i][0]);
        const samering *ring = parse(format("scheme = dalli\n%s\n", lines[i][0]));
        check_text(name_of(ring, 0), text(lines[i][1]));
        check_says(samering_warning(ring, 0), "line 2", lines[i][2]);
        const samering *again = parse(dump_of(ring));
        check_same_ring(again, ring);
        /* The escape in a dump says that an invisible character is meant. */
        check_equal(warning_count(again), strcmp(lines[i][2], "invisible") != 0);
    }
    check_equal(warning_count(parse(TEXT("scheme = dalli\n::1:11211\ncache#1:1\n"))), 0);
}

TEST(a_lone_first_word_is_a_name_that_may_be_a_title)
{
    const samering *ring = parse(TEXT("servers\na:1\nb:1\n"));
    check_equal(samering_size(ring), 3);
    check_says(samering_warning(ring, 0), "\"servers\"", "line 1");
    check_says(samering_warning(parse(TEXT("# x\nhosts\na 2\nb 3\n")), 0), "\"hosts\"", "line 2");
    check_equal(warning_count(parse(TEXT("servers\na:1\nb\n"))), 0);
    check_equal(warning_count(parse(TEXT("a:1\nservers\nb:1\n"))), 0);
    check_equal(warning_count(parse(TEXT("servers\n"))), 0);
}

TEST(a_row_of_totals_is_a_node_with_a_warning)
{
    const samering *ring = parse(TEXT("a:1 600\nb:1 300\nTotal 900\n"));
    check_equal(samering_size(ring), 3);
    check_says(samering_warning(ring, 0), "\"Total\"", "line 3");
    check_equal(warning_count(parse(TEXT("a:1 600\nb:1 300\nc 900\n"))), 0);
    check_equal(warning_count(parse(TEXT("a:1 600\nb:1 300\ntotal 800\n"))), 0);
    check_equal(warning_count(parse(TEXT("a:1 600\nb:1 300\ntotal 900 label=total\n"))), 0);
}

TEST(options_override_the_files)
{
    samering *ring = NULL;
    samering_text file = TEXT("scheme = redis-rb\nvnodes = 7\nhash_tag = {}\na\nb\n");
    samering_options options = {.scheme = TEXT("uhashring"), .vnodes = 9};
    check_ok(samering_loads(file, &options, &ring, &problem));
    check_same_ring(hold_ring(ring),
                    parse(TEXT("scheme = uhashring\nvnodes = 9\nhash_tag = {}\na\nb\n")));
    check_refused(samering_loads(file, OPTIONS(.scheme = TEXT("ketama")), &ring, &problem),
                  "line 2", "vnodes");
    check_refused(samering_loads(file, OPTIONS(.scheme = TEXT("katama")), &ring, &problem),
                  "katama");
    check(!strstr(problem.message, "line"));
}

TEST(a_file_with_no_nodes_is_an_empty_ring)
{
    check_equal(samering_size(parse(TEXT(""))), 0);
    check_equal(samering_size(parse(TEXT(BOM "# soon\n\n"))), 0);
}

TEST(an_unreadable_file_gives_its_path_and_errno)
{
    samering *ring = NULL;
    check_fails(samering_load(SOURCE_ROOT "/absent.ring", NULL, &ring, &problem),
                SAMERING_UNREADABLE, "absent.ring");
    check_equal(problem.os_error, ENOENT);
    check_fails(samering_load(SOURCE_ROOT "/tests", NULL, &ring, &problem), SAMERING_UNREADABLE,
                "tests");
    check_equal(problem.os_error, EISDIR);
    check_fails(samering_load(repeat('\xff', 9000).data, NULL, &ring, &problem),
                SAMERING_UNREADABLE, "read");
}

TEST(a_pipe_is_read_to_its_end)
{
    int ends[2];
    check_equal(pipe(ends), 0);
    check_equal(write(ends[1], clean, strlen(clean)), strlen(clean));
    close(ends[1]);
    samering *ring = NULL;
    check_ok(samering_load(format("/dev/fd/%d", ends[0]).data, NULL, &ring, &problem));
    close(ends[0]);
    check_same_ring(hold_ring(ring), clean_ring());
}

int main(void)
{
    const struct CMUnitTest files[] = {
        CASE(every_saved_form_gives_the_clean_files_ring),
        CASE(odder_forms_give_the_clean_ring_or_an_error),
        CASE(what_is_ambiguous_or_wrong_names_the_file_the_line_and_the_cause),
        CASE(a_setting_twice_a_nul_or_broken_utf16_is_refused),
        CASE(a_ketama_servers_file_loads_as_it_is),
        CASE(a_last_weight_with_no_newline_is_read_whole_and_warned_of_under_ketama),
        CASE(a_doubtful_name_is_kept_and_warned_of),
        CASE(a_lone_first_word_is_a_name_that_may_be_a_title),
        CASE(a_row_of_totals_is_a_node_with_a_warning),
        CASE(options_override_the_files),
        CASE(a_file_with_no_nodes_is_an_empty_ring),
        CASE(an_unreadable_file_gives_its_path_and_errno),
        CASE(a_pipe_is_read_to_its_end),
    };
    return cmocka_run_group_tests(files, NULL, NULL);
}
