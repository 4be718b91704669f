---@meta
-- For the Lua language server: the objects that the C module defines. Nothing loads this file.
-- luacheck: no unused

---A string's bytes, or a whole number's decimal digits.
---@alias samering.Key string|integer

---A number where positions have 32 bits, and 16 hex digits where they have 64.
---@alias samering.Position integer|string

---@class samering.Record
---@field name? string  Needed in a list.
---@field weight? number
---@field vnodes? integer
---@field label? string  Hashed in place of the name.
---@field zone? string
---@field id? integer  Its server id in HAProxy.
---@field slots? string  Its slots in Redis Cluster, such as "0-5460,6000".
---@field down? boolean

---@alias samering.NodeList (string|samering.Record)[]

---A map has no order, so it is sorted bytewise by name.
---@alias samering.NodeMap table<string, number|samering.Record>

---@alias samering.Nodes string|samering.Node|samering.NodeList|samering.NodeMap|samering.Ring

---@class samering.Options
---@field scheme? string  "ketama" unless given.
---@field hash? string|fun(bytes: string): string|integer
---@field hash_tag? string
---@field vnodes? integer
---@field points_per_hash? integer
---@field default_port? integer
---@field probes? integer
---@field slots? integer
---@field tag_rule? string
---@field seed? integer
---@field point? string  A template, such as "{name}-{n}".
---@field first_point? integer
---@field point_hash? string
---@field point_seed? integer
---@field spelling? string
---@field count? string
---@field rounding? string
---@field search? string
---@field tie? string
---@field shared_points? string
---@field order? string
---@field reduction? string
---@field table_size? integer
---@field min_ring_size? integer
---@field max_ring_size? integer

---@class samering.WatchOptions: samering.Options
---@field every? number  Seconds between checks of the file: 1 unless given.

---It can be given back as nodes, alone or in a list.
---@class samering.Node: samering.Record
---@field name string
---@field weight number  As the scheme counts it.
---@field percent number  Of the total weight.
---@field weight_given? true  Where the scheme tells a weight of 1 from none.
---@field down boolean

---@class samering.Difference
---@field moved number  The fraction of keys that change owner.
---@field exact boolean  Or else sampled.
---@field flows [string|false, string|false, number][]  Old owner, new owner and fraction.

---A changing call gives the ring, or nil and a message with the ring left as it was. Any other
---fault is raised, and so is every wrong type.
---@class samering.Ring
---@operator len: integer
local Ring = {}

---The key's owner, or nil when no node can take it.
---@param key samering.Key
---@return string?
function Ring:get(key) end

---The keys' owners in order, with false for none.
---@param keys samering.Key[]
---@return (string|false)[]
function Ring:get_many(keys) end

---The keys of each node that owns any. Raises when no node is live.
---@param keys samering.Key[]
---@return table<string, samering.Key[]>
function Ring:group(keys) end

---Live nodes in the order in which they inherit the key, the owner first.
---@param key samering.Key
---@param count? integer  All unless given.
---@param options? {distinct_zones: boolean}
---@return string[]
function Ring:replicas(key, count, options) end

---A name that is present keeps its place and takes the fields given.
---@param nodes samering.Nodes
---@return samering.Ring?, string?
function Ring:add(nodes) end

---Names that are absent are passed over.
---@param names string|string[]
---@return samering.Ring?, string?
function Ring:remove(names) end

---@param nodes samering.Nodes
---@return samering.Ring?, string?
function Ring:replace(nodes) end

---Like `replace`, but a node that stays keeps its mark. The same list again builds nothing.
---@param nodes samering.Nodes
---@return samering.Ring?, string?
function Ring:sync(nodes) end

---Reads the ring's file again, and keeps marks as `sync` does.
---@return boolean? changed
---@return string? problem
function Ring:reload() end

---The ring before the last `sync` or reload that changed it. It has no `previous` itself.
---@return samering.Ring?
function Ring:previous() end

---A number that differs whenever the ring has changed. It costs less than a look-up.
---@return integer
function Ring:generation() end

---@return samering.Ring?, string?
function Ring:clear() end

---Renames a node and moves no key.
---@param old string
---@param new string
---@return samering.Ring?, string?
function Ring:swap(old, new) end

---Sends the nodes' keys to their next live replicas.
---@param names string|string[]
---@return samering.Ring?, string?
function Ring:mark_down(names) end

---@param names string|string[]
---@return samering.Ring?, string?
function Ring:mark_up(names) end

---@return string[]
function Ring:nodes() end

---@param name string
---@return samering.Node
function Ring:node(name) end

---@param name string
---@return boolean
function Ring:has(name) end

---@return integer
function Ring:size() end

---@return number
function Ring:total_weight() end

---@return string
function Ring:scheme() end

---The options as given, and always the scheme.
---@return samering.Options
function Ring:options() end

---Those of a watched ring end with what is wrong with its file.
---@return string[]
function Ring:warnings() end

---Equal fingerprints mean the same owner for every key, in every language.
---@return string
function Ring:fingerprint() end

---@param key samering.Key
---@return samering.Position
function Ring:position(key) end

---@param position samering.Position
---@return string?
function Ring:owner(position) end

---The point that wins the key, and its node.
---@param key samering.Key
---@return samering.Position?, string?
function Ring:token(key) end

---Goes once round the ring as it is now, from the point that the position falls to.
---@param position? samering.Position  0 unless given.
---@param reverse? boolean
---@return fun(): samering.Position?, string?
function Ring:tokens(position, reverse) end

---@param name string
---@return samering.Position[]
function Ring:points(name) end

---The arcs that a node owns, each as its first and last position.
---@param name string
---@return [samering.Position, samering.Position][]
function Ring:ranges(name) end

---The owners of evenly spaced positions.
---@param count? integer  1024 unless given.
---@return (string|false)[]
function Ring:buckets(count) end

---Each node's fraction of the keys.
---@return table<string, number>
function Ring:shares() end

---@param other samering.Ring
---@return samering.Difference
function Ring:diff(other) end

---The keys that move, each with its old and its new owner.
---@param other samering.Ring
---@param keys samering.Key[]
---@return [samering.Key, string|false, string|false][]
function Ring:moves(other, keys) end

---@param factor number  At least 1: how far a node's load may pass its share.
---@return samering.Balancer
function Ring:balancer(factor) end

---A copy of a watched ring does not watch.
---@return samering.Ring
function Ring:copy() end

---The ring as a ring file.
---@return string
function Ring:dump() end

---Bounds the load on each node of a ring, and follows the ring's changes.
---@class samering.Balancer
local Balancer = {}

---Counts a load on the key's first replica that is below its bound. Nil when no node is live.
---@param key samering.Key
---@return string?
function Balancer:acquire(key) end

---@param name string
function Balancer:release(name) end

---@param name string
---@return integer
function Balancer:in_flight(name) end
