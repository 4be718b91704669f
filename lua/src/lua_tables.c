/* Reads lists, nodes and options. Tables are read raw. */
#include <limits.h>
#include <string.h>

#include "lua_binding.h"

typedef struct shape {
    int count;
    bool is_map;
} shape;

typedef samering_status (*field_setter)(samering_node *node, size_t index, samering_text field,
                                        smr_value value, samering_error *error);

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

int slua_copy_list(slua_call *call, int index, smr_fault fault)
{
    lua_State *L = call->L;
    int count = slua_list_length(call, index, fault);
    lua_createtable(L, count, 0);
    for (int i = 1; i <= count; i++) {
        lua_rawgeti(L, index, i);
        lua_rawseti(L, -2, i);
    }
    return count;
}

/* A table that keeps borrowed strings alive. Adding to it runs no finaliser. */
typedef struct keeper {
    int table;
    int count;
} keeper;

static keeper push_keeper(lua_State *L)
{
    lua_newtable(L);
    return (keeper){lua_gettop(L), 0};
}

static smr_value keep(lua_State *L, keeper *kept, int index)
{
    smr_value value = slua_value(L, index);
    if (value.kind == SMR_TEXT) {
        lua_pushvalue(L, index);
        lua_rawseti(L, kept->table, ++kept->count);
    }
    return value;
}

samering_text slua_field_name(slua_call *call)
{
    smr_value field = slua_value(call->L, -2);
    if (field.kind != SMR_TEXT) {
        slua_fault(call, SMR_BAD_FIELD, field.type_name);
    }
    return field.text;
}

static void set_field(slua_call *call, samering_node *nodes, size_t i, const char *field,
                      smr_value value)
{
    samering_text text = {field, strlen(field)};
    slua_check(call, smr_set_field(&nodes[i], i, text, value, &call->error));
}

/* Reads the record on top of the stack. */
static void read_record(slua_call *call, keeper *kept, samering_node *nodes, size_t i,
                        field_setter set)
{
    lua_State *L = call->L;
    int record = lua_gettop(L);
    for (lua_pushnil(L); lua_next(L, record); lua_pop(L, 1)) {
        slua_check(call, set(&nodes[i], i, slua_field_name(call), keep(L, kept, -1), &call->error));
    }
}

/* Reads the name or the record on top of the stack. */
static void read_item(slua_call *call, keeper *kept, samering_node *nodes, size_t i)
{
    lua_State *L = call->L;
    if (lua_type(L, -1) == LUA_TSTRING) {
        set_field(call, nodes, i, "name", keep(L, kept, -1));
        return;
    }
    if (!lua_istable(L, -1)) {
        slua_fault(call, SMR_BAD_NODE, luaL_typename(L, -1));
    }
    lua_pushliteral(L, "name");
    lua_rawget(L, -2);
    set_field(call, nodes, i, "name", keep(L, kept, -1));
    lua_pop(L, 1);
    read_record(call, kept, nodes, i, smr_set_field);
}

/* Sorts before it reads the values, so that an error names the same node on every run. */
static void read_map(slua_call *call, keeper *kept, int map, samering_node *nodes, size_t count)
{
    lua_State *L = call->L;
    size_t found = 0;
    for (lua_pushnil(L); lua_next(L, map); lua_pop(L, 1)) {
        nodes[found++].name = keep(L, kept, -2).text;
    }
    smr_sort_nodes(nodes, count);
    for (size_t i = 0; i < count; i++) {
        slua_push_text(L, nodes[i].name);
        lua_rawget(L, map);
        if (lua_istable(L, -1)) {
            read_record(call, kept, nodes, i, smr_set_mapped_field);
        } else {
            set_field(call, nodes, i, "weight", slua_value(L, -1));
        }
        lua_pop(L, 1);
    }
}

samering_node *slua_read_nodes(slua_call *call, int index, size_t *count)
{
    lua_State *L = call->L;
    keeper kept = push_keeper(L);
    bool is_name = lua_type(L, index) == LUA_TSTRING;
    shape given = {.count = is_name};
    if (!is_name) {
        given = measure(call, index, SMR_BAD_NODES);
    }
    *count = (size_t)given.count;
    slua_check(call, smr_check_node_count(*count, &call->error));
    samering_node *nodes = slua_scratch(call, *count, sizeof *nodes);
    memset(nodes, 0, *count * sizeof *nodes);

    if (is_name) {
        set_field(call, nodes, 0, "name", slua_value(L, index));
    } else if (given.is_map) {
        read_map(call, &kept, index, nodes, *count);
    } else {
        for (int i = 0; i < given.count; i++) {
            lua_rawgeti(L, index, i + 1);
            read_item(call, &kept, nodes, (size_t)i);
            lua_pop(L, 1);
        }
    }
    return nodes;
}

samering_text *slua_read_names(slua_call *call, int index, size_t *count)
{
    lua_State *L = call->L;
    if (lua_type(L, index) == LUA_TSTRING) {
        samering_text *name = slua_scratch(call, 1, sizeof *name);
        *name = slua_read_name(call, index);
        *count = 1;
        return name;
    }
    *count = (size_t)slua_copy_list(call, index, SMR_BAD_NAMES);
    samering_text *names = slua_scratch(call, *count, sizeof *names);
    for (int i = 0; i < (int)*count; i++) {
        lua_rawgeti(L, -1, i + 1);
        names[i] = slua_read_name(call, -1);
        lua_pop(L, 1);
    }
    return names;
}

samering_options slua_read_options(slua_call *call, int index)
{
    lua_State *L = call->L;
    samering_options options = {0};
    keeper kept = push_keeper(L);
    if (lua_isnil(L, index)) {
        return options;
    }
    if (!lua_istable(L, index)) {
        slua_fault(call, SMR_BAD_OPTIONS, luaL_typename(L, index));
    }
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        smr_value value = keep(L, &kept, -1);
        slua_check(call, smr_set_option(&options, slua_field_name(call), value, &call->error));
        if (value.kind == SMR_FUNCTION) {
            lua_pushvalue(L, -1);
            lua_rawseti(L, kept.table, SLUA_HASHER);
        }
    }
    if (options.hash_function) {
        lua_rawgeti(L, kept.table, SLUA_HASHER);
        slua_wrap_hasher(L);
        lua_rawseti(L, kept.table, SLUA_HASHER);
    }
    return options;
}
