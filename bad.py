import wakeproof as wp
P = wp.Specification('d', choose='nodes', goal='minimum', valid=lambda g, c: g.every_node(lambda v: c(v) or g.some_neighbour(v, c)))