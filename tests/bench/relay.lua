-- For wrk: each request reads a random owner's context. The argument is the number of owners.
local requests = {}

function init(args)
	for owner = 1, tonumber(args[1]) do
		local bearer = string.format("Bearer %064d", owner)
		requests[owner] = wrk.format("GET", "/api/context", { Authorization = bearer })
	end
end

function request()
	return requests[math.random(#requests)]
end

function done(summary, latency)
	local e = summary.errors
	io.write(string.format('\n{"rate":%f,"bytes":%f,"median":%f,"p99":%f,"errors":%d}\n',
		summary.requests / summary.duration * 1e6, summary.bytes / summary.requests,
		latency:percentile(50) / 1000, latency:percentile(99) / 1000,
		e.connect + e.read + e.write + e.status + e.timeout))
end
