#include "arguments.h"

#include <limits.h>
#include <stdlib.h>

#include "hasher.h"

/* ---- Keys and names ---- */

static const char *describe_bad_key(lua_State *L, int index)
{
    return lua_type(L, index) == LUA_TNUMBER ? "a number that is not whole and below 2^53"
                                             : luaL_typename(L, index);
}

samering_text slua_read_key(slua_call *call, int index, slua_digits *digits)
{
    samering_text key;
    if (!slua_to_key(call->L, index, digits, &key)) {
        slua_fault(call, SMR_BAD_KEY, describe_bad_key(call->L, index));
    }
    return key;
}

samering_text slua_read_listed_key(slua_call *call, int place, slua_digits *digits)
{
    samering_text key;
    if (!slua_to_key(call->L, -1, digits, &key)) {
        smr_refuse(SMR_BAD_KEY, describe_bad_key(call->L, -1), &call->error);
        smr_place_key((size_t)place, &call->error);
        slua_fail(call);
    }
    return key;
}

samering_text slua_read_name(slua_call *call, int index)
{
    samering_text name;
    slua_check(call, smr_read_name(slua_value(call->L, index), &name, &call->error));
    return name;
}

/* ---- Tables ---- */

typedef struct shape {
    int count;
    bool is_map;
} shape;

/* A read-only wrapper is an empty table whose metamethods show another's entries. Read raw, it
 * would pass for no nodes, no keys or no options. */
static void refuse_proxy(slua_call *call, int index, smr_fault fault)
{
    lua_State *L = call->L;
    int top = lua_gettop(L);
    bool hides_entries = luaL_callmeta(L, index, "__len") && lua_tonumber(L, -1) > 0;
    if (!hides_entries && luaL_getmetafield(L, index, "__pairs")) {
        lua_pushvalue(L, index);
        lua_call(L, 1, 3);
        lua_call(L, 2, 1);
        hides_entries = !lua_isnil(L, -1);
    }
    if (hides_entries) {
        slua_fault(call, fault, "a proxy for another table; copy its entries into a plain one");
    }
    lua_settop(L, top);
}

/* Accepts a list, with the keys 1 to n, or a map, with strings for keys. The length operator
 * cannot tell: it overlooks a map's entries, and may or may not stop at a hole. */
static shape measure(slua_call *call, int index, smr_fault fault)
{
    lua_State *L = call->L;
    if (!lua_istable(L, index)) {
        slua_fault(call, fault, luaL_typename(L, index));
    }
    size_t strings = 0;
    size_t numbers = 0;
    double last = 0;
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        int type = lua_type(L, -2);
        if (type == LUA_TSTRING) {
            strings++;
            continue;
        }
        double number = type == LUA_TNUMBER ? lua_tonumber(L, -2) : 0;
        if (number < 1 || number > INT_MAX / 2 || number != (int)number) {
            slua_fault(call, fault, "a table with a key that is neither a string nor an index");
        }
        last = number > last ? number : last;
        numbers++;
    }
    if (strings && numbers) {
        slua_fault(call, fault, "a table that is part list and part map");
    }
    if (last != (double)numbers) {
        slua_fault(call, fault, "a list with a hole (nil) in it");
    }
    if (strings + numbers == 0) {
        refuse_proxy(call, index, fault);
    }
    return (shape){(int)(strings + numbers), strings > 0};
}

int slua_list_length(slua_call *call, int index, smr_fault fault)
{
    shape list = measure(call, index, fault);
    if (list.is_map) {
        slua_fault(call, fault, "a map");
    }
    return list.count;
}

samering_text slua_field_name(slua_call *call)
{
    smr_value field = slua_value(call->L, -2);
    if (field.kind != SMR_TEXT) {
        slua_fault(call, SMR_BAD_FIELD, field.type_name);
    }
    return field.text;
}

bool slua_has_options(slua_call *call, int index)
{
    lua_State *L = call->L;
    if (lua_isnil(L, index)) {
        return false;
    }
    if (!lua_istable(L, index)) {
        slua_fault(call, SMR_BAD_OPTIONS, luaL_typename(L, index));
    }
    lua_pushnil(L);
    if (lua_next(L, index)) {
        lua_pop(L, 2);
    } else {
        refuse_proxy(call, index, SMR_BAD_OPTIONS);
    }
    return true;
}

/* ---- Nodes ---- */

static void give_node(slua_call *call, smr_value name)
{
    slua_check(call, smr_change_node(call->change, name, &call->error));
}

/* Gives the fields of the record on top of the stack to the last node. */
static void give_fields(slua_call *call, bool raw_labels)
{
    lua_State *L = call->L;
    int record = lua_gettop(L);
    for (lua_pushnil(L); lua_next(L, record); lua_pop(L, 1)) {
        samering_text field = slua_field_name(call);
        smr_value value = slua_value(L, -1);
        slua_check(call, raw_labels && smr_is(field, "label")
                             ? smr_change_raw_label(call->change, value.text, &call->error)
                             : smr_change_field(call->change, field, value, &call->error));
    }
}

