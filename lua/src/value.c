#include "value.h"

#if LUA_VERSION_NUM < 503
#define lua_isinteger(L, index) false
#endif

/* Below this, every Lua holds every whole number exactly. */
static const double EXACT_LIMIT = 0x1p53;

static bool is_exact_integer(double number)
{
    return number > -EXACT_LIMIT && number < EXACT_LIMIT && number == (double)(int64_t)number;
}

smr_value slua_value(lua_State *L, int index)
{
    smr_value value = {.kind = SMR_OTHER, .type_name = luaL_typename(L, index)};
    switch (lua_type(L, index)) {
    case LUA_TNIL:
        value.kind = SMR_NIL;
        break;
    case LUA_TBOOLEAN:
        value.kind = SMR_BOOLEAN;
        value.boolean = lua_toboolean(L, index);
        break;
    case LUA_TNUMBER:
        value.kind = SMR_NUMBER;
        value.number = lua_tonumber(L, index);
        if (value.number >= 0 && lua_isinteger(L, index)) {
            value.kind = SMR_INTEGER;
            value.integer = (uint64_t)lua_tointeger(L, index);
        }
        break;
    case LUA_TSTRING:
        value.kind = SMR_TEXT;
        value.text.data = lua_tolstring(L, index, &value.text.size);
        break;
    case LUA_TFUNCTION:
        value.kind = SMR_FUNCTION;
        value.context = (void *)lua_topointer(L, index);
        break;
    default:
        break;
    }
    return value;
}

smr_value slua_hash_value(lua_State *L, int index)
{
    smr_value value = slua_value(L, index);
    if (lua_isinteger(L, index)) {
        value.kind = SMR_INTEGER;
        value.integer = (uint64_t)lua_tointeger(L, index);
    } else if (value.number >= EXACT_LIMIT && value.number < 0x1p64) {
        value.kind = SMR_INTEGER;
        value.integer = (uint64_t)value.number;
    }
    return value;
}

bool slua_number_key(double number, slua_digits *digits, samering_text *key)
{
    if (!is_exact_integer(number)) {
        return false;
    }
    *key = smr_integer_key((int64_t)number, digits->text + sizeof digits->text);
    return true;
}

bool slua_to_key(lua_State *L, int index, slua_digits *digits, samering_text *key)
{
    int type = lua_type(L, index);
    if (type == LUA_TSTRING) {
        key->data = lua_tolstring(L, index, &key->size);
        return true;
    }
    if (lua_isinteger(L, index)) {
        *key = smr_integer_key(lua_tointeger(L, index), digits->text + sizeof digits->text);
        return true;
    }
    return type == LUA_TNUMBER && slua_number_key(lua_tonumber(L, index), digits, key);
}

void slua_push_value(lua_State *L, smr_value value)
{
    switch (value.kind) {
    case SMR_BOOLEAN:
        lua_pushboolean(L, value.boolean);
        break;
    case SMR_INTEGER:
        slua_push_number(L, (double)value.integer);
        break;
    case SMR_NUMBER:
        lua_pushnumber(L, value.number);
        break;
    case SMR_TEXT:
        slua_push_text(L, value.text);
        break;
    default:
        lua_pushnil(L);
        break;
    }
}

void slua_push_text(lua_State *L, samering_text text)
{
    lua_pushlstring(L, text.size ? text.data : "", text.size);
}

void slua_push_number(lua_State *L, double number)
{
    if (LUA_VERSION_NUM >= 503 && is_exact_integer(number)) {
        lua_pushinteger(L, (lua_Integer)number);
    } else {
        lua_pushnumber(L, number);
    }
}

void slua_push_owner(lua_State *L, int names, int32_t node)
{
    if (node == SAMERING_NONE) {
        lua_pushnil(L);
    } else {
        lua_rawgeti(L, names, node + 1);
    }
}

void slua_push_listed_owner(lua_State *L, int names, int32_t node)
{
    if (node == SAMERING_NONE) {
        lua_pushboolean(L, false);
    } else {
        lua_rawgeti(L, names, node + 1);
    }
}

void slua_push_owners(lua_State *L, int names, const int32_t *nodes, size_t count)
{
    lua_createtable(L, (int)count, 0);
    for (int i = 0; i < (int)count; i++) {
        slua_push_listed_owner(L, names, nodes[i]);
        lua_rawseti(L, -2, i + 1);
    }
}
