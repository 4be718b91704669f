/* A dumped ring comes back the same, stays the same under changes, and ignores the locale. */
#include <locale.h>
#include <math.h>

#include "support/fleet.h"

static void check_round_trip(dice *chance, fleet *model)
{
    const samering *ring = build_fleet(model);
    for (int step = 0; step < 6; step++) {
        samering_text file = dump_of(ring);
        check(is_utf8(file));
        const samering *loaded = parse(file);
        check_same_ring(loaded, ring);
        check_text(dump_of(loaded), file);

        dice same_chance = *chance;
        fleet same_model = *model;
        ring = random_change(chance, model, ring);
        check_same_ring(random_change(&same_chance, &same_model, loaded), ring);
    }
}

TEST(rings_with_hostile_names_come_back_and_change_alike)
{
    for_random_fleets(10, WITH_MARKS | WITH_HOSTILE, check_round_trip);
    for_random_fleets(3, WITH_MARKS, check_round_trip);
}

TEST(every_ascii_byte_and_odd_blank_survives_in_any_place_in_a_name)
{
    static const char *const odd[] = {"\xc2\x85",     "\xc2\xa0",     "\xc2\xad",
                                      "\xe2\x80\x8b", "\xe2\x80\xa9", "\xe2\x80\x8f",
                                      "\xef\xbb\xbf", "\xef\xbf\xbf", "\xf4\x8f\xbf\xbf"};
    for (size_t i = 0; i < 128 + COUNT(odd); i++) {
        note("character %zu", i);
        samering_text piece = i < 128 ? repeat((char)i, 1) : text(odd[i - 128]);
        samering_text first = join(piece, TEXT("ab"));
        samering_text last = join(TEXT("cd"), piece);
        const samering *ring =
            build(NODES({piece, .zone = first}, {first, .label = join(last, first)},
                        {last, .zone = last}),
                  OPTIONS(.scheme = TEXT("mpchash")));
        check_same_ring(parse(dump_of(ring)), ring);
    }
}

TEST(any_two_bytes_survive_as_a_hash_tag)
{
    for (unsigned byte = 0; byte < 256; byte++) {
        note("byte %u", byte);
        char tag[2] = {(char)byte, (char)(byte * 7 + 3)};
        const samering *ring = build(NULL, 0, OPTIONS(.hash_tag = {tag, 2}));
        check(is_utf8(dump_of(ring)));
        check_same_ring(parse(dump_of(ring)), ring);
    }
}

static void check_weights_survive(void)
{
    dice chance = {.seed = 6};
    samering_node *nodes = plain_nodes(4);
    for (int round = 0; round < 200; round++) {
        nodes[0].weight = ldexp((double)(roll_bits(&chance) >> 11), -13 - (int)roll(&chance, 70));
        nodes[1].weight = (1 + roll(&chance, 1000)) / 100.0;
        nodes[2].weight = round % 2 ? SAMERING_MAX_WEIGHT : 1.0 / (round + 3);
        nodes[3].weight = ldexp(1, -(int)roll(&chance, 1075));
        const samering *ring = build(nodes, 4, OPTIONS(.scheme = TEXT("hash_ring")));
        check_same_ring(parse(dump_of(ring)), ring);
    }
}

TEST(fractional_weights_survive_to_the_last_bit)
{
    check_weights_survive();
}

TEST(only_the_weights_that_were_given_are_written)
{
    const samering *ring = parse(TEXT("scheme = spymemcached\na\nb 1\n"));
    const samering *loaded = parse(dump_of(ring));
    check(!(samering_node_at(loaded, 0)->given & SAMERING_WEIGHT));
    check(samering_node_at(loaded, 1)->given & SAMERING_WEIGHT);
}

TEST(a_dump_fills_no_more_than_its_room)
{
    const samering *ring = parse(TEXT("\"a\\nb\" 3 zone=east down\nc\n"));
    samering_text whole = dump_of(ring);
    for (size_t room = 0; room <= whole.size + 1; room++) {
        char *file = scratch(room + 1, 1);
        size_t size = 0;
        memset(file, '~', room + 1);
        check_ok(samering_dump(ring, file, room, &size, &problem));
        check_equal(size, whole.size);
        size_t written = room < size ? room : size;
        check(memcmp(file, whole.data, written) == 0 && file[written] == '~');
    }
}

/* Turkish has a decimal comma, a capital I that is not i's, and letters above ASCII. */
TEST(the_locale_changes_nothing)
{
    samering_text file = TEXT("SCHEME = HASH_RING\ncaf\xc3\xa9\xc3\xa0 1.5\nb 0.25\n");
    const samering *plain = parse(file);
    samering_text dump = dump_of(plain);

    setenv("LOCPATH", LOCALE_FOLDER, 1);
    check(setlocale(LC_ALL, "comma_locale") != NULL);
    check_text(format("%.1f", 1.5), TEXT("1,5"));
    check_same_ring(parse(file), plain);
    check_text(dump_of(plain), dump);
    check_weights_survive();
    samering *ring = NULL;
    check_refused(samering_loads(TEXT("a 1.5\n"), NULL, &ring, &problem), "1.5");
    check_refused(samering_loads(TEXT("scheme = hash_ring\na 1,5\n"), NULL, &ring, &problem),
                  "1,5");
    check(setlocale(LC_ALL, "C") != NULL);
}

int main(void)
{
    const struct CMUnitTest dumps[] = {
        CASE(rings_with_hostile_names_come_back_and_change_alike),
        CASE(every_ascii_byte_and_odd_blank_survives_in_any_place_in_a_name),
        CASE(any_two_bytes_survive_as_a_hash_tag),
        CASE(fractional_weights_survive_to_the_last_bit),
        CASE(only_the_weights_that_were_given_are_written),
        CASE(a_dump_fills_no_more_than_its_room),
        CASE(the_locale_changes_nothing),
    };
    return cmocka_run_group_tests(dumps, NULL, NULL);
}