/* Gives the name or the record on top of the stack. */
static void give_item(slua_call *call, bool raw_labels)
{
    lua_State *L = call->L;
    if (lua_type(L, -1) == LUA_TSTRING) {
        give_node(call, slua_value(L, -1));
        return;
    }
    if (!lua_istable(L, -1)) {
        slua_fault(call, SMR_BAD_NODE, luaL_typename(L, -1));
    }
    lua_pushliteral(L, "name");
    lua_rawget(L, -2);
    give_node(call, slua_value(L, -1));
    lua_pop(L, 1);
    give_fields(call, raw_labels);
}

typedef struct map_entry {
    samering_text name;
    int place; /* of its value in a list */
} map_entry;

static int by_name(const void *a, const void *b)
{
    return smr_compare(((const map_entry *)a)->name, ((const map_entry *)b)->name);
}

/* Sorts before it reads the values, so that an error names the same node on every run. `values`
 * is an empty table to work in. Nothing here can run a finaliser, so the names stay alive. */
static void give_map(slua_call *call, int map, int count, int values, bool raw_labels)
{
    lua_State *L = call->L;
    map_entry *entries = slua_scratch(call, (size_t)count, sizeof *entries);
    lua_pushnil(L);
    for (int i = 0; lua_next(L, map); i++) {
        entries[i] = (map_entry){slua_field_name(call), i + 1};
        lua_rawseti(L, values, i + 1);
    }
    qsort(entries, (size_t)count, sizeof *entries, by_name);
    for (int i = 0; i < count; i++) {
        give_node(call, smr_text_value(entries[i].name));
        lua_rawgeti(L, values, entries[i].place);
        if (lua_istable(L, -1)) {
            give_fields(call, raw_labels);
        } else {
            slua_check(call, smr_change_field(call->change, smr_text("weight"), slua_value(L, -1),
                                              &call->error));
        }
        lua_pop(L, 1);
    }
    smr_change_unordered(call->change);
}

/* What `node` gave. It cannot be taken for a map of nodes, where no value is a string. */
static bool is_rings_record(lua_State *L, int index)
{
    if (!lua_istable(L, index)) {
        return false;
    }
    lua_pushliteral(L, "name");
    lua_rawget(L, index);
    lua_pushliteral(L, "percent");
    lua_rawget(L, index);
    bool is_record = lua_type(L, -2) == LUA_TSTRING && !lua_isnil(L, -1);
    lua_pop(L, 2);
    return is_record;
}

void slua_give_nodes(slua_call *call, int index, bool raw_labels)
{
    lua_State *L = call->L;
    if (lua_type(L, index) == LUA_TSTRING || is_rings_record(L, index)) {
        lua_pushvalue(L, index);
        give_item(call, raw_labels);
        return;
    }
    /* Made first, since a finaliser that it runs may edit the nodes. */
    lua_newtable(L);
    shape nodes = measure(call, index, SMR_BAD_NODES);
    slua_check(call, smr_check_node_count((size_t)nodes.count, &call->error));
    if (nodes.is_map) {
        give_map(call, index, nodes.count, lua_gettop(L), raw_labels);
        return;
    }
    for (int i = 1; i <= nodes.count; i++) {
        lua_rawgeti(L, index, i);
        give_item(call, raw_labels);
        lua_pop(L, 1);
    }
}

/* ---- Texts and options ---- */

void slua_give_text(slua_call *call, int index)
{
    slua_check(call, smr_change_text(call->change, slua_value(call->L, index), &call->error));
}

void slua_give_texts(slua_call *call, int index, smr_fault fault)
{
    lua_State *L = call->L;
    if (lua_type(L, index) == LUA_TSTRING) {
        slua_give_text(call, index);
        return;
    }
    int count = slua_list_length(call, index, fault);
    for (int i = 1; i <= count; i++) {
        lua_rawgeti(L, index, i);
        slua_give_text(call, -1);
        lua_pop(L, 1);
    }
}

void slua_give_options(slua_call *call, int index, const char *except)
{
    lua_State *L = call->L;
    lua_newtable(L);
    int names = lua_gettop(L);
    if (!slua_has_options(call, index)) {
        return;
    }
    lua_pushnil(L);
    int function = lua_gettop(L);
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        samering_text name = slua_field_name(call);
        smr_value value = slua_value(L, -1);
        if (except && smr_is(name, except)) {
            continue;
        }
        if (value.kind == SMR_FUNCTION) {
            value.function = slua_hash;
            lua_pushvalue(L, -1);
            lua_replace(L, function);
        }
        slua_check(call, smr_change_option(call->change, name, value, &call->error));
    }
    if (!lua_isnil(L, function)) {
        slua_set_hasher(L, names);
    }
    lua_settop(L, names);
}
