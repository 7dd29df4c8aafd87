-- Chooses a session's replica by rendezvous hashing (Thaler and Ravishankar, 1998) on addresses.
-- HAProxy's own hash is by slot, and each HAProxy fills its slots from DNS in its own order. Two of
-- them would send one session's calls to two replicas, which would take it from each other.

local replicas = {}  -- Those that have an address.

-- FNV-1a, 64 bits.
local function hash(text)
  local sum = 0xcbf29ce484222325
  for i = 1, #text do sum = (sum ~ text:byte(i)) * 0x100000001b3 end
  return sum
end

-- The finalizer of SplitMix64.
local function mix(bits)
  bits = (bits ~ bits >> 30) * 0xbf58476d1ce4e5b9
  bits = (bits ~ bits >> 27) * 0x94d049bb133111eb
  return bits ~ bits >> 31
end

core.register_task(function()
  local slots = core.backends.replicas.servers
  while true do
    local found = {}
    for name, server in pairs(slots) do
      local address = server:get_addr()
      if address and address:find(":") then
        table.insert(found, {name = name, server = server, hash = hash(address)})
        -- Calls on a frozen or vanished replica would wait for an hour. Those on a draining one
        -- may finish.
        local stats = server:get_stats()
        if stats.status:find("^DOWN") and (stats.check_status or ""):find("TOUT") then
          server:shut_sess()
        end
      end
    end
    replicas = found
    core.msleep(250)
  end
end)

core.register_fetches("replica_for_key", function(txn)
  local key = hash(txn:get_var("txn.key"))
  local best, best_score = "", math.mininteger
  for _, replica in ipairs(replicas) do
    local score = mix(key ~ replica.hash)
    if score > best_score and replica.server:get_stats().status:find("^UP") then
      best, best_score = replica.name, score
    end
  end
  return best
end)
